"""Links and bookings hold in the plan, its bound, the forecast and the check."""

import pytest

import consultplan
from consultplan.errors import BrokenPlan, InputError
from consultplan.eta import Settings, build_problem
from consultplan.eta.check import TimetableChecker
from consultplan.eta.dispatch.problem import Slot
from consultplan.eta.input.clock import Worker
from tests.eta.helpers import brute_force, eta, people, profile, rows, solve, tangled_firm

PAIR = {"people": people("R", "S"), "tasks": rows("project periods", ("A", 2), ("B", 3))}


def link(rule, project="B", others="A"):
    return [{"project": project, "rule": rule, "others": others}]


@pytest.mark.parametrize("seed", range(16))
def test_every_option_matches_brute_force(seed):
    firm = tangled_firm(seed, 3 + seed % 2)
    options = solve({"scenarios": 1}, **firm).tables["options"].set_index("assignments")
    assert options["late_cost"].to_dict() == pytest.approx(brute_force(firm, "late-cost"))


@pytest.mark.parametrize("seed", range(4))
def test_prices_bound_the_optimum_and_annealing_alone_finds_it(seed, monkeypatch):
    monkeypatch.setattr("consultplan.eta.search.team.FEWEST_TASKS_TO_PRICE", 1)
    firm = tangled_firm(20 + seed, 4)
    found = solve({"method": "search", "scenarios": 1}, **firm).summary
    best = min(brute_force(firm, "late-cost").values())
    assert found["bound"] - 1e-6 <= best == pytest.approx(found["late_cost"])


@pytest.mark.parametrize("seed", range(6))
def test_the_plain_model_finds_the_optimum_itself(seed):
    firm = tangled_firm(30 + seed, 4) | {"leave": [], "bookings": []}
    chosen = {"solver": "highs"} if seed else {}
    found = solve({"method": "plain", "scenarios": 1, **chosen}, **firm).summary
    assert found["late_cost"] == pytest.approx(min(brute_force(firm, "late-cost").values()))
    assert (found["proven"], found["engine"]) == (True, "highs" if seed else "cbc")


@pytest.mark.parametrize("staff", [{"people": people("R", "S")}, {}])
def test_a_forecast_waits_for_the_real_end_of_what_is_required(staff):
    # A takes two periods on average, and is done within one half of the time.
    result = solve(
        profiles=profile("coin", [(0, 0.5, 1)]),
        tasks=[{"project": "A", "profile": "coin"}, {"project": "B", "periods": 2}],
        projects=rows("project due", ("A", ""), ("B", 3)),
        links=link("requires"),
        **staff,
    )
    assert eta(result, "finish_mean")["B"] == pytest.approx(4, abs=0.05)
    assert eta(result, "p_late")["B"] == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("rule", "finishes", "warnings"),
    [("not_with", {"A": 4, "B": 2}, 0), ("requires", {"A": 2, "B": 2}, 1)],
)
def test_a_project_that_has_begun_runs_on(rule, finishes, warnings):
    tasks = rows("project periods worked", ("A", 2, 0), ("B", 3, 1))
    result = solve(**PAIR | {"tasks": tasks}, links=link(rule))
    assert (eta(result, "planned_finish"), len(result.warnings)) == (finishes, warnings)


@pytest.mark.parametrize(("due", "finish", "warnings"), [(4, 7, 0), ("", 3, 1)])
def test_a_required_project_without_tasks_ends_on_its_date(due, finish, warnings):
    projects = rows("project due", ("A", ""), ("B", ""), ("C", due))
    result = solve(**PAIR, projects=projects, links=link("requires", others="C"))
    assert (eta(result, "planned_finish")["B"], len(result.warnings)) == (finish, warnings)


@pytest.mark.parametrize(("rule", "complaint"), [("requires", "before A"), ("not_with", "beside")])
def test_the_check_catches_a_broken_link(rule, complaint):
    problem = build_problem(
        consultplan.load({"format": 1, **PAIR, "links": link(rule)}), Settings()
    )
    checker = TimetableChecker(problem.live, problem.staff, [Worker(), Worker()], False)
    assert checker.check([Slot(0, 0, 0, 0, 2), Slot(1, 0, 1, 2, 5)]).finishes == [2, 5]
    with pytest.raises(BrokenPlan, match=complaint):
        checker.check([Slot(0, 0, 0, 0, 2), Slot(1, 0, 1, 1, 4)])


def test_a_never_rule_keeps_somebody_off_a_project():
    def barring(*names):
        return solve(**PAIR, rules=rows("person project rule", *((n, "A", "never") for n in names)))

    for name, other in ("RS", "SR"):
        assert barring(name).tables["dispatch"].set_index("project")["person"]["A"] == other
    with pytest.raises(InputError, match="`never` rule bars"):
        barring("R", "S")
