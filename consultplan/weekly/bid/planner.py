"""Solve bid: try every start, weigh each, choose one, and field its team."""

import numpy as np

from consultplan.firm.plans.allocations import previous_hours
from consultplan.firm.time.today import day_of, read_clock
from consultplan.result import Result
from consultplan.solver import Run
from consultplan.weekly.bid.choice import WeighedStart, choose
from consultplan.weekly.bid.input.problem import Problem
from consultplan.weekly.bid.report.result import build_result
from consultplan.weekly.bid.settings import Settings
from consultplan.weekly.bid.team import field_team, steady_plan
from consultplan.weekly.bid.weighing.room import RoomForDeals
from consultplan.weekly.bid.weighing.starts import TriedStart, try_starts
from consultplan.weekly.bid.weighing.worth import signed_delays, weigh

_STAFFING_SHARE = 0.3  # of the time left, for the plan without the deal


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Raises `OutOfTime` if the time limit passes before every start is weighed."""
    deal, run = problem.deal, run or Run.start(settings)
    plan = steady_plan(deal.ahead, run.share(_STAFFING_SHARE))
    run.progress("Trying each start")
    room = RoomForDeals([deal], previous_hours(deal.firm, plan, "assignments"))
    tried = list(try_starts(deal, room, run))
    weighed = weigh(tried, settings.scenarios, run), signed_delays(tried, run).tolist()
    choice = choose([WeighedStart(*parts) for parts in zip(tried, *weighed, strict=True)])
    team = field_team(choice.best.start, plan, run.share(0.9)) if choice.best else None
    if choice.best and _has_begun(choice.best.start, settings):
        run.note(
            f"the {deal.firm.calendar.noun} of the best start has begun, and is counted whole; "
            "`starts.csv` has the next start too"
        )
    return build_result(choice, team)


def _has_begun(start: TriedStart, settings: Settings) -> bool:
    """`--today` may fall inside the first period, whose past days nobody can still work."""
    firm = start.deal.firm
    if start.period or not (settings.today and firm.calendar.start):
        return False
    today = day_of(firm.source, read_clock(firm.source, settings.today))
    return today is not None and bool(today > np.datetime64(start.label))
