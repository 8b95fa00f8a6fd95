"""The mapping of time off, as a list or a wall chart."""

import re

from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.filling.common import (
    NO,
    week_numbers,
    yes_words,
)
from consultplan.tools.survey.meanings import figures
from consultplan.tools.survey.vocabulary import is_no_project
from consultplan.wording import some

_HALF_DAY = re.compile(r"half( day)?|½( day)?|am|pm|morning|afternoon|halbtags?|matin", re.I)


def fill_leave(draft: Draft) -> None:
    """Map a source of `leave`."""
    if draft.found.first("person", "first_name", "staff_number", "email"):
        draft.take_person()
        everyone = Wording(word_lists()["everyone"])
        words = {v.casefold() for v in draft.found.values("person") if everyone.listed(v)}
        if words - {"all"} and isinstance(draft.columns["person"], str):
            draft.columns["person"] = {"from": draft.columns["person"], "values": "everyone"}
    elif not draft.take("person", "office"):
        draft.columns["person"] = {"constant": "everyone"}
        draft.guesses.append("it names nobody, so these days are off for everyone")
    if draft.found.periods:
        _wall_chart(draft)
        return
    draft.take("from", "start", "date")
    if not draft.take("to", "end"):
        draft.take("back", "back")
    if not draft.take("days", "days") and draft.take("total_hours", "hours"):
        draft.guesses.append(f"{draft.found.first('hours')} is taken as that of the whole request")
    if not draft.columns.keys() & {"days", "total_hours"}:
        _part_days(draft)
    if not draft.take("status", "status", values="leave_status") and "approved" in draft.found:
        header = draft.found.first("approved")
        why = f"a request with No under {header} is taken as refused, not as yet to be decided"
        draft.leave_out(header, [word for word in NO if word.isalpha()], why)


def _wall_chart(draft: Draft) -> None:
    week_numbers(draft)
    cells = draft.found.grid_cells
    if unit := draft.unit_of(cells, draft.sample.title, "the periods"):
        draft.columns["hours" if unit in ("FTE", "%") else "total_hours"] = {"unit": unit}
    marks = sorted({cell for cell in cells if not cell[0].isdigit()})
    working = list(filter(is_no_project, marks))
    draft.columns["status"] = {"values": dict.fromkeys(working, "at work") | {"*": "taken"}}
    if working:
        draft.leave_out("status", ["at work"], "")
    if off := [mark for mark in marks if mark not in working]:
        draft.guesses.append(f"a cell with {some(off, 8)} is time off")


def _part_days(draft: Draft) -> None:
    """A column that says `Half day` or `PM`, or is headed so, or gives the length in days."""
    for header in (header for header in draft.sample.columns if header not in draft.used):
        cells = draft.sample.filled(header)
        halves = yes_words(cells) if _HALF_DAY.fullmatch(header.rstrip("?")) else []
        if halves := halves or sorted(set(filter(_HALF_DAY.fullmatch, cells))):
            values = dict.fromkeys(halves, "yes") | {"*": "no"}
            draft.columns["half_first"] = {"from": header, "values": values}
            draft.guesses.append(f"{header} says whether only half of the first day is off")
            return
    lengths = draft.found.values("duration")
    if lengths and len(figures(lengths)) == len(lengths):
        hours = min(figures(lengths)) >= 2 and "end" not in draft.found
        draft.take("total_hours" if hours else "days", "duration")
        unit = "hours" if hours else "days"
        draft.guesses.append(f"{draft.found.first('duration')} is taken as {unit} off")
