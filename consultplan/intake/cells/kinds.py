"""The kinds of value that a cell or a setting can hold, and how each is read from text."""

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

from consultplan.errors import did_you_mean
from consultplan.intake import limits
from consultplan.intake.cells.dates import SERIALS, Stamp, parse_stamp, serial_stamp
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style, parse_number
from consultplan.intake.cells.units import TimeUnit
from consultplan.intake.names import header_key, unguard

EPOCH = date(1970, 1, 1).toordinal()
FIRST_BARE_YEAR, LAST_BARE_YEAR = 1950, 2100
_PURE_NUMBERS = (TimeUnit.NONE, TimeUnit.SHARE)


class Kind:
    """Free text, and the base of every other kind."""

    blank: ClassVar[Any] = ""
    """What a table holds for an empty cell."""
    dtype: ClassVar[type] = object
    json_types: ClassVar[tuple[str, ...]] = ("string", "number", "boolean")
    wording: ClassVar[str] = "text"

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> Any:
        """The value of a cell that is not blank. Raises `CellError` if it is not of this kind."""
        return text

    def describe(self) -> str:
        """What the cell may hold, in words for error messages and the reference."""
        return self.wording


@dataclass(frozen=True)
class Name(Kind):
    """A name. With `of`, it must be one that the table of that name declares."""

    of: str = ""

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> str:
        """The name on one line, less the apostrophe that guards it from spreadsheets."""
        if re.search("[\r\n\t\u00a0]", text):
            text = " ".join(text.split())
        if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]", text):
            raise CellError("holds a control character")
        return unguard(text)

    def describe(self) -> str:
        """Says which table the name must come from, if any."""
        return f"name from `{self.of}`" if self.of else "name"


@dataclass(frozen=True)
class Number(Kind):
    """A number within bounds: `least` and `most` are allowed, `above` and `below` are not."""

    least: float | None = None
    most: float | None = None
    above: float | None = None
    below: float | None = None
    whole: bool = False

    blank = math.nan
    dtype = float
    json_types = ("number", "string")

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> float:
        """The number, as an int if `whole`. Refusing 60 as a share, it suggests 60%."""
        value = self.value(text, style)
        if (
            (self.least is not None and value < self.least)
            or (self.most is not None and value > self.most)
            or (self.above is not None and value <= self.above)
            or (self.below is not None and value >= self.below)
            or (self.whole and not value.is_integer())
        ):
            percent = f" (for per cent, write {value:g}%)" if self._reads_as_percent(value) else ""
            raise CellError(f"must be a {self.describe()}{percent}")
        return int(value) if self.whole else value

    def value(self, text: str, style: Style) -> float:
        """What the text stands for, before the bounds are checked."""
        return parse_number(text, style) * (1.0 if "%" in text else self.scale(style))

    def scale(self, style: Style) -> float:
        """What a bare 1 stands for under the column's header."""
        return style.measure.scale if style.measure.unit in _PURE_NUMBERS else 1.0

    def _reads_as_percent(self, value: float) -> bool:
        top = self.most or self.below
        return top is not None and top <= 2 <= value <= 100

    def describe(self) -> str:
        """The bounds in words, such as "number between 0 and 1"."""
        noun = "whole number" if self.whole else "number"
        if self.least is not None and self.most is not None:
            return f"{noun} between {self.least:,.12g} and {self.most:,.12g}"
        words = "at least", "above", "at most", "below"
        bounds = zip(words, (self.least, self.above, self.most, self.below), strict=True)
        said = [f"{word} {bound:,.12g}" for word, bound in bounds if bound is not None]
        return f"{noun}, {' and '.join(said)}" if said else noun


