"""Bookings that no longer fit, because of leave, a leaver or sheer hours."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import Fault
from consultplan.firm.staff.people import People
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.work.bookings import Bookings
from consultplan.intake.table import Table
from consultplan.wording import amount, count, some

# Hours of excess that are float dust, from spreading a booking over its days.
TOLERANCE = 1e-6
# A share of the room that is only rounding, as in three thirds of 40 written as 13.34.
ROUNDING = 0.0025
MOST_NAMED = 20  # Warnings for single bookings, past which one line counts the rest.


@dataclass(frozen=True)
class Collisions:
    """For each booking entry, the tighter of two squeezes: its period's, or its own days'."""

    bookings: Bookings
    booked: np.ndarray
    room: np.ndarray
    slots: np.ndarray
    """[entry, 2]: the first and end slot of the time in question."""

    @property
    def over(self) -> np.ndarray:
        """[entry]: more hours are booked than there is room for."""
        return self.booked > self.room + TOLERANCE

    def trimmed(self) -> Bookings:
        """The bookings, cut in proportion until they fit."""
        kept = np.where(self.over, self.room / self.booked, 1.0)
        bookings = replace(
            self.bookings, hours=self.bookings.hours * kept, work=self.bookings.work * kept
        )
        return bookings[kept > 0]

    def faults(self, table: Table, attendance: Attendance) -> Iterator[Fault]:
        """A fault for each row that does not fit, with its cause and a way out."""
        for row, misfit, way_out in self._misfits(attendance):
            advice = f"Move or shorten the booking, give it to a colleague, or {way_out}"
            yield table.fault(row, "person", f"{misfit}. {advice}")

    def warnings(self, table: Table, attendance: Attendance) -> Iterator[str]:
        """The same, for bookings that are cut."""
        misfits = list(self._misfits(attendance))
        for row, misfit, _ in misfits[:MOST_NAMED]:
            booking = f"the booking on {table['project'][row]} at {table.place(row)}"
            yield f"{table['person'][row]} {misfit}, so {booking} is cut to fit"
        if rest := [row for row, _, _ in misfits[MOST_NAMED:]]:
            people = some(dict.fromkeys(table["person"][rest]))
            yield f"{count(len(rest), 'further booking')} cut to fit, for {people}"

    def _misfits(self, attendance: Attendance) -> Iterator[tuple[int, str, str]]:
        """Each row that is over by more than rounding, what is wrong, and a way out."""
        entries_of = defaultdict(list)
        for entry in np.flatnonzero(
            self.over & (self.booked > self.room * (1 + ROUNDING))
        ).tolist():
            entries_of[self.bookings.row[entry]].append(entry)
        for row, (entry, *later) in entries_of.items():
            when = attendance.calendar.phrase(self.bookings.period[entry])
            cause, way_out = _cause(attendance, self.bookings.person[entry], *self.slots[entry])
            more = f", and is over in {len(later)} more" if later else ""
            booked, room = amount(self.booked[entry]), amount(self.room[entry])
            misfit = f"is booked for {booked} hours in {when} but has {room} then{cause}{more}"
            yield row, misfit, way_out


def find_collisions(
    table: Table, bookings: Bookings, attendance: Attendance, people: People
) -> Collisions:
    """Weigh each booking against its period's capacity, and against the days that it names."""
    cell = bookings.person, bookings.period
    booked, room = bookings.hours_by_person(people)[cell], people.capacity[cell]
    slots = np.searchsorted(attendance.slot_period, bookings.period[:, None] + np.arange(2))
    spans, ranged = attendance.spans(table, "from", "to"), table.filled("from")[bookings.row]
    for person in np.unique(bookings.person[ranged]).tolist():
        gross, present = attendance.by_slot(person)
        for entry in np.flatnonzero(ranged & (bookings.person == person)).tolist():
            first, end = np.clip(spans[bookings.row[entry]], *slots[entry]).astype(int)
            there, hours = present[first:end].sum(), bookings.hours[entry]
            if there < gross[first:end].sum() and there / hours < room[entry] / booked[entry]:
                booked[entry], room[entry], slots[entry] = hours, there, (first, end)
    return Collisions(bookings, booked, room, slots)


def _cause(attendance: Attendance, person: int, first: int, end: int) -> tuple[str, str]:
    joins, leaves = attendance.employed[person]
    if leaves < end:
        return f", as a leaver ({attendance.people.place(person)})", "put their `end` later"
    if joins > first:
        return f", as a joiner ({attendance.people.place(person)})", "put their `start` earlier"
    for row in attendance.leave_rows[person]:
        if attendance.absent[row, 0] < end and attendance.absent[row, 1] > first:
            return f", owing to leave ({attendance.leave.place(row)})", "move the leave"
    return "", "raise their hours or `max_utilisation`"
