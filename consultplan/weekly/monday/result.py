"""The result of a plan: its figures and tables, with all that its briefing needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from consultplan.intake.instance import Instance
from consultplan.notes import distinct_notes
from consultplan.result import Result
from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing.content import Briefing
from consultplan.weekly.briefing.screen import exhibits
from consultplan.weekly.monday.earlier import EarlierPlan
from consultplan.weekly.monday.notes import (
    gathered_notes,
    stale_calendar,
    stale_timesheets,
    unused_by_all,
)
from consultplan.weekly.monday.settings import Settings
from consultplan.weekly.monday.spec import SPEC
from consultplan.weekly.record.book import updated_record
from consultplan.weekly.record.digest import Digests, next_digests, read_digests

_FROM_PARTS = {
    "teams": ("shortfall_hours", "moved_hours", "placements"),
    "forecast": (
        *("revenue", "revenue_p10", "revenue_p90", "margin", "margin_p10", "margin_p90"),
        *("projects_at_risk", "at_risk"),
    ),
    "hours-to-sell": ("sellable_hours",),
}


@dataclass(frozen=True)
class PlanRequest:
    """What was asked for. The instance has `--set` applied, and no what-if yet."""

    instance: Instance
    settings: Settings
    edits: Sequence[str]
    """The keys of `--set` that change the instance."""
    what_ifs: Sequence[str]
    context: Mapping[str, Any]

    @property
    def is_trial(self) -> bool:
        """It must not replace the agreed plan, or add to the record."""
        return bool(self.what_ifs) and not self.settings.adopt


@dataclass(frozen=True)
class WeeklyPlan:
    """The `detail` of plan's `Result`."""

    parts: Mapping[str, Result]
    """Each model's own result, by the name of its folder."""
    briefing: Briefing
    digests: Digests
    folder: Path | None = None
    """Where it was written."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The checksum of each file there."""


def build_result(
    request: PlanRequest, answers: Answers, earlier: EarlierPlan, run_notes: Sequence[str]
) -> Result:
    """Infeasible only if the teams are, as under too low a `max_moved_hours`."""
    notes = [*stale_calendar(request.instance, request.settings), *request.instance.notes]
    notes += [*stale_timesheets(answers), *gathered_notes(answers, request.edits), *run_notes]
    digests = next_digests(read_digests(earlier.folder), answers, request.is_trial)
    record = updated_record(earlier.folder, answers, digests.now, request.is_trial, notes)
    briefing = Briefing.of(answers, digests, record, request.what_ifs, request.is_trial)
    tables = {"decisions": _decisions_table(briefing)}
    if not request.is_trial:
        tables["record"] = record
    if len(answers.deals):
        tables["deals"] = answers.deals
    tables |= answers.advice.tables if answers.advice else {}
    teams = answers.results.get("teams")
    refused = teams if teams and teams.status == "infeasible" else None
    figures = _figures(answers) | {
        "decisions": len(briefing.decisions),
        "forecasts_checked": int(record["held"].notna().sum()),
        "forecasts_held": int(record["held"].eq(True).sum()),
        "what_if": request.is_trial,
        "parts": list(answers.results),
        "skipped": answers.skipped,
    }
    changed = [key for key in request.edits if "." in key]
    return Result(
        SPEC,
        "infeasible" if refused else "feasible",
        refused.headline if refused else briefing.headline,
        figures,
        tables,
        refused.exhibits if refused else exhibits(briefing),
        distinct_notes(notes),
        {**request.context, "unused": unused_by_all(answers), "changed": changed},
        list(dict.fromkeys(path for part in answers.results.values() for path in part.inputs)),
        detail=WeeklyPlan(answers.results, briefing, digests),
    )


def _figures(answers: Answers) -> dict[str, Any]:
    """A figure of a part that did not run is None."""
    figures = {
        key: answers.results[part].figures.get(key) if part in answers.results else None
        for part, keys in _FROM_PARTS.items()
        for key in keys
    }
    if "teams" in answers.results:
        figures["moved_hours"] = figures["moved_hours"] or 0.0
    return figures


def _decisions_table(briefing: Briefing) -> pd.DataFrame:
    rows = [
        (rank, item.topic, item.subject, item.finding, item.action)
        for rank, item in enumerate(briefing.decisions, 1)
    ]
    return pd.DataFrame(rows, columns=list(SPEC.outputs[0].columns))
