"""The result of `bid`: its figures and tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from consultplan.notes import WarningNote
from consultplan.result import Result
from consultplan.weekly.bid.choice import BidChoice, WeighedStart
from consultplan.weekly.bid.report.summary import exhibits, headline
from consultplan.weekly.bid.spec import SPEC
from consultplan.weekly.bid.team import DealTeam, is_full
from consultplan.weekly.bid.weighing.starts import reason, telling_start
from consultplan.wording import amount

_AT_BEST = (
    *("margin_gained", "margin_gained_p10", "margin_gained_p90", "lowest_fee"),
    *("hours_short", "outside_cost", "hours_moved", "signed_delay_days"),
)


def build_result(choice: BidChoice, team: DealTeam | None) -> Result:
    """With no start that could be offered, the figures of `best_start` are null."""
    tried = [each.start for each in choice.starts]
    deal, earliest = tried[0].deal, choice.earliest
    best = _row(choice.best) if choice.best else {}
    people = team.table.groupby("person", sort=False)["hours"].sum() if team else pd.Series()
    figures = {
        "deal": deal.name,
        "decision": choice.decision,
        "earliest_start": earliest and earliest.start.label,
        "reason": reason(tried) or None,
        "lacking": telling_start(tried).lacking,
        "best_start": best.get("start"),
        **{key: best.get(key, np.nan) for key in _AT_BEST},
        "margin_at_earliest_start": earliest and earliest.worth.margin["margin_gained"],
        "full_cost": best["lowest_fee"] + team.salaries if team else np.nan,
        "fee": deal.fee,
        "hours": deal.demand.size.mean.sum(),
        "team": list(people.sort_values(ascending=False, kind="stable").index),
    }
    nobody = pd.DataFrame(columns=list(SPEC.outputs[1].columns))
    tables = {
        "starts": pd.DataFrame(map(_row, choice.starts)),
        "team": team.table if team else nobody,
    }
    words, shown = headline(choice, figures), exhibits(choice, figures, tables)
    notes = list(_doubts(choice.best, team))
    return Result(SPEC, "feasible", words, figures, tables, shown, notes, engine="highs")


def _row(each: WeighedStart) -> dict[str, Any]:
    start = each.start
    return {
        "start": start.label,
        "period": start.period + 1,
        "hours_short": start.fit.hours_short,
        "outside_cost": start.outside_cost,
        "hours_moved": start.fit.moved,
        "signed_delay_days": each.signed_delay,
        **each.worth.margin,
        "lowest_fee": each.worth.lowest_fee,
        "late_cost": each.worth.late_cost.mean(),
        "in_window": start.in_window,
        "lacking": "; ".join(start.lacking),
        "broken_link": start.broken_link,
    }


def _doubts(best: WeighedStart | None, team: DealTeam | None) -> Iterator[str]:
    if best and team and not is_full(team, best.start):
        yield WarningNote(
            f"with this team {amount(team.open_hours)} more hours stay open, where "
            f"{amount(best.start.fit.hours_short)} are short: assign-staff also keeps leads and "
            "team rules, and a larger --effort may find a fuller team"
        )
