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