class YesNo(Kind):
    """A truth value, in the words that English, German and French spreadsheets use."""

    blank = math.nan
    dtype = float
    wording = "yes or no"
    _YES = frozenset(("yes", "y", "true", "on", "1", "1.0", "x", "ja", "oui", "wahr", "vrai"))
    _NO = frozenset(("no", "n", "false", "off", "0", "0.0", "nein", "non", "falsch", "faux"))

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> bool:
        """True or False, in any case. An unknown word is refused, never taken for no."""
        if text.lower() not in self._YES | self._NO:
            raise CellError("must be yes or no")
        return text.lower() in self._YES


class Choice(Kind):
    """One of a few words, in any case, with spaces, hyphens and underscores alike."""

    def __init__(self, *options: str) -> None:
        self.options = options

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> str:
        """The option that the text stands for, in its declared spelling."""
        for option in self.options:
            if header_key(option) == header_key(text):
                return option
        raise CellError(f"must be {self.describe()}{did_you_mean(text, self.options)}")

    def describe(self) -> str:
        """Lists the options."""
        return f"one of {', '.join(self.options)}"


@dataclass(frozen=True)
class ListOf(Kind):
    """Several values in one cell, or a flag that may be repeated."""

    item: Kind
    separators: str = ";"

    blank = ()
    json_types = ("array", "string", "number")

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> tuple[Any, ...]:
        """Each item's value, with empty items skipped."""
        parts = (part.strip() for part in re.split(f"[{self.separators}]", text))
        return tuple(self.item.parse(part, style) for part in parts if part)

    def describe(self) -> str:
        """Names the items' kind and the usual separator."""
        return f"list ({self.item.describe()}), separated by `{self.separators[0]}`"


@dataclass(frozen=True)
class When(Kind):
    """A period number or a date, held as (number, days since 1970) with one of them NaN."""

    closing: bool = False
    """A month or week stands for its last day."""
    whole: bool = True
    needs_start: bool = True
    """A date is a fault unless the calendar has a start."""

    wording = "period or date"
    blank = (math.nan, math.nan)
    dtype = float

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> tuple[float, float]:
        """The period or the day."""
        moment = self.read(text, style)
        if isinstance(moment, Stamp):
            return math.nan, moment.day.toordinal() - EPOCH
        return moment, math.nan

    def read(self, text: str, style: Style = PLAIN_STYLE) -> float | Stamp:
        """A bare number is a period, unless it is a year, a date number, or like 20270104."""
        if re.fullmatch(r"(?!\d{8}$)[+-]?\d+([.,]\d+)?(e[+-]?\d+)?", text, re.ASCII):
            return self._number(parse_number(text, style), style)
        if not re.search(r"\d", text):
            raise CellError("is neither a period number nor a date like 2027-01-04")
        stamp = parse_stamp(text, style.day_first, self.closing, style.timezone)
        if stamp.needs_zone and style.needs_zone:
            raise CellError(
                "falls on a day that depends on where the firm is; "
                "set `timezone`, such as `timezone: Europe/London`, in the instance"
            )
        return stamp

    def _number(self, number: float, style: Style) -> float | Stamp:
        if SERIALS[0] <= number <= SERIALS[1] and (self.whole or style.years_from < math.inf):
            return serial_stamp(number)
        if style.years_from <= number <= LAST_BARE_YEAR and number.is_integer():
            return Stamp(date(int(number), 12, 31) if self.closing else date(int(number), 1, 1))
        if self.whole and not number.is_integer():
            raise CellError("must be a whole period or a date")
        if self.whole and abs(number) > 2 * limits.PERIODS:
            raise CellError("is too far off to be a period, and is not a date like 2027-01-04")
        return number


TEXT = Kind()
YES_NO = YesNo()
NOT_NEGATIVE = Number(least=0)
POSITIVE = Number(above=0)
PROBABILITY = Number(least=0, most=1)
STEP = Number(least=1, most=limits.PERIODS, whole=True)
SCENARIO_COUNT = Number(least=1, most=limits.SCENARIOS, whole=True)
PERSON, SKILL, PROJECT = Name("people"), Name("skills"), Name("projects")
GRADE = Name("grades")
