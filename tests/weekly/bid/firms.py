"""A firm of one, in which every start can be worked out on paper."""

import consultplan

ALPHA = {"project": "Alpha", "billing": "time", "start": "2027-01-04", "end": "2027-01-22"}
DEAL = {
    "project": "Deal",
    "win_probability": "50%",
    "billing": "fixed",
    "revenue": 9000,
    "earliest_start": "2027-01-04",
}
FULL_TIME = {"project": "Alpha", "skill": "S", "hours": "1 FTE"}
TWO_WEEKS = [{"project": "Deal", "skill": "S", "step": step, "hours": 40} for step in (1, 2)]


def firm(deal=None, **tables):
    """Ana is on Alpha for three weeks. The deal needs her for two, at 9,000."""
    terms = {key: value for key, value in (DEAL | (deal or {})).items() if value is not None}
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 8},
        "skills": [{"skill": "S", "bill_rate": 100, "external_rate": 80}],
        "people": [{"person": "Ana", "fte": 1, "cost_rate": 50}],
        "projects": [ALPHA, terms],
        "demand": [FULL_TIME, *TWO_WEEKS],
    } | tables


def bid(content, deal="Deal", **settings):
    return consultplan.bid(content, deal, **{"scenarios": 10, "jobs": 1} | settings)


def column(result, name):
    return result.tables["starts"][name].tolist()
