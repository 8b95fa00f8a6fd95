"""Who holds which queue of work, and for how many hours."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from consultplan.firm.firm import Firm
from consultplan.forecast.input.staffed import StaffedHours
from consultplan.forecast.input.workload import WorkQueues
from consultplan.wording import amount, some


@dataclass(frozen=True)
class Seating:
    """A *seat* is a person on a queue, whom the plan or a booking puts there at some time."""

    person: np.ndarray
    queue: np.ndarray
    planned: np.ndarray
    """[seat, planned period]: hours held beyond those booked. They move with the project."""
    booked: np.ndarray
    """[seat, period]: hours booked, which stay on their dates."""
    reserved: csr_array
    """[period × person, project]: all booked hours, whether or not any work meets them."""


def read_seats(firm: Firm, work: WorkQueues, staffed: StaffedHours) -> Seating:
    """Where a role has both totals and rates, its hours are shared between them by size."""
    bookings, people = firm.bookings, len(firm.people)
    booked = StaffedHours(
        bookings.person, bookings.project, bookings.skill, bookings.period, bookings.hours
    )
    parts = [_on_queues(work, rows, people) for rows in (staffed, booked)]
    codes = np.unique(np.concatenate([code for code, _, _ in parts]))
    held, kept = np.zeros((2, codes.size, work.cell.shape[1]))
    for grid, (code, period, hours) in zip((held, kept), parts, strict=True):
        np.add.at(grid, (np.searchsorted(codes, code), period), hours)
    _note_idle_bookings(firm, work)
    reserved = csr_array(
        (bookings.hours, (bookings.period * people + bookings.person, bookings.project)),
        shape=(firm.calendar.periods * people, len(firm.projects)),
    )
    queue, person = np.divmod(codes, max(people, 1))
    return Seating(person, queue, np.maximum(held - kept, 0), kept, reserved)


def _on_queues(work: WorkQueues, rows: StaffedHours, people: int) -> tuple[np.ndarray, ...]:
    """A number for each entry's seat, with its period and hours."""
    queue = np.stack([work.queues(rows.project, rows.kind, rate) for rate in (False, True)])
    sort, entry = np.nonzero(queue >= 0)
    queue, period = queue[sort, entry], rows.period[entry]
    size = work.mean[work.cell[queue, period]] + 1e-12
    share = size / np.bincount(entry, size)[entry]
    return queue * people + rows.person[entry], period, rows.hours[entry] * share


def _note_idle_bookings(firm: Firm, work: WorkQueues) -> None:
    bookings = firm.bookings
    queues = [work.queues(bookings.project, bookings.skill, rate) for rate in (False, True)]
    if (idle := np.maximum(*queues) < 0).any():
        names = some(firm.projects.names[j] for j in np.unique(bookings.project[idle]))
        firm.source.note(
            f"{amount(bookings.hours[idle].sum())} booked hours meet no demand, so they keep "
            f"people from other work and earn nothing: {names}"
        )
