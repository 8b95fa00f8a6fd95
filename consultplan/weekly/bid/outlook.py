"""Every open deal's earliest start and margin gained, as `bid` finds them, for the briefing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from consultplan.forecast.report.findings import Forecast
from consultplan.solver import Run
from consultplan.weekly.bid.input.lookahead import look_ahead
from consultplan.weekly.bid.input.problem import NO_HOURS
from consultplan.weekly.bid.input.prospect import Prospect
from consultplan.weekly.bid.settings import FUTURES
from consultplan.weekly.bid.spec import DEALS
from consultplan.weekly.bid.weighing.room import RoomForDeals
from consultplan.weekly.bid.weighing.starts import TriedStart, reason, try_starts
from consultplan.weekly.bid.weighing.worth import weigh


def deal_outlook(forecast: Forecast, run: Run) -> pd.DataFrame:
    """The `DEALS` table, in the order of `projects`. Raises `OutOfTime` if time runs out."""
    firm, rows = forecast.problem.firm, dict[int, dict[str, Any]]()
    is_open = np.flatnonzero(firm.projects.open)
    booked = np.isin(is_open, firm.bookings.project)
    # A deal's own bookings are released, so each that has some needs a firm of its own.
    groups = [(None, is_open[~booked].tolist()), *((j, [j]) for j in is_open[booked].tolist())]
    for released, projects in groups:
        if projects:
            ahead = look_ahead(firm, forecast.settings, released)
            rows |= _rows([Prospect(ahead, project) for project in projects], run)
    return pd.DataFrame([rows[j] for j in sorted(rows)], columns=list(DEALS.columns))


def _rows(deals: Sequence[Prospect], run: Run) -> dict[int, dict[str, Any]]:
    rows: dict[int, dict[str, Any]] = {
        deal.project: {
            "project": deal.name,
            "win_probability": deal.firm.projects.win_probability[deal.project],
            "fee": deal.fee,
            "earliest_start": None,
            "in_window": False,
            "reason": f"it {NO_HOURS}",
        }
        for deal in deals
    }
    if not (deals := [deal for deal in deals if len(deal.demand)]):
        return rows
    run.progress("Trying each deal's starts")
    room = RoomForDeals(deals)
    tried = [_up_to_the_earliest(deal, room, run) for deal in deals]
    weighed = [starts[-1] if starts[-1].is_ours else starts[0] for starts in tried]
    for starts, start, worth in zip(tried, weighed, weigh(weighed, FUTURES, run), strict=True):
        rows[start.deal.project] |= {
            "asked_start": starts[0].label,
            "earliest_start": start.label if start.is_ours else None,
            "in_window": start.is_ours and start.in_window,
            "hours_short": starts[0].fit.hours_short,
            "reason": reason(starts),
            **worth.margin,
        }
    return rows


def _up_to_the_earliest(deal: Prospect, room: RoomForDeals, run: Run) -> list[TriedStart]:
    tried = []
    for start in try_starts(deal, room, run):
        tried.append(start)
        if start.is_ours:
            break
    return tried
