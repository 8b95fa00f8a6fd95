"""The rules of a plan: those on teams, and those that only `steady` has."""

from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Bools, Floats
from consultplan.assignment.settings import Settings
from consultplan.firm.firm import Firm

FINEST_STEP = 1e-4
"""Without `round_to`, steady hours are multiples of this, as a saved plan's are."""


@dataclass(frozen=True)
class TeamRules:
    """Limits on how work is split up in a period. Each default means no limit."""

    min_booking: float = 0.0
    max_projects_per_person: float = np.inf
    max_people_per_demand: float = np.inf

    @property
    def in_force(self) -> list[str]:
        """The names of the rules that are set."""
        return [rule for rule, limit in vars(self).items() if limit != getattr(TeamRules, rule)]


@dataclass(frozen=True)
class SteadyRules:
    """Rounding, absences and the other terms on which whole roles are held."""

    step: float
    placement_hours: float  # 0 unless a shortfall is allowed
    same_team: Bools  # [project]
    briefly_lost: Floats  # [person, period]: capacity lost to absences that need no stand-in
    away: Bools  # [person, period]: on a longer absence for some of it, or gone

    @property
    def forgiven(self) -> float:
        """Less than this, left open on a role in a period or on a total, is no shortfall."""
        return max(self.step - DUST, DUST)


def read_steady_rules(firm: Firm, settings: Settings) -> SteadyRules:
    """Days on which the whole firm is closed are no absence, as no work is dated on them."""
    attendance, shape = firm.attendance, firm.people.capacity.shape
    slots = np.arange(attendance.slot_period.size)
    is_open = attendance.firm_days(slots, slots + 1) > 0
    brief, long = np.zeros(shape), np.zeros(shape)
    for person in range(shape[0]):
        gross, present = attendance.by_slot(person)
        missed = (gross - present) * is_open * (slots >= attendance.employed[person, 0])
        if missed.any():
            short = attendance.absence_days(person) <= settings.stand_in_after
            short &= settings.stand_in_after > 0
            brief[person] = np.bincount(attendance.slot_period, missed * short)
            long[person] = np.bincount(attendance.slot_period, missed * ~short)
    brief *= firm.people.scale * attendance.by_period("max_utilisation")
    return SteadyRules(
        step=max(settings.round_to, FINEST_STEP),
        placement_hours=settings.placement_hours * settings.allow_shortfall,
        same_team=firm.projects.same_team,
        briefly_lost=brief.round(9),
        away=long > NOISE,
    )
