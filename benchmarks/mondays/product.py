"""The product as a policy: write down what is known, run `plan`, and send out its teams."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

import consultplan
from benchmarks.mondays.firms import BILL_RATE, COST_RATE, HORIZON, Role
from benchmarks.mondays.known import SPANS, Engagement, Known, Range, WeekPlan
from consultplan.result import Result

FIRST_MONDAY = date(2027, 1, 4)
ADVICE = ("hours-to-sell", "portfolio", "deals", "hiring")
"""Parts of a plan that nobody in this world acts on."""
_USUAL_SLIP = "triangular(-0.5, 0, 4)"
"""Weeks; about how deals do slip in `firms`."""


class Product:
    """Each Monday's plan keeps to the one in `folder`. `teams` are settings of assign-staff."""

    def __init__(self, folder: Path, teams: dict[str, float], **settings: Any) -> None:
        self._folder, self._teams, self._settings = folder, teams, settings

    def plan(self, known: Known) -> WeekPlan:
        today = _day(5 * known.week)
        tables = instance(known) | {"assign-staff": self._teams}
        result = consultplan.plan(tables, self._folder, today=today, **self._settings)
        revenue = _revenue(result.detail.parts["forecast"])
        return WeekPlan(
            _hours(result, known),
            {span: float(futures.mean()) for span, futures in revenue.items()},
            _ranges(revenue),
            _finish_ranges(result, known, today),
            _ranges(_revenue(_forecast_with_slip(result, known, today))),
        )


def _revenue(forecast: Result) -> dict[int, np.ndarray]:
    by_week = forecast.detail.outcomes.periods.revenue
    return {span: by_week[:span].sum(axis=0) for span in SPANS}


def _ranges(revenue: dict[int, np.ndarray]) -> dict[int, Range]:
    return {span: tuple(np.quantile(futures, (0.1, 0.5, 0.9))) for span, futures in revenue.items()}


def _forecast_with_slip(plan: Result, known: Known, today: str) -> Result:
    """It changes no team. It shows how much of the error comes from the dates that sales give."""
    tables, teams = instance(known), plan.detail.parts["teams"]
    for row in tables["projects"]:
        row["slip"] = _USUAL_SLIP if row["status"] == "open" else None
    return consultplan.solve("forecast", tables, today=today, from_=teams, scenarios=300, jobs=1)


def _hours(result: Result, known: Known) -> dict[tuple[int, str, Role], float]:
    roles = {(r.project, r.skill, r.grade): r for e in known.engagements for r in e.project.roles}
    return {
        (_week(row.period_start), row.person, roles[row.project, row.skill, row.grade]): row.hours
        for row in result.detail.parts["teams"].tables["assignments"].itertuples()
    }


def _finish_ranges(result: Result, known: Known, today: str) -> dict[str, Any]:
    """A retainer ends on its date whatever happens, so to forecast that earns no credit."""
    retainers = {e.project.name for e in known.engagements if e.project.billing == "retainer"}
    return {
        row.project: (_week(row.low_date), _week(row.middle_date), _week(row.high_date))
        for row in result.tables["record"].itertuples()
        if row.measure == "finish" and str(row.made_on) == today and row.project not in retainers
    }


def instance(known: Known) -> dict[str, Any]:
    """The firm's tables on that Monday. Nobody re-estimates: a role is only marked as finished."""
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": str(FIRST_MONDAY), "periods": HORIZON},
        "grades": [{"grade": grade, "bill_rate": rate} for grade, rate in BILL_RATE.items()],
        "people": [
            {"person": p.name, "grade": p.grade, "skills": "; ".join(p.skills), "fte": p.days / 5}
            | {"work_days": "Mon-Fri" if p.days == 5 else "Mon-Thu"}
            | {"cost_rate": COST_RATE[p.grade]}
            for p in known.people
        ],
        "leave": [
            {"person": a.person, "from": _day(a.first_day), "to": _day(a.first_day + a.days - 1)}
            for a in known.absences
        ],
        "projects": [_project_row(engagement) for engagement in known.engagements],
        "demand": list(_demand_rows(known)),
        "timesheets": [
            {"date": _day(5 * week + 3), "person": person, "hours": round(hours, 2), **_names(role)}
            for week, person, role, hours in known.timesheets
        ],
        "estimates": [
            {**_names(role), "estimate": role.estimate, "actual": actual}
            for role, actual in known.history
        ],
    }


def _project_row(engagement: Engagement) -> dict[str, Any]:
    project, status, start = engagement
    return {
        "project": project.name,
        "status": status,
        "win_probability": project.chance if status == "open" else None,
        "start": _day(5 * start),
        "end": _day(5 * (start + project.weeks) - 1),
        "due": _day(5 * (start + project.weeks + project.grace) - 1),
        "billing": "fixed" if project.billing == "fixed" else "time",
        "revenue": project.fee,
        "late_cost": project.late_cost,
    }


def _demand_rows(known: Known) -> Iterator[dict[str, Any]]:
    """A role that outlives both its dates and its estimate is given until Friday.

    The product would take it as done, while the spreadsheet is told that it goes on.
    """
    worked: Counter[Role] = Counter()
    for entry in known.timesheets:
        worked[entry.role] += entry.hours
    for project, _, start in known.engagements:
        is_rate = project.billing == "retainer"
        for role in project.roles:
            end = start + role.offset + role.weeks
            if role not in known.finished and worked[role] > role.estimate - 1:
                end = max(end, known.week + 1)
            yield _names(role) | {
                "grade": role.grade,
                "hours": f"{role.pace:g} h/week" if is_rate else role.estimate,
                "from": _day(5 * (start + role.offset)),
                "to": _day(5 * end - 1),
                "remaining": 0 if role in known.finished and not is_rate else None,
            }


def _names(role: Role) -> dict[str, str]:
    return {"project": role.project, "skill": role.skill, "task": f"{role.skill} {role.grade}"}


def _day(working_day: int) -> str:
    return str(FIRST_MONDAY + timedelta(weeks=working_day // 5, days=working_day % 5))


def _week(day: object) -> int:
    return (date.fromisoformat(str(day)[:10]) - FIRST_MONDAY).days // 7
