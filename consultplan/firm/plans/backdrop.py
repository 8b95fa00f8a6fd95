"""What a schedule for staff needs to know of the firm, beside the plan's own tables."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.time.calendar import Calendar


class ProjectLabel(NamedTuple):
    """What staff are told of a project."""

    client: str
    lead: str
    unsigned: bool


@dataclass(frozen=True)
class Backdrop:
    """It holds no money, no chance of winning and no reason for an absence, so none can leak."""

    calendar: Calendar
    people: tuple[str, ...]
    projects: dict[str, ProjectLabel]
    away: np.ndarray
    """[person, slot]: hours lost to leave, to holidays, or to not being employed."""
    present: np.ndarray
    """[person, slot]: they are in for some of it."""
    slot_period: np.ndarray
    gone: frozenset[str]
    """Those who left before the calendar begins."""

    @classmethod
    def of(cls, firm: Firm) -> "Backdrop":
        """Those facts of this firm, under its what-ifs."""
        attendance, projects, people = firm.attendance, firm.projects, firm.people.names
        away = np.zeros((len(people), attendance.slot_period.size))
        present = np.zeros(away.shape, dtype=bool)
        for person in range(len(people)):
            gross, there = attendance.by_slot(person)
            away[person], present[person] = gross - there, there > 0
        labels = map(
            ProjectLabel,
            projects.terms.text("client"),
            [(*people, "")[lead] for lead in projects.lead],
            (projects.unsigned | projects.open).tolist(),
        )
        labelled = dict(zip(projects.names, labels, strict=True))
        gone = frozenset(people[p] for p in np.flatnonzero(attendance.employed[:, 1] <= 0))
        slots = attendance.slot_period
        return cls(firm.calendar, people, labelled, away.round(4), present, slots, gone)
