"""The schedule as a workbook that a planner can edit, and that `accept` reads back.

A grid is one plain table, with no merged cell, subtotal or formula, so that it can be sorted,
filtered and added to. A hidden sheet keeps the plan as it was, to tell what has been edited.
"""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from consultplan.intake.names import name_key
from consultplan.output.schedule.content import GridLine, StaffSchedule

PEOPLE, PROJECTS, PLANNED = "People", "Projects", "As planned"
KEYS = ("Person", "Project", "Skill", "Grade")
STANDING = "Note"
MARK = "consultplan schedule 1"
"""Stands on the hidden sheet in place of the heading `STANDING`, and is followed by the unit."""
_INK, _AWAY = "#17324d", "#e4e4e4"
_SPARE_ROWS = 200  # below a grid, in which new rows are checked as they are typed
_PRINTED_COLUMNS = 14  # periods that stay legible on one sheet of paper
_HELP = (
    "Each figure is the hours of one person in one role in one {noun}.",
    "Grey marks a {noun} in which the person is away for some or all of the time.",
    "To change the plan, edit People or Projects: type over hours or a name, add a row, or "
    "clear or delete one. Rows may be sorted and filtered.",
    "An edit on one of those two sheets does not show on the other. Both are read.",
    "Then run: consultplan accept INSTANCE schedule.xlsx",
    "That checks the edits and lists them. With --write, the next plan keeps them.",
    "The other sheets are only to read. Keep the hidden sheet, which holds what was planned.",
)


def schedule_workbook(schedule: StaffSchedule) -> bytes:
    """The .xlsx file."""
    data, lines = io.BytesIO(), schedule.lines
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        # A fixed date keeps the file the same from run to run.
        book.set_properties({"title": "Schedule", "created": datetime(2000, 1, 1)})
        writer = _Writer(book, schedule)
        writer.editable(PEOPLE, KEYS, lines)
        by_project = sorted(lines, key=lambda line: (name_key(line.project), line.role))
        writer.editable(PROJECTS, ("Project", "Person", *KEYS[2:]), by_project)
        writer.grid("Open roles", (*KEYS[1:], STANDING), schedule.open_roles)
        away = (GridLine(name, "", "", "", schedule.away(name)) for name in schedule.by_person)
        writer.grid("Away", KEYS[:1], [line for line in away if line.hours.any()])
        if schedule.revisions is not None:
            writer.changes()
        writer.help()
        writer.grid(
            PLANNED, (*KEYS, f"{MARK} {schedule.timeline.calendar.unit or 'period'}"), lines
        ).hide()
    return data.getvalue()


class _Writer:
    """Text goes in by `write_string`, so that a name such as =1+1 is never a formula."""

    def __init__(self, book: Any, schedule: StaffSchedule) -> None:
        self._book, self._schedule, self._timeline = book, schedule, schedule.timeline
        heading = {"bold": True, "font_color": "white", "bg_color": _INK, "valign": "top"}
        self._heading = book.add_format(heading)
        self._date = book.add_format({**heading, "num_format": "d mmm yy", "align": "center"})
        self._text = book.add_format({"num_format": "@"})
        self._hours = book.add_format({"align": "center"})
        self._away = book.add_format({"align": "center", "bg_color": _AWAY})

    def grid(self, title: str, columns: Sequence[str], lines: Sequence[GridLine]) -> Any:
        """A sheet with some columns of text, and then one for each period."""
        timeline, left = self._timeline, len(columns)
        sheet = self._table(title, columns, [self._texts(line, columns) for line in lines])
        sheet.set_column(left, left + len(timeline.periods) - 1, 10, self._hours)
        for period in timeline.periods:
            if timeline.dated:
                sheet.write_datetime(0, left + period, timeline.starts[period], self._date)
            else:
                sheet.write_string(0, left + period, timeline.name(period), self._date)
        for row, line in enumerate(lines, start=1):
            for period in line.hours.nonzero()[0].tolist():
                sheet.write_number(row, left + period, line.hours[period], self._hours)
        sheet.freeze_panes(1, min(left, 2))
        sheet.fit_to_pages(len(timeline.periods) // _PRINTED_COLUMNS + 1, 0)
        sheet.repeat_columns(0, min(left, 2) - 1)
        sheet.autofilter(0, 0, len(lines), left + len(timeline.periods) - 1)
        return sheet

    def editable(self, title: str, keys: Sequence[str], lines: Sequence[GridLine]) -> None:
        """A grid that shows absences, and asks for hours where hours belong."""
        sheet, left = self.grid(title, (*keys, STANDING), lines), len(keys) + 1
        for row, line in enumerate(lines, start=1):
            for period in self._schedule.away(line.person).nonzero()[0].tolist():
                if hours := line.hours[period]:
                    sheet.write_number(row, left + period, hours, self._away)
                else:
                    sheet.write_blank(row, left + period, None, self._away)
        cells = 1, left, len(lines) + _SPARE_ROWS, left + len(self._timeline.periods) - 1
        rule = {"validate": "decimal", "criteria": ">=", "value": 0}
        sheet.data_validation(*cells, {**rule, "error_message": "Type hours, or leave it blank."})
        bold = self._book.add_format({"bold": True, "font_color": _INK})
        sheet.conditional_format(
            *cells, {"type": "cell", "criteria": ">", "value": 0, "format": bold}
        )

    def changes(self) -> None:
        """A sheet of what differs from the last plan."""
        pace, span = self._schedule.pace, self._timeline.span
        rows = [
            [r.person, r.project, span(r.first, r.last), pace(r.before), pace(r.after)]
            for r in self._schedule.revisions or ()
        ]
        sheet = self._table("Changes", ("Person", "Project", "When", "Was", "Is"), rows)
        sheet.freeze_panes(1, 1)
        sheet.fit_to_pages(1, 0)
        sheet.autofilter(0, 0, len(rows), 4)

    def help(self) -> None:
        """A sheet that says how to edit the others."""
        sheet = self._book.add_worksheet("How to edit")
        sheet.set_column(0, 0, 100, self._book.add_format({"text_wrap": True}))
        for row, text in enumerate(_HELP):
            sheet.write_string(row, 0, text.format(noun=self._timeline.noun))

    def _texts(self, line: GridLine, columns: Sequence[str]) -> list[str]:
        marks = ["what-if"] * self._schedule.what_if
        marks += ["not signed"] * self._schedule.label(line.project).unsigned
        texts = dict(zip(KEYS, line[:4], strict=True)) | {STANDING: ", ".join(marks)}
        return [texts.get(column, "") for column in columns]

    def _table(self, title: str, columns: Sequence[str], rows: list[list[str]]) -> Any:
        sheet = self._book.add_worksheet(title)
        for column, heading in enumerate(columns):
            widest = max(len(heading) + 2, 0, *(len(row[column]) for row in rows))
            sheet.set_column(column, column, min(widest + 2, 36), self._text)
            sheet.write_string(0, column, heading, self._heading)
            for at, row in enumerate(rows, start=1):
                if row[column]:
                    sheet.write_string(at, column, row[column], self._text)
        sheet.set_row(0, 32)  # the filter buttons sit below the headings, not on them
        sheet.set_landscape()
        sheet.repeat_rows(0)
        return sheet
