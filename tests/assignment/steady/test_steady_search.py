"""The steady search against brute force and the plain model, and each of its stages."""

from itertools import combinations, product

import numpy as np
import pytest

import consultplan
from consultplan.assignment import Settings, build_problem
from consultplan.assignment.check_steady import check_steady
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.packing import chains, loops
from consultplan.assignment.steady import method
from consultplan.errors import BrokenPlan
from consultplan.solver.compiled import interpreted
from tests.assignment.steady.firms import away, firm, role, solve, untidy_firm, weekly


@pytest.fixture(autouse=True)
def no_remedies(monkeypatch):
    monkeypatch.setattr("consultplan.assignment.advice.advise.all_remedies", lambda *_: iter(()))


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setattr(method, "_SMALL", 0)
    monkeypatch.setattr(method, "_WORTH_A_PROOF", 0)


def brute_force(capacity, need):
    """The least shortfall and then the fewest placements; by max-flow min-cut in each week."""
    roles, people = len(need), len(capacity)
    groups = [list(c) for n in range(roles + 1) for c in combinations(range(roles), n)]

    def short(placed):
        gaps = [need[g].sum(axis=0) - capacity[placed[g].any(axis=0)].sum(axis=0) for g in groups]
        return np.max(gaps, axis=0).sum()

    plans = (
        np.reshape(bits, (roles, people)) for bits in product((False, True), repeat=roles * people)
    )
    return min((short(placed), placed.sum()) for placed in plans)


@pytest.mark.parametrize("seed", range(6))
def test_small_cases_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    hours, off = rng.choice([20, 30, 40], 3), rng.integers(1, 5, 3)
    need = rng.choice([0, 12, 20, 28, 36], (3, 3))
    capacity = hours[:, None] * (off[:, None] != np.arange(1, 4))
    instance = firm(
        [{"person": name, "fte": own / 40} for name, own in zip("ABC", hours, strict=True)],
        [role(f"P{r}", int(need[r, t]), t + 1, t + 1) for r, t in np.argwhere(need).tolist()],
        3,
        leave=[away(name, int(week), 5) for name, week in zip("ABC", off, strict=True)],
    )
    settings = {"allow_shortfall": True, "placement_hours": 0, "solver": "highs"}
    for how in ({"effort": 0.1}, {"method": "plain"}):
        found = solve(instance, **settings, **how).summary
        assert (found["shortfall_hours"], found["placements"]) == brute_force(capacity, need)
        assert found["status"] == "optimal"


def test_the_plain_method_is_solved_by_cbc():
    result = solve(firm("AB", [role("P", "1.5 FTE")]), method="plain")
    assert (result.summary["engine"], result.summary["placements"]) == ("cbc", 2)


def jigsaw(people):
    """Each person's week cut into three roles, so that one holder a role is possible, but tight."""
    cuts = [(10 + n % 4, 13 + n % 3) for n in range(people)]
    sizes = [hours for a, b in cuts for hours in (a, b, 40 - a - b)]
    demand = [role(f"P{n}", f"{hours} h/week", 1, 2) for n, hours in enumerate(sizes)]
    return firm([f"E{n}" for n in range(people)], demand, 2)


@pytest.mark.parametrize("stage", ["python", "compiled"])
def test_packing_saves_placements(stage, monkeypatch, no_solver):
    monkeypatch.setattr(method, "_TIDYING", 0)
    monkeypatch.setattr(method, "_PACKING", 0)
    greedy = solve(jigsaw(4), effort=0.1).summary["placements"]
    if stage == "python":
        monkeypatch.setattr(method, "_PACKING", 600)
    else:
        monkeypatch.setattr(method, "_COMPILED_FROM", 0)
        monkeypatch.setattr(method, "_COMPILED_STEPS", 200)
        monkeypatch.setattr(chains, "anneal", interpreted(loops.anneal))
    assert solve(jigsaw(4), effort=0.1).summary["placements"] < greedy


def two_specialists():
    """P takes A, and B must keep back ten hours for it, which Q would gladly leave."""
    speeds = {"A": (1, 0.5), "B": (0.5, 1)}
    abilities = [
        {"person": n, "skill": s, "efficiency": e}
        for n in "AB"
        for s, e in zip("ST", speeds[n], strict=True)
    ]
    people = [{"person": name, "skills": ""} for name in "AB"]
    return firm(
        people, [role("P", "45 h/week"), role("Q", "30 h/week", skill="T")], abilities=abilities
    )


@pytest.mark.parametrize("stage", ["best_hours_for", "covering_by_period"])
def test_an_lp_wins_back_the_cover_that_greedy_sharing_loses(stage, monkeypatch, no_solver):
    monkeypatch.setattr(method, "_TIDYING", 0)
    monkeypatch.setattr(method, "_PACKING", 0)
    if stage == "covering_by_period":
        monkeypatch.setattr(method, "best_hours_for", lambda *_: None)
    result = solve(two_specialists(), allow_shortfall=stage == "best_hours_for", effort=0.1)
    assert weekly(result, person="B", project="P") == [10] * 4
    assert result.summary["shortfall_hours"] == 0


@pytest.mark.parametrize("seed", range(8))
def test_any_mix_of_facts_gives_a_plan_that_adds_up_and_then_stands(seed, tmp_path, no_solver):
    instance, settings = untidy_firm(seed)
    result = solve(instance, effort=0.1, **settings)
    found, rows, load = result.summary, result.tables["assignments"], result.tables["utilisation"]
    assert (load["hours"] <= load["capacity"] + 1e-3).all()
    assert (
        found["placements_bound"]
        <= found["placements"]
        == len(rows.groupby(["person", "project", "skill"]))
    )
    assert found["shortfall_without_rules"] <= found["shortfall_hours"] + 1e-3
    barred = {(r["person"], r["project"]) for r in instance["rules"] if r["rule"] == "never"}
    assert not barred & set(zip(rows["person"], rows["project"], strict=True))
    saved = str(consultplan.save(result, tmp_path / "plan"))
    assert solve(instance, previous=saved, seed=9, **settings).tables["changes"].empty


def test_more_effort_never_gives_a_worse_plan(no_solver):
    found = [solve(jigsaw(3), effort=effort).summary["placements"] for effort in (0.1, 1, 2)]
    assert found == sorted(found, reverse=True)


@pytest.mark.parametrize(
    ("worked", "resting", "rule"),
    [
        ([(0, 0, 39.9)], [], "round_to"),
        ([(0, 0, 40), (0, 1, 8)], [], "demand"),
        ([(0, 0, 2)], [], "min_booking"),
        ([(0, 2, 40)], [], "never"),
        ([(1, 0, 40)], [], "capacity"),
        ([(0, 0, 30)], [(0, 0, 10)], "stand_in_after"),
        ([(0, 0, 40), (2, 1, 40)], [], "same_team"),
    ],
)
def test_the_checker_refuses_each_breach(worked, resting, rule):
    instance = firm(
        "ABC",
        [role("P", "1 FTE")],
        projects=[{"project": "P", "same_team": "yes"}],
        rules=[{"person": "C", "project": "P", "rule": "never"}],
        leave=[away("A", 2, 1)],
    )
    settings = Settings.of(objective="steady", round_to=0.5, stand_in_after=5, min_booking=4)

    def shifts(rows):
        cell, person, hours = np.reshape(rows, (-1, 3)).T
        return Shifts(cell.astype(int), person.astype(int), hours.astype(float))

    with pytest.raises(BrokenPlan, match=rule):
        check_steady(
            build_problem(consultplan.load(instance), settings), shifts(worked), shifts(resting)
        )
