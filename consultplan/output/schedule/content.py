"""What a schedule says, read once from a result for the page, the workbook and the calendars."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from consultplan.errors import InputError
from consultplan.firm.plans.backdrop import Backdrop, ProjectLabel
from consultplan.firm.staff.kinds import POOL
from consultplan.intake.names import name_key
from consultplan.output.schedule.timeline import PeriodWords, level_runs
from consultplan.output.tables import DECIMALS
from consultplan.result import Result
from consultplan.wording import amount

_LEAST_SHOWN = 0.005  # hours: less would be printed as 0
_BRIDGED_DAYS = 16  # a fortnight's holiday with its weekends does not end a stint
_UNKNOWN = ProjectLabel("", "", False)


class GridLine(NamedTuple):
    """One person in one role; for an open role, nobody."""

    person: str
    project: str
    skill: str
    grade: str
    hours: np.ndarray
    """[period]."""

    @property
    def role(self) -> str:
        """`Data (Manager)`, or as much of that as the firm names."""
        skill = "" if self.skill == POOL else self.skill
        return f"{skill} ({self.grade})" if skill and self.grade else skill or self.grade


class Stint(NamedTuple):
    """An unbroken spell of a person on a project, in whichever roles."""

    person: str
    project: str
    roles: str
    first: int
    last: int
    hours: np.ndarray
    """For each period from `first` to `last`."""


class Revision(NamedTuple):
    """Periods in which a person's hours on a project differ from the last plan's in one way."""

    person: str
    project: str
    first: int
    last: int
    before: np.ndarray
    after: np.ndarray


@dataclass(frozen=True)
class StaffSchedule:
    """Somebody with no work has no line: empty lines would be a list of the bench."""

    backdrop: Backdrop
    timeline: PeriodWords
    lines: list[GridLine]
    """By person, and then by first period."""
    open_roles: list[GridLine]
    revisions: list[Revision] | None
    """None if there was no earlier plan to compare with."""
    what_if: bool

    @classmethod
    def of(cls, result: Result) -> "StaffSchedule":
        """Raises `InputError` unless the result is a plan of assign-staff."""
        if (backdrop := result.backdrop) is None:
            raise InputError("a schedule is made from a plan of assign-staff, and this is none")
        tables, periods = result.tables, backdrop.calendar.periods
        timeline = PeriodWords(
            backdrop.calendar, backdrop.present.sum(axis=0) > 0, backdrop.slot_period
        )
        short = tables.get("uncovered")
        return cls(
            backdrop,
            timeline,
            _lines(tables["assignments"], "hours", periods),
            [] if short is None else _lines(short.assign(person=""), "shortfall_hours", periods),
            _revisions(tables["changes"], tables["assignments"]) if "changes" in tables else None,
            _is_what_if(result),
        )

    @cached_property
    def by_person(self) -> dict[str, list[GridLine]]:
        """The lines of each person who has any."""
        grouped = defaultdict(list)
        for line in self.lines:
            grouped[line.person].append(line)
        return dict(grouped)

    @cached_property
    def stints(self) -> dict[str, list[Stint]]:
        """Each person's stints, the earliest first."""
        return {
            person: sorted(self._stints(person, lines), key=lambda stint: stint.first)
            for person, lines in self.by_person.items()
        }

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.backdrop.people)}

    def label(self, project: str) -> ProjectLabel:
        """Blank for a project that only the earlier plan knew."""
        return self.backdrop.projects.get(project, _UNKNOWN)

    def away(self, person: str) -> np.ndarray:
        """[period]: the hours for which they are away."""
        return np.bincount(self.backdrop.slot_period, self._away_by_slot(person)).round(2)

    def absences(self, person: str) -> list[str]:
        """When they are away, in words. Days on which they never work do not break a spell."""
        away, present = self._away_by_slot(person), self.present(person)
        spells = [(slot, slot, away[slot]) for slot in np.flatnonzero(present & (away > 0))]
        for first, last, _ in level_runs(~present * 1.0):
            if (missed := first + np.flatnonzero(away[first : last + 1])).size:
                spells.append((missed[0], missed[-1], 0.0))
        return [
            self.timeline.slots(int(first), int(last)) + f" ({amount(hours)} h)" * bool(hours)
            for first, last, hours in sorted(spells)
        ]

    def _away_by_slot(self, person: str) -> np.ndarray:
        return self.backdrop.away[self._positions[person]]

    def present(self, person: str) -> np.ndarray:
        """[slot]: whether they are in."""
        return self.backdrop.present[self._positions[person]]

    def is_in(self, person: str) -> np.ndarray:
        """[period]: whether they are in for any of it."""
        return np.bincount(self.backdrop.slot_period, self.present(person)) > 0

    def pace(self, hours: np.ndarray) -> str:
        """`24 h a week`, or `8–40 h a week`, over the periods that have any."""
        ends = (hours[hours > 0].min(), hours.max()) if hours.any() else (0.0,)
        figures = "–".join(dict.fromkeys(amount(round(end, 1) or end) for end in ends))
        return f"{figures} h" + f" a {self.timeline.noun}" * (hours.size > 1)

    def usual_pace(self, stint: Stint) -> str:
        """The pace in the periods in which they are never away, if the stint has several."""
        whole = stint.hours[self.away(stint.person)[stint.first : stint.last + 1] == 0]
        return self.pace(whole if np.count_nonzero(whole) > 1 else stint.hours)

    def _stints(self, person: str, lines: list[GridLine]) -> Iterable[Stint]:
        is_in, starts = self.is_in(person), self.timeline.starts

        def breaks(before: int, after: int) -> bool:
            long = not starts or (starts[after] - starts[before + 1]).days > _BRIDGED_DAYS
            return after > before + 1 and bool(long or is_in[before + 1 : after].any())

        for project in dict.fromkeys(line.project for line in lines):
            own = [line for line in lines if line.project == project]
            hours = np.sum([line.hours for line in own], axis=0)
            busy = np.flatnonzero(hours).tolist()
            cuts = [at for at in range(1, len(busy)) if breaks(busy[at - 1], busy[at])]
            for begin, end in zip([0, *cuts], [*cuts, len(busy)], strict=True):
                held = slice(busy[begin], busy[end - 1] + 1)
                roles = ", ".join(line.role for line in own if line.hours[held].any())
                yield Stint(person, project, roles, held.start, held.stop - 1, hours[held])


