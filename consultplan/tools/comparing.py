"""`consultplan compare`: two saved plans side by side."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from consultplan import catalogue
from consultplan.api import PathLike
from consultplan.errors import Fault, InputError
from consultplan.exhibits import Exhibit, Listing
from consultplan.firm.plans.allocations import SAME_HOURS
from consultplan.intake.files.paths import at_home
from consultplan.intake.names import unguard
from consultplan.intake.saved_plan import SavedPlan
from consultplan.output.folder import INFEASIBLE, SUMMARY
from consultplan.output.plans import open_plan
from consultplan.result import FORMAT, plain
from consultplan.tools.finding import Finding
from consultplan.wording import amount, cell, count


@dataclass(frozen=True)
class _Decision:
    """What a table decides (`value`) for each `key`."""

    table: str
    key: tuple[str, ...]
    value: str
    title: str


_BOOKING = ("person", "project", "skill", "period")
_DECISIONS = (
    _Decision("assignments", _BOOKING, "hours", "Hours that differ"),
    _Decision("schedule", ("project", "step"), "period", "Steps that move"),
    _Decision("staffing", _BOOKING, "hours", "Hours that differ"),
    _Decision("improvements", ("period", "skill"), "hours", "Hours to sell that differ"),
    _Decision("portfolio", ("project",), "start", "Starts that differ (blank: not chosen)"),
    _Decision("dispatch", ("person",), "project", "Today's work that differs"),
    _Decision("eta", ("project",), "p85", "P85 times that differ"),
    _Decision("projects", ("project",), "finish_p50", "Likeliest finishing periods that differ"),
)
_SIDES = ["first", "second"]


def compare(first: PathLike, second: PathLike) -> Finding:
    """Plans with a calendar start are matched by date. Differences are second minus first."""
    plans = _open(at_home(first)), _open(at_home(second))
    if plans[0].command != plans[1].command:
        raise InputError(f"cannot compare a {plans[0].command} plan with a {plans[1].command} plan")
    figures = list(_figures(*plans))
    changes = {d: _changes(d, *plans) for d in _DECISIONS if all(p.has(d.table) for p in plans)}
    differing = sum(row["first"] != row["second"] for row in figures)
    rows = sum(map(len, changes.values()))
    headline = f"{count(differing, 'figure')} and {count(rows, 'row')} of the plan differ."
    summary = {
        "format": FORMAT,
        "command": "compare",
        "compared": plans[0].command,
        **{side: plan.folder for side, plan in zip(_SIDES, plans, strict=True)},
        "figures": {row["figure"]: {k: row[k] for k in row if k != "figure"} for row in figures},
        "changes": {
            decision.table: frame.to_dict("records") for decision, frame in changes.items()
        },
    }
    exhibits: list[Exhibit] = [_figure_listing(figures, plans)]
    for decision, frame in changes.items():
        if decision.key == _BOOKING:
            summary["moved_hours"] = moved = float((-frame["change"]).clip(lower=0).sum())
            headline += f" {amount(moved)} hours move."
            exhibits += [_totals(frame, "project"), _totals(frame, "person")]
        else:
            exhibits.append(Listing(decision.title, frame))
    headline = headline if differing or rows else "The two plans are the same."
    return Finding(headline, plain(summary), pd.DataFrame(figures, dtype=object), exhibits)


def _open(folder: Path) -> SavedPlan:
    """A what-if that found no plan is compared by its explanation."""
    only_infeasible = not (folder / SUMMARY).exists() and (folder / INFEASIBLE).is_dir()
    plan = open_plan(folder / INFEASIBLE if only_infeasible else folder)
    if plan.command not in catalogue.models():
        raise InputError(Fault(f"has no {SUMMARY} of a planning command", str(folder)))
    return plan


def _figures(first: SavedPlan, second: SavedPlan) -> Iterator[dict[str, Any]]:
    for key in ("status", *catalogue.model(first.command).figures):
        before, after = first.summary.get(key), second.summary.get(key)
        if (before, after) == (None, None) or {type(before), type(after)} & {list, dict}:
            continue
        numeric = {type(before), type(after)} <= {int, float}
        change = after - before if numeric else None  # type: ignore[operator]
        yield {"figure": key, "first": before, "second": after, "change": change}


def _figure_listing(figures: list[dict[str, Any]], plans: tuple[SavedPlan, SavedPlan]) -> Listing:
    def worded(value: Any) -> str:
        return cell(value, ".3g" if isinstance(value, float) and abs(value) < 1 else "")

    rows = [
        [row["figure"], *(worded(row[s]) for s in _SIDES), worded(row["change"] or None)]
        for row in figures
    ]
    title = f"First: {plans[0].folder}; second: {plans[1].folder}"
    frame = pd.DataFrame(rows, columns=["figure", *_SIDES, "change"])
    return Listing(title, frame, dict.fromkeys([*_SIDES, "change"], ""), rows_on_screen=len(rows))


def _changes(decision: _Decision, *plans: SavedPlan) -> pd.DataFrame:
    frames = [_read(plan, decision) for plan in plans]
    for column in ("period", "start"):
        if all(f"{column}_start" in frame for frame in frames):
            frames = [frame.assign(**{column: frame[f"{column}_start"]}) for frame in frames]
    key, hours = list(decision.key), decision.value == "hours"
    sides = [
        frame.astype({"hours": float}).groupby(key, sort=False)["hours"].sum()
        if hours
        else frame.groupby(key, sort=False)[decision.value].first()
        for frame in frames
    ]
    both = pd.concat(sides, axis=1, keys=_SIDES).fillna(0.0 if hours else "").reset_index()
    if not hours:
        return both[both["first"] != both["second"]]
    both["change"] = both["second"] - both["first"]
    return both[both["change"].abs() > SAME_HOURS]


def _read(plan: SavedPlan, decision: _Decision) -> pd.DataFrame:
    frame = pd.read_csv(io.StringIO(plan.texts[decision.table]), dtype=str, keep_default_na=False)
    if absent := [name for name in (*decision.key, decision.value) if name not in frame]:
        raise InputError(
            Fault(f"needs a column `{absent[0]}`", f"{plan.folder}/{decision.table}.csv")
        )
    return frame.map(unguard)


def _totals(changes: pd.DataFrame, by: str) -> Listing:
    moves = changes.assign(
        gains=changes["change"].clip(lower=0), loses=(-changes["change"]).clip(lower=0)
    )
    totals = moves.groupby(by, as_index=False)[["gains", "loses", "change"]].sum()
    totals = totals.sort_values("change", key=abs, ascending=False, kind="stable")
    formats = {"gains": ",.1f", "loses": ",.1f", "change": "+z,.1f"}
    return Listing(f"Hours by {by}", totals, formats, rows_on_screen=6)
