"""The checked input of a forecast."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.reading import read_firm
from consultplan.firm.work.deadlines import DUE_NEED
from consultplan.forecast.input.billing import Billing, read_billing
from consultplan.forecast.input.seats import Seating, read_seats
from consultplan.forecast.input.staffed import plan_term, read_staffed
from consultplan.forecast.input.timeline import ReplayTimeline, read_timeline
from consultplan.forecast.input.timetable import ProjectTimes, read_timetable
from consultplan.forecast.input.workforce import Workforce, read_workforce
from consultplan.forecast.input.workload import WorkQueues, read_workload
from consultplan.forecast.settings import Settings
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.settings import flag_of

NEEDS = (
    Need("people", ("cost_rate",)),
    Need("skills", ("bill_rate", "external_rate")),
    Need("projects", ("revenue", "billing", "slip", "overrun")),
    DUE_NEED,
)
_SHAPE_THE_TEAMS = ("people.target_utilisation", "projects.lead", "projects.same_team")


@dataclass(frozen=True)
class Problem:
    """The firm under one staffed plan. `variants` makes changed copies."""

    firm: Firm
    timeline: ReplayTimeline
    timetable: ProjectTimes
    work: WorkQueues
    workforce: Workforce
    seats: Seating
    billing: Billing
    buy_in: bool
    round_to: float
    """Less than this, left of a queue that was worked on, is rounding and does not carry over."""
    stand_in_after: float

    @property
    def planned_finish(self) -> np.ndarray:
        """[project]: the slot on which it ends if nothing slips or waits; NaN if none is ahead."""
        table = self.timetable
        day = self.timeline.day_in(table.last + table.moved, table.last_offset)
        return np.where(table.last >= 0, day, np.nan)

    @property
    def due_day(self) -> np.ndarray:
        """[project]: the last slot on which it may finish on time, or NaN."""
        table, first_slot = self.timetable, self.firm.attendance.first_slot
        period = np.nan_to_num(table.due).astype(int)
        day = np.minimum(first_slot(period) + table.due_offset, first_slot(period + 1) - 1)
        return np.where(np.isnan(table.due), np.nan, day)

    @property
    def last_able(self) -> np.ndarray:
        """[queue]: the last period in which anybody could work on it, or -1."""
        people, work = self.workforce, self.work
        last = ((people.capacity > 0) * np.arange(1, self.timeline.horizon + 1)).max(axis=1) - 1
        last_able = np.where(self.qualified, last[:, None], -1).max(axis=0, initial=-1)
        bought = self.buy_in & ~np.isnan(self.billing.external[work.kind])
        return np.where(bought, self.timeline.horizon, last_able)

    @property
    def qualified(self) -> np.ndarray:
        """[person, queue]: they have the skill and the grade, and no rule bars them."""
        work = self.work
        barred = self.firm.rules.never[:, work.project, work.kind]
        return (self.workforce.efficiency[:, work.kind] > 0) & ~barred

    def closed_share(self, period: int) -> np.ndarray:
        """[cell]: the share of a rate's hours that holidays take, if it falls in the period."""
        pace = self.work.pace
        return np.maximum(pace - self.timeline.pace[period], 0) / np.where(pace > 0, pace, 1)


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """The firm with the teams of `instance.teams`. Without any, whoever qualifies does the work."""
    firm, plan = read_firm(instance, settings, *NEEDS, keep_links=True), instance.teams
    if plan and not plan.fresh:
        instance.ignore(*_SHAPE_THE_TEAMS)
        for name in sorted(settings.given & {"effort", "gap", "solver"}):
            instance.warn(f"{flag_of(name)} has no effect: {plan.folder} is staffed already")
    staffed, timeline = read_staffed(firm, plan), read_timeline(firm)
    work, stand_in_after = read_workload(firm, staffed), plan_term(plan, "stand_in_after")
    return Problem(
        firm=firm,
        timeline=timeline,
        timetable=read_timetable(firm),
        work=work,
        workforce=read_workforce(firm, timeline, stand_in_after),
        seats=read_seats(firm, work, staffed),
        billing=read_billing(firm, work, settings.buy_in),
        buy_in=settings.buy_in,
        round_to=plan_term(plan, "round_to"),
        stand_in_after=stand_in_after,
    )
