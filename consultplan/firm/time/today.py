"""`--today`: the calendar rolled by whole periods, until its first one holds a date."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.time.calendar import Calendar
from consultplan.intake import limits
from consultplan.intake.cells.kinds import When
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError
from consultplan.intake.instance import Instance

NOW = "now"


def read_clock(instance: Instance, today: str) -> str:
    """`now` as the date in the firm's `timezone`, or else this machine's. Other text as it is."""
    if today.casefold() != NOW:
        return today
    return datetime.now(instance.conventions.timezone).date().isoformat()


def roll_calendar(instance: Instance, today: str) -> Instance:
    """The instance with as many periods as before, from the one that holds `today`.

    `today` is a date, or a period of the file's own calendar.
    """
    outline, calendar = instance.calendar, Calendar.of(instance, periods=1)
    try:
        number, day = _number_or_day(instance, today)
        if not np.isnan(number):
            steps = int(number) - 1 - outline.rolled
        elif outline.start:
            steps = int(calendar.period_of(np.array(int(day), "datetime64[D]")))
        else:
            raise CellError("is a date, which needs a `start` in the calendar")
        if abs(steps) > limits.PERIODS:
            raise CellError(f"must lie within {limits.PERIODS:,} periods of the calendar's start")
    except CellError as error:
        raise InputError(Fault(str(error), "--today", value=today)) from None
    if not steps:
        return instance
    start = calendar.first_day(steps).item() if outline.start else None
    origin = outline.origin or outline.start
    rolled = replace(outline, start=start, rolled=outline.rolled + steps, origin=origin)
    return replace(instance, outline=replace(instance.outline, calendar=rolled))


def day_of(instance: Instance, today: str) -> np.datetime64 | None:
    """The date of a `today` that `roll_calendar` has accepted; None if it names a period."""
    number, day = _number_or_day(instance, today)
    return np.datetime64(int(day), "D") if np.isnan(number) else None


def _number_or_day(instance: Instance, today: str) -> tuple[float, float]:
    order = instance.outline.date_order
    style = replace(PLAIN_STYLE, day_first=order == "dmy" if order else None)
    number, day = When().parse(today, style)[:2]
    return number, day
