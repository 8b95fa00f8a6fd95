"""Tiny instances, and an audit and a brute force that share no code with the product."""

from collections import defaultdict
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy.optimize import linprog

import consultplan
from consultplan import api
from consultplan.staffing.input.problem import build_problem
from consultplan.staffing.spec import SPEC


def solve(instance, **settings):
    return consultplan.solve("staff-projects", instance, **settings)


def problem_of(firm):
    instance, settings = api.prepare(SPEC, firm, {}, {})
    return build_problem(instance, settings), settings


def rows(names, *values):
    return [dict(zip(names.split(), row, strict=True)) for row in values]


def one_person(demand, periods=1, hours=10, **tables):
    """A firm of one, A, with one skill at 100 an hour. Demand is (project, step, hours)."""
    return {
        "format": 1,
        "calendar": {"periods": periods},
        "people": [{"person": "A", "hours": hours}],
        "skills": [{"skill": "S", "external_rate": 100}],
        "demand": rows("project step hours", *demand),
        **tables,
    }


def periods_of(result, project):
    schedule = result.tables["schedule"]
    return schedule["period"][schedule["project"] == project].tolist()


def random_firm(seed, projects=3, people=3, periods=5):
    """Uniform and certain sizes, with deals, tiers, pauses, idle skills and gaps between steps."""
    rng = np.random.default_rng(seed)
    skills, pick = ["S0", "S1", "S2"], lambda *choices: choices[rng.integers(len(choices))]
    firm = {
        "format": 1,
        "calendar": {"periods": periods},
        "people": [{"person": f"K{k}", "hours": pick(0, 5, 10, 10, 20)} for k in range(people)],
        "skills": [{"skill": s, "external_rate": pick(50, 80, 130)} for s in skills],
        "abilities": [
            {"person": f"K{k}", "skill": str(s), "efficiency": pick(0.6, 1, 1, 1.4)}
            for k in range(people)
            for s in rng.permutation(skills)[: pick(1, 2)]
        ],
        "projects": [],
        "demand": [],
    }
    if pick(0, 0, 1):
        firm["tiers"] = [{"skill": "S0", "above": pick(2, 6), "external_rate": 300}]
    for p in range(projects):
        steps, window = pick(1, 2, 3), pick(0, 1, 2, 2)
        start = int(rng.integers(1, periods - steps - window + 2))
        firm["projects"] += rows(
            "project earliest_start latest_start may_pause win_probability",
            (f"P{p}", start, start + window, pick("yes", "yes", "no"), pick(1, 1, 1, 0.7, 0.25)),
        )
        for step in range(1, steps + 1):
            for skill in rng.permutation(skills)[: pick(1, 2) if step == steps else pick(0, 1, 2)]:
                low = int(rng.integers(1, 14))
                size = pick(str(low), *[f"uniform({low}, {low + pick(3, 12)})"] * 2)
                firm["demand"] += rows(
                    "project step skill hours", (f"P{p}", step, str(skill), size)
                )
    return firm


def _range(row):
    numbers = row["hours"].removeprefix("uniform(").removesuffix(")").split(",")
    return float(numbers[0]), float(numbers[-1])


def _shortfall(row, x):
    a, b = _range(row)
    return np.maximum(a - x, 0) + ((b - np.clip(x, a, b)) ** 2 / (2 * (b - a)) if b > a else 0)


def _cost(firm, row, x):
    rate = next(s["external_rate"] for s in firm["skills"] if s["skill"] == row["skill"])
    cost = rate * _shortfall(row, x)
    for tier in firm.get("tiers", ()):
        if tier["skill"] == row["skill"]:
            cost = cost + (tier["external_rate"] - rate) * _shortfall(row, x + tier["above"])
    return cost * next(
        p["win_probability"] for p in firm["projects"] if p["project"] == row["project"]
    )


def _paths(firm, project):
    steps = max(row["step"] for row in firm["demand"] if row["project"] == project["project"])
    starts = range(project["earliest_start"], project["latest_start"] + 1)
    for path in combinations_with_replacement(starts, steps):
        if project["may_pause"] == "yes" or path[0] == path[-1]:
            yield [start + step for step, start in enumerate(path)]


def _period_cost(firm, demand):
    """An LP over lots of 0.05 hours, in which every person may serve every package."""
    if not demand:
        return 0.0
    grids = [np.linspace(0, _range(row)[1], int(20 * _range(row)[1]) + 1) for row in demand]
    costs = [_cost(firm, row, grid) for row, grid in zip(demand, grids, strict=True)]
    slopes = np.concatenate([np.diff(cost) * 20 for cost in costs])
    pairs = [
        (j, a)
        for j, row in enumerate(demand)
        for a in firm["abilities"]
        if a["skill"] == row["skill"]
    ]
    matrix = np.zeros((len(demand) + len(firm["people"]), slopes.size + len(pairs)))
    matrix[np.repeat(range(len(demand)), [g.size - 1 for g in grids]), range(slopes.size)] = 1
    for column, (j, ability) in enumerate(pairs, slopes.size):
        matrix[j, column] = -ability["efficiency"]
        matrix[len(demand) + int(ability["person"][1:]), column] = 1
    limits = [0] * len(demand) + [person["hours"] for person in firm["people"]]
    bounds = [(0, 0.05)] * slopes.size + [(0, None)] * len(pairs)
    found = linprog(np.r_[slopes, [0] * len(pairs)], matrix, limits, bounds=bounds)
    return sum(cost[0] for cost in costs) + found.fun


def brute_force(firm):
    """The least cost over every schedule, overstated by at most about 0.02 a package."""
    period_cost = cache(lambda chosen: _period_cost(firm, [firm["demand"][j] for j in chosen]))
    best = np.inf
    for paths in product(*(_paths(firm, project) for project in firm["projects"])):
        by_period = defaultdict(tuple)
        for j, row in enumerate(firm["demand"]):
            by_period[paths[int(row["project"][1:])][row["step"] - 1]] += (j,)
        best = min(best, sum(map(period_cost, by_period.values())))
    return best


def audit(firm, result):
    """Check a `random_firm` plan from its tables alone, the reported cost included."""
    for project in firm["projects"]:
        assert periods_of(result, project["project"]) in _paths(firm, project)
    efficiency = {(a["person"], a["skill"]): a["efficiency"] for a in firm["abilities"]}
    worked, work = defaultdict(float), defaultdict(float)
    for row in result.tables["staffing"].itertuples():
        worked[row.person, row.period] += row.hours
        work[row.project, row.skill, row.period] += row.hours * efficiency[row.person, row.skill]
    for (person, _), hours in worked.items():
        assert hours <= firm["people"][int(person[1:])]["hours"] + 1e-6
    cost = 0.0
    for row in firm["demand"]:
        period = periods_of(result, row["project"])[row["step"] - 1]
        cost += _cost(firm, row, work.pop((row["project"], row["skill"], period), 0.0))
    assert not work
    assert result.summary["expected_cost"] == pytest.approx(cost, abs=0.05)
