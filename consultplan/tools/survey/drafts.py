"""A sample on its way to being a table's source: the mapping so far, and what in it is a guess."""

import re
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from statistics import median
from typing import Any

from consultplan.intake.cells.currencies import multiple, multiple_in
from consultplan.intake.cells.units import TimeUnit, read_measure
from consultplan.intake.files.headers import IGNORE, header_unit
from consultplan.intake.habits import Habits
from consultplan.intake.names import header_key
from consultplan.intake.sheets.headings import days_covered, read_heading, with_years
from consultplan.intake.sheets.multipliers import names_units
from consultplan.intake.sheets.totals.labels import has_total_word
from consultplan.tools.survey.meanings import Meanings, figures
from consultplan.tools.survey.samples import Sample
from consultplan.wording import some

EFFORTS = ("effort", "weekly_days", "weekly_hours", "fte", "hours", "days", "estimate")
FULL_TIME = {"constant": 1}
_UNITS = {"weekly_days": "days per week", "weekly_hours": "hours per week", "days": "days"}
_EACH = {"daily": "day", "weekly": "week", "monthly": "month", "annual": "year", "yearly": "year"}
_RETAINED = re.compile("retainer|month|monat|mensu|maand", re.I)
_YEARLY = re.compile(r"annu|year|jahr|\bp\.?a\b", re.I)
_LARGEST_FTE = 1.5
"""Allocations no larger than this are shares of a person: nobody is booked for an hour a week."""
_LEAST_FEE = 10_000
"""Fees that are mostly smaller may be in thousands."""


