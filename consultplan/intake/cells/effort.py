"""Cells with a unit: work as a total or a rate, plain hours, the price of an hour, and fees."""

import math
import re
from dataclasses import dataclass

from consultplan.intake.cells.amounts import Amount, Draw
from consultplan.intake.cells.currencies import multiple
from consultplan.intake.cells.kinds import Number
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style, parse_number
from consultplan.intake.cells.units import WEEKS_IN, Measure, TimeUnit, read_measure, split_measure
from consultplan.intake.names import name_key

_IN_WORDS = (
    (r"^full[ -]?time$", "1 FTE"),
    (r"^half[ -]?time$", "0.5 FTE"),
    (r"^half(?: an?)?[ -](?=[a-z])", "0.5 "),
    (r"^(?:an?|one) ", "1 "),
    (r"^two ", "2 "),
    (r"^three ", "3 "),
    (r"^four ", "4 "),
    (r"^five ", "5 "),
    (r"^(\d*) ?½", r"0\1.5"),
    (r"^1/2 ?(?=[a-z])", "0.5 "),
    (r"^fte:? ?([\d.,]+)$", r"\1 FTE"),
)
_PRICED_PER = re.compile(r"(.{1,40}?) ?(?:/| per | an? ) ?(\w+)")
_CUT_SHORT = re.compile(r"(.{0,40}\d)\s?([^\W\d_]\D{0,12})")
_PART = re.compile(r"(\d[\d.,]*) ?([^\W\d_]*)[ ,]*")


def _in_figures(text: str) -> str:
    """`half a day` as `0.5 day`, and `full time` as `1 FTE`."""
    text = " ".join(text.split())
    for words, figures in _IN_WORDS:
        text = re.sub(words, figures, text, flags=re.I)
    return text


def _compound_hours(text: str, style: Style) -> float | None:
    """The hours in `1h 30m`, `1h30` or `1w 2d 4h`; None for text of another form."""
    parts = list(_PART.finditer(text[:80]))
    if len(parts) < 2 or "".join(part[0] for part in parts) != text:
        return None
    hours, last = 0.0, math.inf
    for part in parts:
        measure = split_measure(f"1 {part[2] or ('min' if last == 1 else '')}")[1]
        if measure is None or measure.is_rate or measure.hours(style.working_week) >= last:
            return None
        last = measure.hours(style.working_week)
        hours += parse_number(part[1], style) * last
    return hours


def _measured(text: str, style: Style) -> tuple[str, Measure]:
    """A cell's figure and its unit. The cell's own unit comes before its header's."""
    figure, own = split_measure(_in_figures(text))
    if own is None and ":" in figure:
        own = Measure(TimeUnit.HOUR)
    if own is None or not own.is_rate:
        hours = _compound_hours(text, style)
    elif own.per and own.unit <= TimeUnit.HOUR:
        hours = _compound_hours(re.split(r"/| per | a ", text)[0].strip(), style)
    else:
        hours = None
    if hours is not None:
        figure, own = f"{hours:.12f}", Measure(TimeUnit.HOUR, own.per if own else TimeUnit.NONE)
    if own is None:
        return figure, style.measure
    return figure, own if own.is_rate else own._replace(per=style.measure.per)


def multiplied(text: str, factor: float, style: Style) -> str:
    """A cell of work, `factor` times as large and in the same unit."""
    text = _in_figures(text)
    figure, measure = _measured(text, style)
    written = split_measure(text)[0]
    unit = text.removeprefix(written)
    if figure != written or ":" in figure:
        unit = f" hours per {measure.per.name.lower()}" if measure.per else " hours"
    try:
        # Twelve decimals cannot be taken for a group of thousands, in any style.
        return f"{parse_number(figure, style) * factor:.12f}{unit}"
    except CellError:
        return f"{factor:.12f} * {text}"


