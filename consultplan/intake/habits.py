"""What the instance file says about how its tables are to be read."""

from dataclasses import dataclass
from datetime import date, tzinfo


@dataclass(frozen=True)
class Habits:
    """The keys that settle what a file leaves open. Each is empty or None if it is not given."""

    format: int = 1
    encoding: str = ""
    timezone: tzinfo | None = None
    working_week: float | None = None
    date_order: str = ""
    unit: str | None = None
    """With `start` and `periods`: the calendar."""
    start: date | None = None
    periods: int | None = None
    week_numbers: bool = False
    """`Week 9` is the ninth week of the year, not of the calendar or the project."""
