"""Tiny firms with links, due dates and bars, and a brute force of their own."""

from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import linprog

from tests.staffing.helpers import _paths, periods_of, rows

RATE = {"S": 100, "T": 160}


def linked_firm(seed, projects=4, periods=7):
    """Certain sizes, so that a period's cost is a small LP. Some links may be impossible."""
    rng = np.random.default_rng(seed)
    pick = lambda *choices: choices[rng.integers(len(choices))]  # noqa: E731
    names = [f"P{p}" for p in range(projects)]
    firm = {
        "calendar": {"periods": periods},
        "people": rows("person hours", ("A", 10), ("B", pick(4, 8))),
        "skills": rows("skill external_rate", *RATE.items()),
        "abilities": rows("person skill efficiency", ("A", "S", 1), ("A", "T", 0.8), ("B", "T", 1)),
        "rules": rows("person project rule", (pick("A", "B"), pick(*names), "never")),
        "projects": [],
        "demand": [],
        "links": [],
    }
    for p, name in enumerate(names):
        steps, start = pick(1, 1, 2), pick(1, 1, 2)
        latest = min(start + pick(1, 2, 3), periods + 1 - steps)
        firm["projects"] += rows(
            "project earliest_start latest_start may_pause win_probability due late_cost",
            (
                name,
                start,
                latest,
                pick("yes", "no"),
                pick(1, 1, 0.5),
                pick(1, 2, 3, 4),
                pick(0, 90, 400),
            ),
        )
        for step in range(1, steps + 1):
            firm["demand"] += rows(
                "project step skill hours", (name, step, pick("S", "T"), pick(6, 9, 14))
            )
        if p and (rule := pick("requires", "requires_any", "not_with", "not_with", None)):
            others = rng.permutation(names[:p])[: 2 if rule == "requires_any" else 1]
            firm["links"] += rows("project rule others", (name, rule, ";".join(others)))
    return {"format": 1, **firm}


def broken_links(firm, schedule):
    """How many rows of `links` a schedule, of periods by project, breaks."""
    broken = 0
    for link in firm["links"]:
        own, others = schedule[link["project"]], [schedule[n] for n in link["others"].split(";")]
        after = any(other[-1] < own[0] for other in others)
        broken += not (after or (link["rule"] == "not_with" and own[-1] < others[0][0]))
    return broken


def late_cost(firm, schedule):
    return sum(
        p["win_probability"] * p["late_cost"] * max(schedule[p["project"]][-1] - p["due"], 0)
        for p in firm["projects"]
    )


def schedule_of(firm, result):
    return {p["project"]: periods_of(result, p["project"]) for p in firm["projects"]}


def every_schedule(firm):
    names = [project["project"] for project in firm["projects"]]
    for paths in product(*(_paths(firm, project) for project in firm["projects"])):
        yield dict(zip(names, paths, strict=True))


def period_bill(firm, demand, hours, worth):
    """The least bill for rows of these sizes, when an hour short costs `worth` × its rate."""
    barred = {(rule["person"], rule["project"]) for rule in firm.get("rules", ())}
    pairs = [
        (j, a)
        for j, row in enumerate(demand)
        for a in firm["abilities"]
        if a["skill"] == row["skill"] and (a["person"], row["project"]) not in barred
    ]
    matrix = np.zeros((len(demand) + 2, len(demand) + len(pairs)))
    matrix[range(len(demand)), range(len(demand))] = -1
    for column, (j, ability) in enumerate(pairs, len(demand)):
        matrix[j, column] = -ability["efficiency"]
        matrix[len(demand) + "AB".index(ability["person"]), column] = 1
    rates = [RATE[row["skill"]] * share for row, share in zip(demand, worth, strict=True)]
    limits = [-size for size in hours] + [person["hours"] for person in firm["people"]]
    return linprog(rates + [0] * len(pairs), matrix, limits).fun if demand else 0.0


def total_costs(firm, reassigning=False):
    """A function from a schedule to its expected total cost.

    With `reassigning`, people are placed after each deal has been won or lost.
    """
    chance = {project["project"]: project["win_probability"] for project in firm["projects"]}

    @cache
    def bill(chosen):
        demand = [firm["demand"][j] for j in chosen]
        hours, odds = np.array([(row["hours"], chance[row["project"]]) for row in demand]).T
        if not reassigning:
            return period_bill(firm, demand, hours, odds)
        futures = product(*([1] if p == 1 else [0, 1] for p in odds))
        return sum(
            np.where(won, odds, 1 - odds).prod() * period_bill(firm, demand, hours * won, odds**0)
            for won in futures
        )

    def total(schedule):
        when = [schedule[row["project"]][row["step"] - 1] for row in firm["demand"]]
        by_period = (tuple(j for j, t in enumerate(when) if t == period) for period in set(when))
        return sum(map(bill, by_period)) + late_cost(firm, schedule)

    return total


def best_total(firm, total):
    """The least total cost that keeps every link; None if no schedule does."""
    kept = (schedule for schedule in every_schedule(firm) if not broken_links(firm, schedule))
    return min(map(total, kept), default=None)
