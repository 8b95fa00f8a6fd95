"""The promised risk, measured by this file's own simulation of a pipeline."""

import numpy as np
import pytest

from tests.improvements.helpers import overbooked_by_hall, plan, skilled, sold

PERIODS, SKILLS, SCENARIOS = 4, "ABC", 60_000
SKILLED = {
    "P": (50, {"A": 1}),
    "Q": (40, {"A": 1, "B": 1}),
    "R": (40, {"B": 1, "C": 1}),
    "S": (30, {"C": 1}),
}
POOLED = {"P": (160, {"A": 1})}
# Name: chance, start, greatest slip, and the greatest hours of each step.
PIPELINE = {
    "W": (1, 1, 0, {"A": [40, 40, 30, 20], "C": [20, 20, 20, 20]}),
    "X": (0.6, 1, 2, {"B": [30, 40]}),
    "Y": (0.3, 2, 1, {"A": [20, 30], "B": [10, 10]}),
    "Z": (0.1, 3, 0, {"C": [35, 35]}),
}


def instance(with_skills, with_offers):
    def named(skill):
        return skill if with_skills else "A"

    demand = [
        (project, named(skill), step + 1, f"uniform({most / 2}, {most})")
        for project, (*_, needs) in PIPELINE.items()
        for skill, steps in needs.items()
        for step, most in enumerate(steps)
    ]
    projects = {
        name: {"win_probability": chance, "earliest_start": start, "slip": f"uniform(0, {slip})"}
        for name, (chance, start, slip, _) in PIPELINE.items()
    }
    offers = [
        {"offer": n, "skill": named(SKILLS[n % 3]), "hours": 9 + 4 * n, "duration": 1 + n % 2}
        | {"price": 100 + 37 * n}
        for n in range(7)
    ]
    tables = {"offers": offers} if with_offers else {}
    return skilled(SKILLED if with_skills else POOLED, demand, projects, PERIODS, **tables)


@pytest.fixture(scope="module")
def loads():
    """Scenarios × periods × skills."""
    random = np.random.default_rng(7)
    loads = np.zeros((SCENARIOS, PERIODS + 4, len(SKILLS)))
    for chance, start, slip, needs in PIPELINE.values():
        won = random.random(SCENARIOS) < chance
        first = start - 1 + np.round(random.uniform(0, slip, SCENARIOS)).astype(int)
        for skill, steps in needs.items():
            for step, most in enumerate(steps):
                size = random.uniform(most / 2, most, SCENARIOS)
                loads[np.arange(SCENARIOS), first + step, SKILLS.index(skill)] += won * size
    return loads[:, :PERIODS]


@pytest.mark.parametrize("with_offers", [False, True], ids=["hours", "offers"])
@pytest.mark.parametrize("with_skills", [False, True], ids=["pool", "skills"])
@pytest.mark.parametrize("method", ["quantile", "joint", "scenario"])
def test_the_risk_is_kept_used_and_truly_reported(loads, method, with_skills, with_offers):
    size = {} if method == "scenario" else {"scenarios": 10_000}
    result = plan(instance(with_skills, with_offers), method=method, **size)
    if with_skills:
        over = overbooked_by_hall(SKILLED, SKILLS, loads + sold(result))
    else:
        over = loads.sum(axis=2) + sold(result).ravel() > 160
    worst, any_period = over.mean(axis=0).max(), over.any(axis=1).mean()
    promised = worst if method == "quantile" else any_period
    assert result.summary["total_hours"] > 0
    assert promised <= 0.212
    if method != "scenario" and not with_offers:
        assert promised >= 0.18
    assert result.summary["risk_worst_period"] == pytest.approx(worst, abs=0.015)
    assert result.summary["risk_any_period"] == pytest.approx(any_period, abs=0.015)
