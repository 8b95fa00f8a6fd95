"""Numbers as people and spreadsheets write them."""

import math
import re
from dataclasses import dataclass
from datetime import tzinfo

from consultplan.intake import limits
from consultplan.intake.cells.currencies import MONEY
from consultplan.intake.cells.units import Measure
from consultplan.intake.names import NARROW


class CellError(ValueError):
    """A cell breaks a rule. The message reads on from the cell's quoted text."""


@dataclass(frozen=True)
class Style:
    """How a column settles text that could be read two ways; None where nothing does."""

    point_groups: bool | None = False
    """Whether 1.200 is twelve hundred."""
    comma_groups: bool | None = True
    """Whether 1,200 is twelve hundred."""
    day_first: bool | None = None
    measure: Measure = Measure()  # noqa: RUF009 (a tuple, so it is safe to share)
    """The unit of a bare figure, from the column's header or its mapping."""
    working_week: float = 40.0
    """Turns days into hours where the cell must come out in hours."""
    timezone: tzinfo | None = None
    needs_zone: bool = False
    """Without `timezone`, a time stamp whose day depends on it is refused."""
    years_from: float = math.inf
    """The least bare number that is a year, and not a period."""


PLAIN_STYLE = Style()

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_UNITS = re.compile(rf"^([+-]?)\s*(?:{MONEY})\s*|\s*(?:{MONEY}|h|hrs?|hours?)$", re.I)
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<mark>[., '’])(?:\d{2,3}(?P=mark))*\d{3})"
    r"(?:(?!(?P=mark))[.,](?P<part>\d+))?",
    re.ASCII,
)
_COMMA_DECIMAL = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?", re.ASCII)
_SPACES = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-"})


def parse_number(text: str, style: Style = PLAIN_STYLE) -> float:
    """A finite number from text such as `1.200,50 €`, `60%`, `7:30` or `(5)`.

    Text that could be read two ways follows `style`, and is refused where that is silent.
    """
    if not style.point_groups and style.point_groups is not None and _PLAIN.fullmatch(text):
        value = float(text)
    else:
        value = _number_with_units(text.translate(_SPACES).translate(NARROW).strip(), style)
    if not abs(value) <= limits.MAGNITUDE:
        raise CellError(f"is too large: the limit is {limits.MAGNITUDE:.0e}")
    return value


def _number_with_units(text: str, style: Style) -> float:
    if len(text) > 64:
        raise CellError("is not a number")
    if text.startswith("(") and text.endswith(")"):
        return -_number_with_units(text[1:-1].strip(), style)
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return hours + minutes / 60 + seconds / 3600
    if text.endswith("%"):
        return _bare_number(text[:-1].strip(), style) / 100
    return _bare_number(_UNITS.sub(lambda unit: unit.group(1) or "", text), style)


def _bare_number(text: str, style: Style) -> float:
    if doubtful := _TWO_WAYS.fullmatch(text):
        return _settle(text, doubtful.group(1), style)
    if _PLAIN.fullmatch(text):
        return float(text)
    if _COMMA_DECIMAL.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['part'] or 0}")
    if text.lower().lstrip("+-.") in ("nan", "inf", "infinity"):
        raise CellError("is not a finite number")
    raise CellError("is not a number")


def _settle(text: str, mark: str, style: Style) -> float:
    groups = style.point_groups if mark == "." else style.comma_groups
    whole, fraction = float(text.replace(mark, "")), float(text.replace(mark, "."))
    if groups is None:
        raise CellError(
            f"is ambiguous: it could be {whole:.0f} or {fraction:g}; "
            "set `decimal: point` or `decimal: comma` in the instance"
        )
    return whole if groups else fraction


def _decimal_evidence(mark: str, other: str) -> re.Pattern[str]:
    """Matches a line whose only reading has `mark` as its decimal mark."""
    readings = (
        rf"\d*{mark}(?:\d{{1,2}}|\d{{4,}})",
        rf"(?:0|\d{{4,}})?{mark}\d{{3}}",
        rf"\d{{1,3}}(?:[{other} \u00a0\u202f'’]\d{{3}})+{mark}\d+",
        rf"\d{{1,3}}(?:{other}\d{{3}}){{2,}}",
    )
    return re.compile(rf"^[^\d\n.,]{{0,6}}(?:{'|'.join(readings)})[^\d\n.,]{{0,6}}$", re.M)


_EVIDENCE = {"point": _decimal_evidence(r"\.", ","), "comma": _decimal_evidence(",", r"\.")}


def decimal_marks(lines: str) -> set[str]:
    """The decimal marks (`point`, `comma`) that a column's cells, one a line, prove."""
    # Each mark's evidence holds that mark, or else thousands grouped by the other one twice.
    signs = {"point": (".", r",\d{3},"), "comma": (",", r"\.\d{3}\.")}
    return {
        name
        for name, (mark, grouping) in signs.items()
        if (mark in lines or re.search(grouping, lines)) and _EVIDENCE[name].search(lines)
    }
