"""A plan in outline, kept so that a later one can say what changed. It holds no pay."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.output.tables import json_text
from consultplan.result import plain
from consultplan.weekly.answers import Answers

DIGEST = "digest.json"


@dataclass(frozen=True)
class ProjectDigest:
    """Periods are numbered as in the instance file from 0, so that a rolled calendar compares."""

    status: str
    start: int | None = None
    finish: int | None = None
    """The period by which half of the futures finish."""
    at_risk: str = ""
    team: list[str] = field(default_factory=list)
    """Who has hours on it from the plan's first period on."""
    until: list[int] = field(default_factory=list)
    """The last period of each of them."""
    hour_value: float | None = None
    """What an hour has earned so far. It outlives the project, for the record."""
    bill_rates: dict[str, float] = field(default_factory=dict)
    """If it is billed by time: the rate of each person who is, or has been, on its team."""


@dataclass(frozen=True)
class Digest:
    """One plan. `origin` and `unit` say what its period numbers count from, and in."""

    period: int = 0
    periods: int = 0
    origin: str = ""
    unit: str = ""
    people: list[str] = field(default_factory=list)
    projects: dict[str, ProjectDigest] = field(default_factory=dict)
    revenue: list[float] = field(default_factory=list)
    """The mean for each of its periods."""
    shortfall_hours: float = 0.0


@dataclass(frozen=True)
class Digests:
    """`before` is from an earlier period, so a second run in one week still tells of the week."""

    now: Digest | None = None
    before: Digest | None = None


def read_digests(folder: Path | None) -> Digests:
    """Empty if the folder has none that can be read: only the list of changes hangs on it."""
    try:
        saved = json.loads((folder / DIGEST).read_bytes()) if folder else {}
        return Digests(_parsed(saved["now"]), _parsed(saved["before"]))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return Digests()


def _parsed(saved: dict[str, Any] | None) -> Digest | None:
    if saved is None:
        return None
    projects = {name: ProjectDigest(**item) for name, item in saved["projects"].items()}
    return Digest(**{**saved, "projects": projects})


def digest_bytes(digests: Digests) -> bytes:
    """The content of the file."""
    return json_text(plain(asdict(digests))).encode()


def next_digests(saved: Digests, answers: Answers, trial: bool) -> Digests:
    """This plan's digest, and the one to compare it with: for a trial, the agreed plan's."""
    if not (firm := answers.firm):
        return Digests()
    now = _digest(firm, answers, saved.now or Digest())
    last = _renumbered(saved.now, now, firm)
    if last and last.period == now.period and not trial:
        return Digests(now, _renumbered(saved.before, now, firm) or last)
    return Digests(now, last)


def _renumbered(old: Digest | None, now: Digest, firm: Firm) -> Digest | None:
    """In this plan's numbering, as the user may move the calendar's `start` on by hand."""
    if old is None or old.unit != now.unit or bool(old.origin) != bool(now.origin):
        return None
    if old.origin == now.origin:
        return old
    shift = int(firm.calendar.period_of(np.array(old.origin, "datetime64[D]")))
    shift += firm.calendar.rolled

    def moved(project: ProjectDigest) -> ProjectDigest:
        start, finish = (p if p is None else p + shift for p in (project.start, project.finish))
        until = [period + shift for period in project.until]
        return ProjectDigest(**{**vars(project), "start": start, "finish": finish, "until": until})

    projects = {name: moved(project) for name, project in old.projects.items()}
    changed = {"period": old.period + shift, "origin": now.origin, "projects": projects}
    return Digest(**{**vars(old), **changed})


def _digest(firm: Firm, answers: Answers, last: Digest) -> Digest:
    calendar, forecast, teams = firm.calendar, answers.forecast, answers.results.get("teams")
    employed = firm.attendance.employed[:, 1] > 0
    return Digest(
        period=calendar.rolled,
        periods=calendar.periods,
        origin=calendar.label(-calendar.rolled) if calendar.start else "",
        unit=calendar.unit or "",
        people=[name for name, stays in zip(firm.people.names, employed, strict=True) if stays],
        projects=_projects(firm, answers, last),
        revenue=forecast.outcomes.periods.revenue.mean(axis=1).round().tolist() if forecast else [],
        shortfall_hours=float(teams.figures.get("shortfall_hours") or 0) if teams else 0.0,
    )


def _projects(firm: Firm, answers: Answers, last: Digest) -> dict[str, ProjectDigest]:
    rolled, projects = firm.calendar.rolled, firm.projects
    outlook = {
        row["project"]: row for row in answers.table("forecast", "projects").to_dict("records")
    }
    teams: dict[str, dict[str, int]] = {}
    for row in answers.table("teams", "assignments").to_dict("records"):
        team = teams.setdefault(row["project"], {})
        team[row["person"]] = max(team.get(row["person"], rolled), row["period"] - 1 + rolled)
    found, rates = {}, _bill_rates(firm, answers.table("teams", "assignments"))
    for index, name in enumerate(projects.names):
        row, team = outlook.get(name, {}), teams.get(name, {})
        hours = row.get("hours_worked", 0) + row.get("hours_assumed", 0)
        known = last.projects.get(name, ProjectDigest(""))
        by_time = row.get("billing") == "time"
        earned = row.get("burn_to_date" if by_time else "earned_to_date")
        found[name] = ProjectDigest(
            status=str(projects.status[index]),
            start=int(projects.start[index]) + rolled if index in firm.demand.project else None,
            finish=int(row["finish_p50"]) - 1 + rolled if row.get("finish_p50") else None,
            at_risk=row.get("at_risk", ""),
            team=list(team),
            until=list(team.values()),
            hour_value=earned / hours if hours and pd.notna(earned) else known.hour_value,
            bill_rates=known.bill_rates | (rates.get(name, {}) if by_time else {}),
        )
    return found


def _bill_rates(firm: Firm, assignments: pd.DataFrame) -> dict[str, dict[str, float]]:
    """By project and person: what an hour of theirs bills, over all their roles on it."""
    rates: dict[str, dict[str, float]] = {}
    if not len(assignments):
        return rates
    grades = assignments["grade"].fillna("") if "grade" in assignments else [""] * len(assignments)
    rate = np.nan_to_num(firm.rates.bill)[firm.kinds.find(assignments["skill"], grades)]
    rows = assignments.assign(value=assignments["work"] * rate)
    sums = rows.groupby(["project", "person"], as_index=False)[["value", "hours"]].sum()
    for row in sums[sums["hours"] > 0].to_dict("records"):
        rates.setdefault(row["project"], {})[row["person"]] = row["value"] / row["hours"]
    return rates
