"""Small firms, and a simulation that shares no code with the planner."""

from itertools import combinations

import numpy as np

import consultplan


def plan(instance, **settings):
    return consultplan.solve("schedule-improvements", instance, **settings)


def pool(demand, projects=None, periods=1, hours=100, **tables):
    """One person. Demand rows are (project, step, hours)."""
    return {
        "format": 1,
        "calendar": {"periods": periods},
        "people": [{"person": "P", "hours": hours}],
        "demand": [{"project": p, "step": step, "hours": size} for p, step, size in demand],
        **(
            {"projects": [{"project": p, **row} for p, row in projects.items()]} if projects else {}
        ),
        **tables,
    }


def skilled(people, demand, projects=None, periods=1, **tables):
    """People are {name: (hours, {skill: efficiency})}; demand is (project, skill, step, hours)."""
    skills = {skill for _, able in people.values() for skill in able} | {row[1] for row in demand}
    return {
        **pool([], projects, periods),
        "people": [{"person": name, "hours": hours} for name, (hours, _) in people.items()],
        "skills": [{"skill": skill} for skill in sorted(skills)],
        "abilities": [
            {"person": name, "skill": skill, "efficiency": efficiency}
            for name, (_, able) in people.items()
            for skill, efficiency in able.items()
        ],
        "demand": [
            dict(zip(("project", "skill", "step", "hours"), r, strict=True)) for r in demand
        ],
        **tables,
    }


def deals(**chances):
    return {name: {"win_probability": chance} for name, chance in chances.items()}


def sold(result):
    """Periods × skills."""
    table = result.tables["improvements"]
    return table["hours"].to_numpy().reshape(table["period"].max(), -1)


def overbooked_by_hall(people, skills, loads):
    """With equal efficiencies, a load is covered unless some skills need more than their people.

    `loads` has skills on its last axis.
    """
    over = np.zeros(loads.shape[:-1], dtype=bool)
    for size in range(1, len(skills) + 1):
        for chosen in combinations(range(len(skills)), size):
            names = {skills[index] for index in chosen}
            hours = sum(hours for hours, able in people.values() if names & set(able))
            over |= loads[..., chosen].sum(axis=-1) > hours + 1e-6
    return over


def generated(seed, skills, periods, offers=0, fixed=False):
    """Two people and two projects a skill. Half of the people have a weaker second skill."""
    random, names = np.random.default_rng(seed), "ABCDEF"[:skills]
    people = {}
    for index, skill in enumerate(names):
        second = {names[index - 1]: round(random.uniform(0.5, 0.9), 2)}
        people |= {f"{skill}1": (40, {skill: 1}), f"{skill}2": (40, second | {skill: 1})}
    chances, demand = {}, []
    for project in range(max(2 * skills, 4)):
        chances[f"P{project}"] = round(random.uniform(0.05, 0.2 if fixed else 0.9), 2)
        for step in range(1, periods + 1):
            most = int(random.integers(4, 40))
            size = most if fixed else f"uniform({most / 4}, {most})"
            demand.append((f"P{project}", names[project % skills], step, size))
    rows = []
    for offer in range(offers):
        hours, duration = int(random.integers(4, 30)), int(random.integers(1, 3))
        price = hours * duration * int(random.integers(60, 100))
        rows.append(
            {"offer": offer, "skill": names[offer % skills], "hours": hours}
            | {"duration": duration, "price": price}
        )
    tables = {"offers": rows} if offers else {}
    return skilled(people, demand, deals(**chances), periods, **tables)
