"""Cells that hold a number, a distribution or the name of a shared variable."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple

from consultplan.errors import did_you_mean
from consultplan.intake.cells.kinds import Kind
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style, parse_number
from consultplan.intake.names import name_key


class Shape(IntEnum):
    """The family of an amount's distribution. It is a number so that an array can hold it."""

    FIXED = 0
    UNIFORM = 1
    TRIANGULAR = 2
    PERT = 3
    NORMAL = 4
    LOGNORMAL = 5


class Draw(NamedTuple):
    """One amount: a fixed number or a distribution.

    Bounded shapes use `low`, `mode` and `high`; the others `mode` (their mean) and `sd`. `variable`
    numbers the shared variable that the cell names, or is -1.
    """

    shape: int
    low: float
    mode: float
    high: float
    sd: float = 0.0
    variable: int = -1

    def times(self, factor: float) -> "Draw":
        """The amount scaled by a factor that is not negative. It follows the same variable."""
        low, mode, high, sd = (part * factor for part in self[1:5])
        return Draw(self.shape if factor else Shape.FIXED, low, mode, high, sd, self.variable)


_FORMS = {
    "uniform": "uniform(a, b)",
    "triangular": "triangular(a, m, b)",
    "pert": "pert(a, m, b)",
    "normal": "normal(mean, sd)",
    "lognormal": "lognormal(mean, sd)",
}
_CALL = re.compile(r"([A-Za-z_-]+)\s*\((.*)\)")
_PRODUCT = re.compile(r"([\d.,]+) ?(?:[*×]|x ) ?([^*×]{1,99})|([^*×]{1,99}?) ?[*×] ?([\d.,]+)")


@dataclass(frozen=True)
class Amount(Kind):
    """A number, a distribution or a variable's name.

    Intake fills in `variables`, the instance's own, before it reads a column.
    """

    signed: bool = False
    variables: Mapping[str, Draw] = field(default_factory=dict, compare=False)

    wording = "number, distribution or variable"
    blank: ClassVar[Any] = Draw(Shape.FIXED, math.nan, math.nan, math.nan)
    dtype = float
    json_types = ("number", "string")

    def parse(self, text: str, style: Style = PLAIN_STYLE) -> Draw:
        """The variable of that name if there is one; else a distribution, or a fixed number."""
        if self.variables and (variable := self.variables.get(name_key(text))):
            return variable
        if product := _PRODUCT.fullmatch(text):
            factor, amount = product[1] or product[4], product[2] or product[3]
            return Amount.parse(self, amount, style).times(parse_number(factor, style))
        if text.endswith(")") and (call := _CALL.fullmatch(text)):
            return _distribution(call[1].lower(), call[2])
        value = self._number(text, style)
        if value < 0 and not self.signed:
            raise CellError("must not be negative")
        return Draw(0, value, value, value)

    def _number(self, text: str, style: Style) -> float:
        try:
            return parse_number(text, style)
        except CellError as error:
            if str(error) != "is not a number":
                raise
        if "(" in text and ")" not in text:
            raise CellError("is cut short: put a distribution in quotes, as it holds commas")
        hint = did_you_mean(text, self.variables)
        raise CellError(f"is not a number, a distribution or a known variable{hint}")


def _distribution(name: str, arguments: str) -> Draw:
    if name not in _FORMS:
        hint = did_you_mean(name, _FORMS) or f"; use {', '.join(_FORMS)}"
        raise CellError(f"is not a known distribution{hint}")
    # With semicolons between them, the arguments are free to use decimal commas.
    european = ";" in arguments
    style = Style(point_groups=None, comma_groups=None) if european else PLAIN_STYLE
    parts = arguments.split(";" if european else ",")
    if len(parts) != _FORMS[name].count(",") + 1:
        raise CellError(f"must be written as {_FORMS[name]}")
    try:
        values = [parse_number(part.strip(), style) for part in parts]
    except CellError as error:
        raise CellError(f"has an argument that {error}") from None
    shape = Shape[name.upper()]
    return _unbounded(shape, *values) if shape >= Shape.NORMAL else _bounded(shape, values)


def _bounded(shape: Shape, values: list[float]) -> Draw:
    if values != sorted(values):
        raise CellError("is a backwards range: its numbers must run from low to high")
    low, high = values[0], values[-1]
    mode = values[1] if len(values) == 3 else (low + high) / 2
    return Draw(shape if low < high else Shape.FIXED, low, mode, high)


def _unbounded(shape: Shape, mean: float, sd: float) -> Draw:
    if sd < 0:
        raise CellError("has a negative standard deviation")
    if shape is Shape.LOGNORMAL and mean <= 0:
        raise CellError("needs a mean above 0")
    return Draw(shape if sd > 0 else Shape.FIXED, mean, mean, mean, sd)


AMOUNT = Amount()
