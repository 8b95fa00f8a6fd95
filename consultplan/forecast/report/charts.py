"""The forecast's charts: money as fans, and each project against its due date and its budget."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from consultplan.exhibits import Curves, Exhibit, Ranges
from consultplan.firm.time.calendar import ONE_MONTH
from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.report.tables import quantile

_BANDS = {"8 futures in 10": (0.1, 0.9), "half of the futures": (0.25, 0.75)}


def charts(forecast: Forecast, tables: Mapping[str, pd.DataFrame]) -> dict[str, list[Exhibit]]:
    """By the table that they go with."""
    return {
        "months": list(_fans(forecast)),
        "finishes": list(_finishes(forecast)),
        "burn": list(_burn(tables["projects"])),
    }


def _fans(forecast: Forecast) -> Iterator[Curves]:
    """A month that the calendar cuts short is left off, as it would look like a collapse."""
    timeline, figures = forecast.problem.timeline, forecast.by_month()
    shown = _whole_months(forecast)
    months = np.array(timeline.months)[shown].tolist()
    for name in ("revenue", "margin") if forecast.knows_pay else ("revenue",):
        values = figures[name][shown]
        lines = {"mean": values.mean(axis=1).tolist()}
        if name == "revenue" and figures["revenue_pipeline"].any():
            lines["signed work alone"] = figures["revenue_signed"][shown].mean(axis=1).tolist()
        bands = {
            words: (quantile(values, low).tolist(), quantile(values, high).tolist())
            for words, (low, high) in _BANDS.items()
        }
        title = f"{name.capitalize()} by {'month' if shown.all() else 'whole month'}"
        yield Curves(
            title, months, lines, "", name.capitalize(), bands, fan=True, costs=name == "margin"
        )


def _whole_months(forecast: Forecast) -> np.ndarray:
    timeline, attendance = forecast.problem.timeline, forecast.problem.firm.attendance
    if not timeline.calendar.start:
        return np.ones(len(timeline.months), dtype=bool)
    months = np.array(timeline.months, dtype="datetime64[M]")
    first, end = (
        (month.astype("datetime64[D]") - timeline.calendar.first_day(0)).astype(int)
        for month in (months, months + ONE_MONTH)
    )
    inside = np.diff(timeline.days_before(timeline.month_edges))
    whole = inside >= 0.9 * attendance.firm_days(first, end)
    return whole if whole.sum() > 1 else np.ones(whole.size, dtype=bool)


def _finishes(forecast: Forecast) -> Iterator[Ranges]:
    problem, timeline = forecast.problem, forecast.problem.timeline
    days = np.reshape([quantile(won["finish"], [0.15, 0.5, 0.85]) for won in forecast.won], (-1, 3))
    shown = np.flatnonzero(np.isfinite(days).all(axis=1))
    if not shown.size:
        return
    shown = shown[np.argsort(days[shown, 1], kind="stable")]
    due, (low, middle, high) = problem.due_day[shown], days[shown].T
    first, last = np.nanmin([*low, *due]), np.nanmax([*high, *due])
    places = np.unique(np.linspace(first, last, 7).round()).tolist()
    yield Ranges(
        "Finish dates against due dates",
        [problem.firm.projects.names[project] for project in shown],
        *(low.tolist(), middle.tolist(), high.tolist(), due.tolist()),
        legend=("7 futures in 10", "even odds", "due"),
        ticks={place: timeline.date(place) or f"{place + 1:.0f}" for place in places},
    )


def _burn(projects: pd.DataFrame) -> Iterator[Ranges]:
    rows = projects[(projects["budget"] > 0) & (projects["burn_p90"] > projects["burn_to_date"])]
    if not len(rows):
        return
    shares = rows[["burn_p10", "burn_p50", "burn_p90", "burn_to_date"]].div(rows["budget"], axis=0)
    shares = shares.sort_values("burn_p50", ascending=False, kind="stable")
    yield Ranges(
        "Burn at the end, as a share of the budget or fee",
        rows["project"][shares.index].tolist(),
        shares["burn_p10"].tolist(),
        shares["burn_p50"].tolist(),
        shares["burn_p90"].tolist(),
        [1.0] * len(rows),
        legend=("8 futures in 10", "even odds", "budget", "burnt so far"),
        so_far=shares["burn_to_date"].tolist(),
    )