@dataclass(eq=False)
class Draft:
    """One source of one table."""

    table: str
    found: Meanings
    columns: dict[str, Any] = field(default_factory=dict)
    keys: dict[str, Any] = field(default_factory=dict)
    """The mapping's other keys, such as `layout` and `where`."""
    guesses: list[str] = field(default_factory=list)
    pattern: str = ""
    """The file's name with `*` for its date, if it has one."""
    others: list[Sample] = field(default_factory=list)
    """The other files that the pattern fits."""

    @property
    def sample(self) -> Sample:
        """The file or sheet that it reads."""
        return self.found.sample

    @property
    def path(self) -> Path:
        """The file, or the pattern of files."""
        return self.sample.path.with_name(self.pattern) if self.pattern else self.sample.path

    def source(self, file: str) -> dict[str, Any]:
        """The mapping, as an instance file holds it. Headers that are ours already need no pair."""
        columns = {
            column: rule
            for column, rule in self.columns.items()
            if not (isinstance(rule, str) and header_key(rule) == header_key(column))
        }
        entries = {"file": file, "sheet": self.sample.sheet, **self.keys, "columns": columns}
        return {key: value for key, value in entries.items() if value}

    def headers_of(self, column: str) -> list[str]:
        """The file's headers that feed one of our columns."""
        rule = self.columns.get(column, {})
        if isinstance(rule, str):
            return [] if rule == IGNORE else [rule]
        origin = rule.get("from") or rule.get("join") or rule.get("match") or []
        return [origin] if isinstance(origin, str) else origin

    @property
    def used(self) -> set[str]:
        """The headers that it reads."""
        fed = (header for column in self.columns for header in self.headers_of(column))
        return {*fed, *self.keys.get("where", ()), *self.found.periods}

    def take(self, column: str, *meanings: str, **more: Any) -> bool:
        """Fill an empty column from the first of these meanings that the sample has."""
        header = self.found.first(*meanings)
        if not header or column in self.columns:
            return False
        self.columns[column] = {"from": header, **more} if more else header
        if why := self.found.by_value.get(header):
            self.guesses.append(f"`{column}` is {header}, whose values {why}")
        return True

    def take_share(self, column: str, meaning: str) -> None:
        """Bare figures that are mostly above 2 can only be percentages."""
        percent = _usual(figures(self.found.values(meaning))) > 2
        self.take(column, meaning, **({"unit": "%"} if percent else {}))

    def take_person(self) -> None:
        """A name in one column or two; else a staff number or an email."""
        if "first_name" in self.found and (last := self.found.first("last_name", "name")):
            self.columns["person"] = {"join": [self.found.first("first_name"), last]}
        self.take("person", "person", "name", "staff_number", "email", "last_name")

    def take_project(self) -> None:
        """By code or by name, whichever `projects` knows."""
        code, name = self.found.first("project_code"), self.found.first("project", "deal")
        if code and name:
            self.columns["project"] = {"match": [code, name]}
        self.take("project", "project", "deal", "project_code")

    def take_list(self, column: str, *meanings: str) -> None:
        """Several names in a cell, parted by whichever mark the file uses."""
        text = "".join(self.found.values(*meanings))
        mark = next((mark for mark in (";", "|", ",", " / ") if mark in text), ";").strip()
        self.take(column, *meanings, **({} if mark == ";" else {"split": mark}))

    def take_hours(self) -> None:
        """Work, in the unit that its cells, its header or its sheet's title gives."""
        if self.found.periods:
            stated = any(read_measure(header_unit(header)) for header in self.found.periods)
            totals = filter(has_total_word, self.sample.columns)
            words = " ".join([self.sample.title, *totals, self.sample.path.stem])
            if not stated and (unit := self.unit_of(self.found.grid_cells, words, "the periods")):
                self.columns["hours"] = {"unit": unit}
            elif (marks := set(self.found.grid_cells)) and marks <= set("xX✓✔●"):
                self.columns["hours"] = {"unit": "%", "values": dict.fromkeys(sorted(marks), 100)}
                self.guesses.append("a mark under a period is taken as full time")
        elif meaning := next((meaning for meaning in EFFORTS if meaning in self.found), ""):
            header, unit = self.found.first(meaning), _UNITS.get(meaning, "")
            if units := [h for h, cells in self.sample.columns.items() if names_units(h, cells)]:
                self.columns["hours"] = {"join": [header, units[0]]}
            elif read_measure(header_unit(header)):
                unit = ""
            elif pace := pace_in(header):
                unit = pace
            elif meaning in ("effort", "fte"):
                words = f"{header} FTE" if meaning == "fte" else header
                unit = self.unit_of(self.found.values(meaning), words, header)
            self.take("hours", meaning, **({"unit": unit} if unit else {}))

    def unit_of(self, cells: list[str], words: str, what: str) -> str:
        """The unit of bare figures: one that `words` mention, or else a guess from their size."""
        if not (bare := [figure for figure in figures(cells) if figure]):
            return ""
        if unit := _unit_in(words):
            scaled = unit in ("%", "FTE")
            is_percent = _usual(bare) > (2 if unit == "%" else 10)
            return ("%" if is_percent else "FTE") if scaled else unit.removesuffix("hours")
        weekly_leave = self.table == "leave" and self._days_in_period()
        unit = "FTE" if max(bare) <= _LARGEST_FTE and not weekly_leave else ""
        unit = unit or ("days" if max(bare) <= self._days_in_period() else "")
        if self.table == "bookings" and max(bare) == 100 and not any(f % 5 for f in bare):
            unit = "%"
        sizes = (
            f"between {min(bare):g} and {max(bare):g}" if len(set(bare)) > 1 else f"at {bare[0]:g}"
        )
        self.guesses.append(
            f"the figures under {what} name no unit; {sizes}, they are taken as {unit or 'hours'}"
        )
        return unit

    def _days_in_period(self) -> int:
        """The most working days that a column of a wide sheet holds; 0 in any other sheet."""
        if not self.found.periods:
            return 0
        habits = Habits(start=date.today())
        headings = with_years([h for h in map(read_heading, self.found.periods) if h], habits)
        days = min(((s[1] - s[0]).days for s in days_covered(headings, habits) if s), default=6)
        return 0 if days == 0 else 23 if days > 26 else 5

    def take_fee(self) -> None:
        """In the thousands or millions that its header or its sheet's title names."""
        header = self.found.first("fee")
        if not header and (each := self.found.first("recurring_fee")):
            self.guesses.append(f"{each} is not read, as `revenue` is a project's whole fee")
            self.columns |= {each: IGNORE} if header_key(each) == "revenue" else {}
            return
        ways = sorted(set(filter(_RETAINED.search, self.found.values("billing"))))
        if header and (ways or _YEARLY.search(header)):
            where = (
                f", also where it is billed as {some(ways)}" if ways else ", however long it runs"
            )
            self.guesses.append(f"{header} is taken as a project's whole fee{where}")
        cells, heeded = self.found.values("fee"), multiple(header_unit(header))
        unit = "" if heeded else multiple_in(header)
        usual = _usual(figures([re.sub(r"[.,](?=\d{3}\b)", "", cell) for cell in cells]))
        small = not heeded and 0 < usual < _LEAST_FEE
        if not unit and small and (unit := multiple_in(self.sample.title)):
            self.guesses.append(f"{header} is in {unit}, as the title says")
        elif not unit and small and usual < _LEAST_FEE / 10:
            self.guesses.append(
                f"{header} is taken as it stands; if it is in thousands, write "
                f"`revenue: {{from: {header}, unit: thousands}}`"
            )
        self.take("revenue", "fee", **({"unit": unit} if unit else {}))

    def leave_out(self, header: str, texts: list[str], why: str) -> None:
        """Filter out the rows that have one of these texts under a header."""
        where = self.keys.get("where", {})
        self.keys["where"] = where | {
            header: {"not": [*where.get(header, {}).get("not", ()), *texts]}
        }
        self.guesses += [why] if why else []


def pace_in(header: str) -> str:
    """The rate of work that a header names among its words: `Planned hours per month`."""
    words = re.findall(r"[^\W\d_]+|/", header)[:12]
    if each := next((_EACH[word.lower()] for word in words if word.lower() in _EACH), ""):
        return f"{_unit_in(header) or 'hours'} per {each}"
    for phrase in (words[at : at + 3] for at in range(len(words))):
        measure = read_measure(" ".join(phrase))
        if measure and measure.per and measure.unit and measure.scale == 1:
            return f"{measure.unit.name.lower()}s per {measure.per.name.lower()}"
    return ""


def _usual(figures: list[float]) -> float:
    """Not the largest, which may be a total or a slip."""
    return median([figure for figure in figures if figure] or [0])


def _unit_in(text: str) -> str:
    """The unit of work that a header or a title mentions, or blank."""
    for word in re.findall(r"%|[^\W\d_]{3,}|\b(?:PT|JH|MD|PD)\b", text):
        measure = read_measure(word)
        if measure and not measure.per and (measure.scale == 1 or word == "%"):
            names = {TimeUnit.HOUR: "hours", TimeUnit.DAY: "days", TimeUnit.FTE: "FTE"}
            if unit := "%" if word == "%" else names.get(measure.unit):
                return unit
    return ""
