"""Columns that say a figure stands several times over: for each person, day or month."""

import re
from collections.abc import Iterable, Sequence

from consultplan.errors import quoted
from consultplan.intake.cells.date_words import unaccented
from consultplan.intake.cells.units import TimeUnit, read_measure
from consultplan.intake.files.headers import header_unit
from consultplan.intake.sheets.headings import read_heading
from consultplan.intake.sheets.sheet import Sheet

_HEADS = r"people|persons|staff|resources|heads|consultants|positions|seats|personen|personnes"
_HEADCOUNT = re.compile(
    rf"(?:(?:number|no|nr|num|nb|nombre|anzahl|aantal|how many)(?: of| de)? ?)?(?:{_HEADS})"
    r"(?: needed| required| count)?"
    r"|(?:head ?count|qty|quantity)(?: needed| required)?"
    r"|count|how many|team size|hc|anzahl|aantal|antal|quantite|cantidad"
)
_RECURRING = re.compile(
    r"monthly|weekly|monatl|mensu|maandel|\b(?:pcm|mrr|p/m)\b"
    r"|(?:/|\b(?:per|a|pro|je|par|por|al) ) ?(?:month|mo\b|mth|week|wk|monat|mois|mes|maand)"
)
_UNIT = re.compile(r"\b(?:units?|uom|measure|basis|einheit|unite|eenheid)$")
_WEEKS = re.compile(r"(?:(?:number|no) of |duration )?weeks")
_TITLED = re.compile(
    r"\(([^()\n]{1,30})\)|\b(?:are in|in|are|en) ([a-z%/ -]{1,30})\.?$", re.I | re.M
)
_BASIS = re.compile(r"basis|\bper\b|\bunit|(?:fee|price|rate) (?:type|period|freq)")


def _words(header: str) -> str:
    return " ".join(re.findall(r"[a-z]+|/", unaccented(header[:200])))


def counts_people(header: str, cells: Iterable[str]) -> bool:
    """Whether a column says how many people a row is for."""
    if not _HEADCOUNT.fullmatch(_words(header)):
        return False
    figures = [cell[0].isdigit() for cell in set(cells) if cell]
    return 2 * sum(figures) > len(figures) or figures.count(True) == 1 == figures.count(False)


def is_recurring(text: str) -> bool:
    """Whether a header or a cell says that a sum is for each month or week."""
    return bool(_RECURRING.search(_words(text)))


def names_units(header: str, cells: Iterable[str]) -> bool:
    """Whether a column gives the unit of each row's work."""
    if not _UNIT.search(_words(header)):
        return False
    texts = set(cells) - {""}
    return bool(texts) and all(map(read_measure, texts))


def _cure(sheet: Sheet, names: Sequence[str | None], header: str, cells: Sequence[str]) -> str:
    """The mapping that would read a column which bears on the size of work; blank for others."""
    shown, is_demand = quoted(header), sheet.headers.schema.name == "demand"
    if is_demand and counts_people(header, cells) and set(cells) - {"", "1"}:
        return f"`headcount: {{from: {shown}}}` if they are each person's"
    united = "hours" in names and names_units(header, cells)
    if united and {read_measure(text) for text in set(cells) if text} != {read_measure("hours")}:
        return f"`hours: {{join: [{quoted(sheet.header[names.index('hours')])}, {shown}]}}`"
    endless = "to" not in names and {"from", "period", "step"} & set(names)
    if endless and _WEEKS.fullmatch(_words(header)) and set(cells) - {"", "1"}:
        return f"`weeks: {{from: {shown}}}` beside a `from` date"
    return ""


def _warn_of_title(sheet: Sheet, names: Sequence[str | None]) -> None:
    """`All figures in days`, over figures that are about to be read as hours."""
    if sheet.headers.has_unit or "hours" in sheet.headers.computed:
        return
    said = (found[1] or found[2] for found in _TITLED.finditer(sheet.title[:2000]))
    if not (unit := next(filter(_is_other_unit, said), "")):
        return
    for header, name, cells in zip(sheet.header, names, sheet.columns, strict=True):
        worked = name == "hours" or (name is None and read_heading(header))
        stated = read_measure(header_unit(header)) or _is_other_unit(header)
        if worked and not stated and any(cell[-1:].isdigit() for cell in cells):
            sheet.warn(
                f"the title says {quoted(unit)}, but bare figures are read as hours; under "
                f"`columns`, add `hours: {{unit: {quoted(unit)}}}`, or the right unit"
            )
            return


def _is_other_unit(words: str) -> bool:
    measure = read_measure(words[:60])
    return bool(measure and measure.unit in (TimeUnit.DAY, TimeUnit.FTE, TimeUnit.SHARE))


def warn_of_multipliers(sheet: Sheet, names: Sequence[str | None]) -> None:
    """Only the user knows whether the figure already holds them, so nothing is multiplied."""
    table = sheet.headers.schema.name
    if table not in ("demand", "bookings", "projects"):
        return
    if table != "projects":
        _warn_of_title(sheet, names)
    for header, name, cells in zip(sheet.header, names, sheet.columns, strict=True):
        shown = quoted(header)
        if table != "projects":
            if name is None and (cure := _cure(sheet, names, header, cells)):
                sheet.warn(
                    f"{shown} is not read, so the hours may be too few; under `columns`, "
                    f"add {cure}, or else `{shown}: ignore`"
                )
        elif name == "revenue" and is_recurring(header):
            sheet.warn(f"{shown} is read as a project's whole fee, not one for each month or week")
        elif name is None and "revenue" in names and _BASIS.search(_words(header)):
            paces = (c for c in dict.fromkeys(cells) if is_recurring(c) or is_recurring(f"per {c}"))
            if pace := next(paces, ""):
                sheet.warn(
                    f"{shown} says {quoted(pace)}, but each fee is read as the project's whole "
                    f"fee; give whole fees, then add `{shown}: ignore` under `columns`"
                )
