"""The `leave` table: whom each request is for, and how much of each day it takes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.time.slots import TimeSlots, within
from consultplan.intake.names import name_key
from consultplan.intake.table import Table
from consultplan.intake.tables.row_rules import ALL, EVERYONE
from consultplan.notes import WarningNote
from consultplan.wording import count, some

DAY_BEGINS, DAY_ENDS = 9.0, 17.0
"""A request that starts or ends at a time of day takes that share of these office hours."""
_ZONED = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)$", re.I)
_NOT_TAKEN = re.compile(
    r"denied|deny|declin|reject|refus|cancel|withdr|revok|delet|supersed|void|not approved"
    r"|disapprov|abgelehnt|storniert|zur.ckgezogen|annul|rechaz|deneg|rifiut|afgewezen|geweigerd"
)
_TAKEN = re.compile(
    r"^$|approv|accept|confirm|request|pending|await|submit|taken|booked|plan|schedul|tentative"
    r"|open|complete|genehmigt|beantragt|ausstehend|approuv|valid|attente|aprob|goedgekeurd"
)

OpenHours = Callable[[int, int], np.ndarray]
"""A person's hours over a range of slots, were it not for their own leave."""


class Leave:
    """Requests that were denied or cancelled are for nobody. `taken` are names already in use."""

    def __init__(self, table: Table, slots: TimeSlots, taken: set[str]) -> None:
        self.table, self._slots = table, slots
        self.spans = slots.spans(table, "from", "to", single=True)
        self.spans[self._ends_at_midnight(), 1] -= 1
        self._status = [text.casefold() for text in table["status"]]
        self._counts = np.array([not _NOT_TAKEN.search(text) for text in self._status], dtype=bool)
        self._naming: dict[str, list[int]] = defaultdict(list)
        for row in np.flatnonzero(self._counts).tolist():
            key = name_key(table["person"][row])
            self._naming[EVERYONE if key == ALL and key not in taken else key].append(row)
        self._begins, self._ends = self._times("from"), self._times("to")
        self._totalled = table.filled("days") | table.filled("total_hours")
        timed = ~np.isnan(self._begins) | ~np.isnan(self._ends)
        self.whole_days = ~(table.filled("hours") | self._totalled | timed)
        """[row]: it takes all of every day that it names."""
        if slots.calendar.unit is None:
            rule = "needs a `unit` in the calendar"
            raise_any(table.faults(table.filled("hours"), "hours", f"is a day's, so it {rule}"))
            raise_any(table.faults(table.filled("days"), "days", rule))
        backwards = (np.diff(self.spans)[:, 0] == 1) & (self._ends < self._begins)
        raise_any(table.faults(backwards, "to", "is before `from`"))

    def _ends_at_midnight(self) -> np.ndarray:
        """[row]: `to` has a zone, so it is an instant and not a date, and its day has not begun."""
        zoned = np.array([bool(_ZONED.search(text)) for text in self.table.raw.column("to")], bool)
        return zoned & (self.table.times_of_day("to") == 0) & (np.diff(self.spans)[:, 0] > 1)

    def _times(self, column: str) -> np.ndarray:
        """Midnight is how a spreadsheet writes a date with no time."""
        times = self.table.times_of_day(column)
        return np.where(times > 0, times, np.nan)

    def rows_for(self, *names: str) -> list[int]:
        """The rows for a person or an office of these names, or for everyone."""
        keys = {EVERYONE, *(name_key(name) for name in names if name)}
        return sorted(row for key in keys for row in self._naming.get(key, ()))

    def hours_off(
        self, row: int, first: int, end: int, days: float, usual: OpenHours, full_day: float = 0.0
    ) -> np.ndarray:
        """[slot in first..end]: what a request for less than whole days takes.

        `days` are the working days in one slot. Of several limits in a row, the tightest holds.
        `full_day` is the hours of a day of leave, for a part-timer whose days are not known.
        """
        begin, stop = np.clip(self.spans[row], *self._slots.reach).astype(int).tolist()
        held = usual(begin, stop)
        off = np.fmin(held, self.table["hours"][row] * days)
        if off.size and not (np.isnan(self._begins[row]) and np.isnan(self._ends[row])):
            off = np.minimum(off, self._by_the_clock(row, held))
        if self._totalled[row] and off.any():
            days_off = days * (off[held > 0] / held[held > 0]).sum()
            if full_day and self.table["days"][row] % 1 == 0:
                days_off = min(days_off, off.sum() / full_day)
            shares = self.table["days"][row] / days_off, self.table["total_hours"][row] / off.sum()
            off = off * np.nanmin([*shares, 1.0])
        taken = np.zeros(end - first)
        taken[within((begin, stop), first, end)] = off[within((first, end), begin, stop)]
        return taken

    def _by_the_clock(self, row: int, held: np.ndarray) -> np.ndarray:
        begins, ends = self._begins[row], self._ends[row]
        if held.size == 1 and ends > begins:
            return np.array([ends - begins])
        opens, closes = np.full(held.size, DAY_BEGINS), np.full(held.size, DAY_ENDS)
        opens[0], closes[-1] = np.fmax(begins, DAY_BEGINS), np.fmin(ends, DAY_ENDS)
        return held * np.maximum(closes - opens, 0.0) / (DAY_ENDS - DAY_BEGINS)

    def remarks(self, day_hours: float) -> Iterator[str]:
        """Requests that were left out, and those that may not mean what was meant."""
        table = self.table
        if left_out := int((~self._counts).sum()):
            yield f"{count(left_out, 'denied or cancelled request')} for leave left out"
        rows = np.flatnonzero(self._counts).tolist()
        if odd := {table["status"][r]: 0 for r in rows if not _TAKEN.search(self._status[r])}:
            yield WarningNote(f"leave with the status {some(odd)} counts as taken")
        # A longer day than the firm's is no sign of a missing date.
        asked = np.fmax(table["days"], table["total_hours"] / (1.5 * day_hours))
        held = np.diff(self.spans)[:, 0] * self._slots.days_held(7)
        if (over := np.flatnonzero(self._counts & (asked > held))).size:
            yield WarningNote(
                f"leave is longer than its dates hold in {count(over.size, 'row')}, and is cut to "
                f"them; the first is {table.place(over[0])}"
            )
