"""Cells that say on which days somebody works, and for how long."""

import math
import re
from collections.abc import Iterator

from consultplan.intake.cells.date_words import weekday_number
from consultplan.intake.cells.effort import HOURS
from consultplan.intake.cells.kinds import Kind
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style

_HOURS = re.compile(r"(\d+(?:[.,:]\d+|h\d\d)?) ?(?:(?:hours?|hrs?|h|std)\b\.?)?")
_DASH = re.compile(r"\s*(?:[-–—]|\b(?:to|through|thru|bis|au?|à|t/m)\b)\s*")
_BETWEEN = re.compile(r"[\s,;/+&|:=()]+|\b(?:and|und|et)\b")
_FORM = "must be days of the week, like Mon-Thu or Mon,Wed,Fri or Mon-Thu 8, Fri 4"


class WorkWeek(str):
    """A Monday-first mask such as `1111000`, which may also know each day's hours."""

    hours: tuple[float, ...] | None = None
    """Seven figures, 0 for a day off; None if the cell gives no hours."""


class WorkDays(Kind):
    """Days of the week, such as `Sun-Thu`, `Mon, Wed, Fri` or `Mon-Thu 8, Fri 4`."""

    wording = "days of the week"
    json_types = ("array", "string")

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> WorkWeek:
        """A span may wrap round the week. Hours hold for each day since the last figure."""
        *timed, rest = _HOURS.split(text.lower())
        hours = dict.fromkeys(_days(rest), math.nan)
        if timed and hours:
            raise CellError("gives hours for some days and not for others")
        for names, figure in zip(timed[::2], timed[1::2], strict=True):
            days, length = list(_days(names)), HOURS.parse(figure)
            if not days:
                raise CellError(_FORM)
            if length > 24:
                raise CellError("gives a day more than 24 hours")
            hours.update(dict.fromkeys(days, length))
        week = WorkWeek("".join("1" if hours.get(day) else "0" for day in range(7)))
        if "1" not in week:
            raise CellError("names no day of the week")
        if timed:
            week.hours = tuple(hours.get(day, 0.0) for day in range(7))
        return week


def _days(text: str) -> Iterator[int]:
    for span in filter(None, _BETWEEN.split(_DASH.sub("-", text))):
        first, dash, last = span.partition("-")
        start, end = weekday_number(first), weekday_number(last if dash else first)
        if start is None or end is None:
            raise CellError(_FORM)
        yield from ((start + offset) % 7 for offset in range((end - start) % 7 + 1))
