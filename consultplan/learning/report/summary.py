"""What `learn` found, in a manager's words."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from consultplan.exhibits import Curves, Exhibit, Listing
from consultplan.firm.estimates.doubts import THIN
from consultplan.notes import WarningNote
from consultplan.wording import count, percent

_NAMES = {
    "tasks": "Single tasks",
    "projects": "Totals of projects",
    "months": "Totals of months",
    "work left": "Work left on open tasks",
}
_LEAST_MISS = 0.1  # A range that holds 7 in 10 is still of use.


def headline(figures: Mapping[str, Any]) -> str:
    """How estimates run and, if that could be tested, how often the ranges held."""
    run = (
        f"Over {count(figures['tasks'], 'piece')} of finished work, the hours came to "
        f"{percent(figures['ratio_total'])} of the estimates; 8 in 10 took "
        f"{figures['ratio_p10']:.2f} to {figures['ratio_p90']:.2f} times their own."
    )
    if not figures["tasks_tested"]:
        return f"{run} Ranges can be tested only on work begun after {THIN} were finished."
    return (
        f"{run} Ranges learnt from earlier work, meant to hold 80%, held for "
        f"{percent(figures['tasks_held_80'])} of {figures['tasks_tested']:,} later ones."
    )


def exhibits(tables: Mapping[str, pd.DataFrame]) -> list[Exhibit]:
    """Ratios by size and skill, and the back-test."""
    sizes, skills = (tables["ratios"][tables["ratios"]["by"] == by] for by in ("size", "skill"))
    shown: list[Exhibit] = [_ratios("size", "Estimate", sizes)]
    if len(sizes) > 1:
        middle = {"Half took less": sizes["ratio_p50"].tolist()}
        band = {"8 in 10": (sizes["ratio_p10"].tolist(), sizes["ratio_p90"].tolist())}
        labels = sizes["group"].tolist()
        title = "Hours taken for each hour estimated"
        shown.append(Curves(title, labels, middle, "Estimate", "Actual ÷ estimate", band))
    if len(skills):
        shown.append(_ratios("skill", "Skill", skills))
    return shown + ([_back_test(tables["backtest"])] if len(tables["backtest"]) else [])


def _ratios(by: str, heading: str, rows: pd.DataFrame) -> Listing:
    ends = zip(rows["ratio_p10"], rows["ratio_p90"], strict=True)
    frame = {
        heading: rows["group"],
        "Finished": rows["tasks"],
        "Usually took": [f"{ratio:.2f}×" for ratio in rows["ratio_p50"]],
        "8 in 10 took": [f"{low:.2f} to {high:.2f}×" for low, high in ends],
        "In all": [f"{ratio:.2f}×" for ratio in rows["actual_hours"] / rows["estimate_hours"]],
        "Overran": rows["share_over"],
    }
    formats = dict.fromkeys(frame.keys() - {heading}, "") | {"Finished": ",d", "Overran": ".0%"}
    return Listing(f"Against the estimate, by {by}", pd.DataFrame(frame), formats)


def _back_test(rows: pd.DataFrame) -> Listing:
    gain = rows["pinball_loss"] / rows["rival_pinball_loss"].where(lambda loss: loss > 0) - 1
    frame = {
        "Forecast": rows["forecast"].map(_NAMES),
        "Cases": rows["cases"],
        "Held": rows["held_80"],
        "Took more": rows["above"],
        "Error": gain,
        "Against": rows["rival"],
    }
    formats = {"Cases": ",d", "Held": ".0%", "Took more": ".0%", "Error": "+.0%"}
    return Listing("Tested on the past: ranges should hold 80%", pd.DataFrame(frame), formats)


def misses(rows: pd.DataFrame) -> Iterator[str]:
    """A warning for each kind of range that held too seldom for chance to explain it."""
    for row in rows.itertuples():
        if 0.8 - row.held_80 > max(_LEAST_MISS, 2 * (0.8 * 0.2 / row.cases) ** 0.5):
            yield WarningNote(
                f"ranges of {_NAMES[row.forecast].lower()} held only {percent(row.held_80)} of the "
                "time here, so read them as too narrow; --scale-spread widens them"
            )
