"""Numbers and lists in a manager's words."""

import math
import re
from collections.abc import Iterable


def amount(value: float) -> str:
    """Hours or money: whole numbers from 1,000 up, at most two decimals below."""
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{round(value, 2) + 0.0:g}"


def percent(share: float, digits: int = 0) -> str:
    """A share such as 0.125 as `12.5%`, to `digits` decimals, and never as `-0%`."""
    return f"{round(share, digits + 2) + 0.0:.{digits}%}"


def with_article(share: str) -> str:
    """`a 20%` or `an 18.6%`, as the figure is spoken."""
    return f"{'an' if re.match(r'8|1[18][.%]', share) else 'a'} {share}"


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 run` or `1,200 runs`. Give `plural` where it is not the noun with an s."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(names: Iterable[str], most: int = 5) -> str:
    """`A, B and C`, or `A, B and 7 more` past `most`."""
    words = list(names)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def cell(value: object, spec: str = "") -> str:
    """A table cell for people to read; blank when there is no value."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return format(value, spec) if spec else amount(value)
    return str(value)


def setting_value(value: object) -> str:
    """A setting's default as a user would write it; blank when it has none."""
    if isinstance(value, tuple):
        return ", ".join(map(setting_value, value))
    return f"{value:g}" if isinstance(value, float) else cell(value, "d")
