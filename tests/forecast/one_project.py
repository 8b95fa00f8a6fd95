"""One person at 40 hours a week, and one project in January, to be changed by each test."""

import consultplan

AUDIT = {"project": "Audit", "billing": "time", "start": "2027-01-04", "end": "2027-01-29"}
ANA = {"person": "Ana", "fte": 1, "cost_rate": 50}
BEN = {**ANA, "person": "Ben"}


def work(hours, project="Audit", **cells):
    return {"project": project, "skill": "Tax", "hours": hours, **cells}


def firm(hours=320, project=None, **parts):
    content = {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 10},
        "skills": [{"skill": "Tax", "bill_rate": 100, "external_rate": 80}],
        "people": [ANA],
        "projects": [AUDIT | (project or {})],
        "demand": [work(hours)],
        **parts,
    }
    return {key: part for key, part in content.items() if part is not None}


def forecast(content, **settings):
    return consultplan.solve("forecast", content, **{"scenarios": 4, "jobs": 1} | settings)


def row(result, project="Audit"):
    return result.tables["projects"].set_index("project").loc[project]


def by_month(result, column):
    return result.tables["months"][column].round(2).tolist()
