"""The ranges that a plan commits itself to."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.report.tables import quantile

LEVELS = (0.1, 0.5, 0.9)
_SPANS = {"week": (1, 4), "month": (1, 3), "workday": (5, 20), "day": (7, 28)}
"""Periods ahead: one span that is soon settled, and one long enough for luck to show."""


def forecast_rows(forecast: Forecast) -> Iterator[dict[str, Any]]:
    """Rows for the record. A calendar without dates has none, as no timesheet could settle them."""
    firm, periods = forecast.problem.firm, forecast.outcomes.periods
    calendar = firm.calendar
    if not calendar.start:
        return
    made_on = calendar.label(0)
    for measure, values in (("hours", periods.hours), ("revenue", periods.revenue)):
        for span in sorted({min(span, calendar.periods) for span in _SPANS[str(calendar.unit)]}):
            low, middle, high = quantile(values[:span].sum(axis=0), LEVELS).round().tolist()
            figures = {"low": low, "middle": middle, "high": high}
            until = str(calendar.last_day(span - 1))
            yield {"made_on": made_on, "measure": measure, "until": until, **figures}
    for project in np.flatnonzero(firm.projects.signed).tolist():
        slots = quantile(forecast.won[project]["finish"], LEVELS)
        if np.isfinite(slots).all():
            low, middle, high = map(forecast.problem.timeline.date, slots)
            dates = {"low_date": low, "middle_date": middle, "high_date": high}
            name = firm.projects.names[project]
            yield {"made_on": made_on, "measure": "finish", "project": name, **dates}
