"""Small format 2 firms, and what can be read off their plans."""

from datetime import date, timedelta

import numpy as np

import consultplan

MONDAY = date(2027, 1, 4)


def day(week, weekday=0):
    """The date of a weekday, from 0, in a week counted from 1."""
    return str(MONDAY + timedelta(weeks=week - 1, days=weekday))


def away(person, week, days):
    weeks, weekday = divmod(days - 1, 5)
    return {"person": person, "from": day(week), "to": day(week + weeks, weekday)}


def role(project, hours, first=1, last=4, skill="S", **more):
    dates = {"from": day(first), "to": day(last, 4)}
    return {"project": project, "skill": skill, "hours": hours, **dates, **more}


def booking(person, project, hours, first=1, last=4, **more):
    return {"person": person, **role(project, hours, first, last, **more)}


def firm(people, demand, weeks=4, **tables):
    """`people` are names, or rows that need only say what differs from a full-timer in S."""
    rows = [{"person": row} if isinstance(row, str) else row for row in people]
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": day(1), "periods": weeks},
        "skills": [{"skill": skill, "bill_rate": 200, "external_rate": 150} for skill in "ST"],
        "people": [
            {"fte": 1, "skills": "S", "cost_rate": 50 + 10 * place, **row}
            for place, row in enumerate(rows)
        ],
        "demand": demand,
        **{name: rows for name, rows in tables.items() if rows},
    }


def solve(instance, **settings):
    return consultplan.solve("assign-staff", instance, jobs=1, **settings)


def weekly(result, table="assignments", **where):
    rows = result.tables[table]
    for column, value in where.items():
        rows = rows[rows[column] == value]
    weeks = len(result.tables["periods"])
    return np.bincount(rows["period"] - 1, rows["hours"], weeks).round(3).tolist()


def holders(result, project):
    rows = result.tables["placements"]
    return sorted(rows["person"][rows["project"] == project])


def untidy_firm(seed, people=5, projects=4, weeks=5):
    """An instance and settings with any mix of everything that `steady` reads."""
    rng = np.random.default_rng(seed)
    names, jobs = [f"E{n}" for n in range(people)], [f"P{n}" for n in range(projects)]

    def pick(options):
        return options[rng.integers(len(options))]

    def span():
        return sorted(rng.integers(1, weeks + 1, 2).tolist())

    sizes = ("1 FTE", "0.5 FTE", "0.1 FTE", "1.3 FTE", "13 h/week", 10, 47, 90)
    demand = [
        role(job, pick(sizes), *span(), skill=pick("ST"))
        for job in jobs
        for _ in range(rng.integers(1, 3))
    ]
    staff = [{"person": name, "fte": pick((1, 1, 0.6, 0.83)), "skills": ""} for name in names]
    speeds = pick(((1,), (0.8, 1, 1.25)))
    abilities = [
        {"person": name, "skill": skill, "efficiency": pick(speeds)}
        for name in names
        for skill in pick(("S", "T", "ST", "ST"))
    ]
    booked = [
        {**demand[0], "person": row["person"], "hours": pick(("20%", "7 h/week"))}
        for row in abilities[:1]
        if row["skill"] == demand[0]["skill"]
    ]
    instance = firm(
        staff,
        demand,
        weeks,
        abilities=abilities,
        bookings=booked,
        projects=[
            {
                "project": job,
                "same_team": pick(("no", "no", "yes")),
                "win_probability": pick((1, 1, 0.6)),
            }
            for job in jobs
        ],
        leave=[away(name, pick(range(1, weeks)), pick((1, 2, 5, 8))) for name in names[::2]],
        rules=[
            {"person": name, "project": pick(jobs), "rule": pick(("must", "never", "prefer"))}
            for name in names[1:3]
        ],
    )
    rules = {
        "min_booking": pick((4, 8)),
        "max_projects_per_person": pick((1, 2)),
        "max_people_per_demand": pick((1, 2)),
        "round_to": pick((0, 1, 4)),
    }
    settings = {rule: value for rule, value in rules.items() if rng.random() < 0.4}
    return instance, {**settings, "allow_shortfall": True, "min_win": 0.5}