@dataclass(frozen=True)
class Effort(Amount):
    """Work as a total (`120`, `15 days`) or a rate (`0.5 FTE`, `50%`, `3 days a week`).

    A cell is held as the fields of its `Draw`, then its unit and its `per`: see `Efforts`.
    """

    uncertain: bool = True
    """Whether a distribution or a variable may stand for the figure."""

    blank = (*Amount.blank, TimeUnit.HOUR, TimeUnit.NONE)

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> tuple[float, ...]:  # type: ignore[override]
        """Minutes and seconds come back as hours, and percentages as fractions."""
        named = self.variables and name_key(text) in self.variables
        figure, measure = (text, style.measure) if named else _measured(text, style)
        if self.uncertain:
            draw = super().parse(figure, style)
        else:
            value = Number(least=0).parse(figure, Style(style.point_groups, style.comma_groups))
            draw = Draw(0, value, value, value)
        return (*draw.times(measure.scale), measure.unit or TimeUnit.HOUR, measure.per)

    def describe(self) -> str:
        """Gives examples of both forms."""
        extra = ", a distribution or variable" if self.uncertain else ""
        return f"total (`120`, `15 days`{extra}) or rate (`0.5 FTE`, `50%`, `3 days a week`)"


@dataclass(frozen=True)
class Hours(Number):
    """Hours, also written `1:30`, `1h 30m`, `90 min` or `2d`. A day is a fifth of the week."""

    per: TimeUnit = TimeUnit.NONE
    """Set for hours a day or a week, whose cell may be any rate: `4 days a week`, `80%`."""

    def value(self, text: str, style: Style) -> float:
        """The hours that the text stands for."""
        figure, measure = _measured(text, style)
        return parse_number(figure, style) * self._hours_in(measure, style.working_week)

    def scale(self, style: Style) -> float:
        """The hours that a bare 1 stands for under the column's header."""
        return self._hours_in(style.measure, style.working_week)

    def _hours_in(self, measure: Measure, week: float) -> float:
        if not measure.is_rate:
            return measure.hours(week)
        if not self.per:
            raise CellError("is a rate, where a number of hours is needed")
        weekly = (
            measure.hours(week) / WEEKS_IN[measure.per] if measure.per else measure.scale * week
        )
        return weekly * WEEKS_IN[self.per]


@dataclass(frozen=True)
class FullTimeShare(Number):
    """A share of full time: `0.8`, `80%`, `0.8 FTE` or `4 days a week`."""

    def value(self, text: str, style: Style) -> float:
        """The share, with 1 for full time."""
        figure, measure = _measured(text, style)
        if not measure.is_rate and measure.unit:
            raise CellError("must be a share of full time, like 0.8, 80% or 4 days a week")
        if measure.per:
            weekly = measure.hours(style.working_week) / WEEKS_IN[measure.per]
            return parse_number(figure, style) * weekly / style.working_week
        return parse_number(figure, style) * measure.scale

    def scale(self, style: Style) -> float:
        """The share that a bare 1 stands for under the column's header."""
        return self.value("1", style)


@dataclass(frozen=True)
class HourlyRate(Number):
    """Money for an hour. A rate for a day or a week, if its cell or header says so, is divided."""

    def value(self, text: str, style: Style) -> float:
        """The money for one hour."""
        if stated := _PRICED_PER.fullmatch(text):
            measure = read_measure(stated[2])
            if measure and not measure.is_rate and measure.unit:
                return parse_number(stated[1], style) / measure.hours(style.working_week)
        return parse_number(text, style) * self.scale(style)

    def scale(self, style: Style) -> float:
        """One over the hours that the header's unit holds."""
        return 1 / Measure(style.measure.per or style.measure.unit).hours(style.working_week)


@dataclass(frozen=True)
class Money(Number):
    """A sum, which may be cut short: `£60k`, `1.2m`, `350 tkr`."""

    def value(self, text: str, style: Style) -> float:
        """A cell's own multiple comes before its header's."""
        short = _CUT_SHORT.fullmatch(text)
        if short and (measure := read_measure(multiple(short[2]))):
            return parse_number(short[1], style) * measure.scale
        return super().value(text, style)


EFFORT = Effort()
FIXED_EFFORT = Effort(uncertain=False)
HOURS = Hours(least=0)
HOURLY_RATE = HourlyRate(least=0)