def _lines(table: pd.DataFrame, column: str, periods: int) -> list[GridLine]:
    hours: dict[tuple[str, ...], np.ndarray] = defaultdict(lambda: np.zeros(periods))
    columns = ["person", "project", "skill", "grade", "period", column]
    for *key, period, figure in table[table[column] >= _LEAST_SHOWN][columns].to_numpy().tolist():
        hours[tuple(key)][period - 1] += round(figure, DECIMALS)
    lines = [GridLine(who, what, skill, grade, h) for (who, what, skill, grade), h in hours.items()]
    return sorted(
        lines, key=lambda line: (name_key(line.person), (line.hours > 0).argmax(), line[1:4])
    )


def _revisions(changes: pd.DataFrame, assignments: pd.DataFrame) -> list[Revision]:
    """By person and project, so that a change of skill alone is none."""
    key = ["person", "project", "period"]
    change = changes.groupby(key)["change"].sum()
    change = change[change.abs() >= _LEAST_SHOWN]
    after = assignments.groupby(key)["hours"].sum().reindex(change.index, fill_value=0.0)
    runs: list[list[tuple]] = []
    follows = None
    for (person, project, period), now, by in zip(change.index, after, change, strict=True):
        before = round(now - by, 2) + 0.0
        way = person, project, before > 0, now > 0, by > 0
        if follows != (way, period):
            runs.append([])
        runs[-1].append((person, project, period - 1, before, now))
        follows = way, period + 1
    revisions = [
        Revision(who[0], what[0], when[0], when[-1], np.array(old), np.array(new))
        for who, what, when, old, new in (zip(*run, strict=True) for run in runs)
    ]
    return sorted(revisions, key=lambda revision: (name_key(revision.person), revision.first))


def _is_what_if(result: Result) -> bool:
    declared, chosen = result.spec.settings.declared(), result.context.get("settings", {})
    flagged = any(name in declared and declared[name].panel == "What if" for name in chosen)
    changed = result.context.get("changed", ())
    return flagged or any(not key.startswith(("calendar.", result.command)) for key in changed)
