"""Money by month: its table, and the geometry of its fan chart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from consultplan.exhibits import Listing
from consultplan.firm.time.calendar import ONE_MONTH, Calendar
from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.report.tables import quantile
from consultplan.weekly.briefing.tables import listing
from consultplan.weekly.briefing.words import DateWords, about, spread
from consultplan.wording import count, percent

_FEW_DAYS = np.timedelta64(3, "D")
"""A month that lacks no more than a long weekend counts as whole."""
_MOST_LABELS = 8


@dataclass(frozen=True)
class FanChart:
    """Points are for an SVG of 100 by 100 that is stretched; labels are text beside it."""

    outer: str
    """Blank, as `inner` is, if every future is the same."""
    inner: str
    mean: str
    signed: str
    pay: str
    """Blank without cost rates."""
    levels: Sequence[tuple[float, str]]
    """Each grid line's distance from the top, and its label."""
    months: Sequence[tuple[float, str]]


def month_names(months: pd.DataFrame, words: DateWords) -> list[str]:
    """A month that the calendar cuts short says how many working days it has."""
    names = [words.month(str(label)) for label in months["month"]]
    for cut in np.flatnonzero(~_is_whole(months, words.calendar)).tolist():
        names[cut] += f" ({count(int(months['working_days'].iloc[cut]), 'day')})"
    return names


def revenue_by_month(months: pd.DataFrame, words: DateWords) -> dict[str, float]:
    """Means for bars. The stub of a last month is left out: it would look like a slump."""
    if len(months) > 2 and not _is_whole(months, words.calendar)[-1]:
        months = months.iloc[:-1]
    rows = zip(month_names(months, words), months["revenue"], strict=True)
    return dict(rows) if len(months) > 1 and months["revenue"].any() else {}


def _is_whole(months: pd.DataFrame, calendar: Calendar) -> np.ndarray:
    if not calendar.start:
        return np.ones(len(months), dtype=bool)
    month = np.array(months["month"].tolist(), "datetime64[M]")
    first, end = calendar.first_day([0, calendar.periods])
    return (first - month <= _FEW_DAYS) & (month + ONE_MONTH - end <= _FEW_DAYS)


def money_table(months: pd.DataFrame, words: DateWords) -> Listing:
    """Means, with the range of revenue and of margin."""
    rows = [
        {
            "Month": name,
            "Revenue": about(row.revenue),
            "Likely range": spread(row.revenue_p10, row.revenue_p90),
            "From deals": about(row.revenue_pipeline) if row.revenue_pipeline >= 0.5 else "",
            "Time on projects": "" if pd.isna(row.utilisation) else percent(row.utilisation),
            "Pay": about(row.pay),
            "Margin": about(row.margin),
            "Range of margin": spread(row.margin_p10, row.margin_p90),
        }
        for name, row in zip(month_names(months, words), months.itertuples(), strict=True)
    ]
    numbers = ("Revenue", "Likely range", "From deals", "Time on projects")
    return listing(rows, numbers, ("Pay", "Margin", "Range of margin"))


def fan_chart(forecast: Forecast, months: pd.DataFrame, words: DateWords) -> FanChart | None:
    """None where there is one month, or no revenue."""
    # Part of a month would look like a slump, so it is drawn only for want of whole ones.
    drawn = _is_whole(months, words.calendar)
    drawn |= drawn.sum() < 2
    months, revenue = months[drawn], forecast.outcomes.months.revenue[drawn]
    low, lower, upper, high = quantile(revenue, (0.1, 0.25, 0.75, 0.9)).T
    if len(months) < 2 or max(high.max(), months["revenue"].max()) <= 0:
        return None
    # Pay takes no part in the scale, which would hint at it where it is not shown.
    step = _round_step(max(high.max(), months["revenue"].max()) / 6)
    top = step * math.ceil(max(high.max(), months["revenue"].max()) / step)
    across = np.linspace(0, 100, len(months))

    def points(values: np.ndarray | pd.Series) -> list[str]:
        return [f"{x:.1f},{100 - 100 * y / top:.1f}" for x, y in zip(across, values, strict=True)]

    names = [words.month(str(label)) for label in months["month"]]
    names = [name[:3] if words.calendar.start else name.split()[-1] for name in names]
    stride = math.ceil(len(names) / _MOST_LABELS)
    varies = points(low) != points(high)
    return FanChart(
        outer=" ".join(points(high) + points(low)[::-1]) * varies,
        inner=" ".join(points(upper) + points(lower)[::-1]) * varies,
        mean=" ".join(points(months["revenue"])),
        signed=" ".join(points(months["revenue_signed"])) * bool(months["revenue_pipeline"].any()),
        pay=" ".join(points(months["pay"].clip(upper=top))) if forecast.knows_pay else "",
        levels=[(100 - 100 * y / top, about(y)) for y in np.arange(0, top + step / 2, step)],
        months=list(zip(across.tolist(), names, strict=True))[::stride],
    )


def _round_step(least: float) -> float:
    power = 10 ** math.floor(math.log10(max(least, 1)))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
