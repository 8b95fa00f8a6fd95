"""What the firm's tables say, by name and type, before any demand is laid on the calendar."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from consultplan.firm.staff.people import STAFF_NEEDS as STAFF_NEEDS
from consultplan.firm.staff.people import efficiency_by_skill
from consultplan.firm.staff.rules import RULE_NEEDS as RULE_NEEDS
from consultplan.firm.staff.rules import rule_mask
from consultplan.firm.time.attendance import Attendance
from consultplan.firm.time.calendar import Calendar
from consultplan.firm.work.links import Links, read_links
from consultplan.firm.work.projects import ProjectTerms
from consultplan.intake.table import Tables


@dataclass(frozen=True)
class FirmFacts:
    """The part of a `Firm` that needs neither demand nor hours.

    Each fact is worked out when it is first asked for, from the columns that the command named
    in its `Need`s. So a bad cell stops only the commands that use it, and asking for a fact
    that was not read is a `KeyError`, never a blank.
    """

    tables: Tables = field(repr=False)
    """For a model's own tables and columns."""
    calendar: Calendar
    numbering: Calendar | None = field(default=None, kw_only=True)
    """The calendar that period numbers in the tables count in, if it is another one."""

    @property
    def person_names(self) -> tuple[str, ...]:
        """In the order of every array by person."""
        return self.tables.names("people")

    @property
    def project_names(self) -> tuple[str, ...]:
        """In the order of every array by project."""
        return self.tables.names("projects")

    @property
    def skill_names(self) -> tuple[str, ...]:
        """Every skill that the tables name, even where demand makes everyone one pool."""
        return self.tables.names("skills")

    @cached_property
    def abilities(self) -> np.ndarray | None:
        """[person, named skill]: efficiency, or 0. None where everyone can do everything."""
        return efficiency_by_skill(self.tables)

    @cached_property
    def barred(self) -> np.ndarray:
        """[person, project, named skill]: a `never` rule holds. From `RULE_NEEDS`.

        A last column, which index -1 finds, is for work that names no skill.
        """
        return rule_mask(self.tables, "never", np.append(np.arange(len(self.skill_names)), -1))

    @cached_property
    def attendance(self) -> Attendance:
        """Who is at work when."""
        return Attendance(self.tables, self.calendar, self.numbering)

    @property
    def terms(self) -> ProjectTerms:
        """Each project's chance, revenue, due date and late cost."""
        return ProjectTerms(self.tables)

    @cached_property
    def links(self) -> Links:
        """Which projects wait for, or exclude, which others."""
        return read_links(self.tables)
