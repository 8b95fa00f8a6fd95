"""Units that headers state, as in `Hours (minutes)`, `Probability (%)` and `Fee (£k)`."""

import re
from collections.abc import Sequence

import numpy as np

from consultplan.intake.cells.amounts import Amount
from consultplan.intake.cells.currencies import MONEY, multiple
from consultplan.intake.cells.effort import Effort, FullTimeShare, HourlyRate, Hours
from consultplan.intake.cells.kinds import Number
from consultplan.intake.cells.units import TimeUnit, read_measure
from consultplan.intake.sheets.sheet import Sheet
from consultplan.intake.sheets.totals.sums import figures_in

_LARGEST_FRACTION = 2
"""Under `(%)`, a column with nothing larger holds fractions: 0.8, not 80."""
_COUNTS_PERIODS = ("duration", "slip", "overrun", "periods", "worked", "hold_length")


def cell_unit(sheet: Sheet, column: str, stated: str, cells: Sequence[str]) -> str:
    """The unit in which to read the column's bare figures; empty to take them as they are."""
    kind, habits = sheet.headers.schema.column(column).kind, sheet.headers.habits
    if not stated or not isinstance(kind, Number | Amount):
        return ""
    timed = isinstance(kind, Effort | Hours | FullTimeShare | HourlyRate)
    if not timed and column not in _COUNTS_PERIODS and (times := multiple(stated)):
        return _from_format_2(sheet, column, stated, times)
    measure = read_measure(re.sub(rf"^(?:{MONEY}) ?", "", stated))
    if measure is None:
        return ""
    if measure.unit is TimeUnit.SHARE:
        bare = figures_in([cell for cell in set(cells) if "%" not in cell], sheet.style)
        return "%" if np.nan_to_num(bare).max(initial=0) > _LARGEST_FRACTION else "share"
    if column in _COUNTS_PERIODS:
        if habits.unit and measure.unit and measure.unit.name.lower() not in habits.unit:
            rule = f"`{column}` counts {habits.unit}s, not the {stated} that its header names"
            sheet.doubt(f"{rule}; convert the column", sheet.header_line, "")
        return ""
    if not timed:
        return ""
    if isinstance(kind, HourlyRate):
        each = measure.per or measure.unit
        known = TimeUnit.DAY <= each <= TimeUnit.YEAR
        return _from_format_2(sheet, column, stated, f"per {each.name.lower()}") if known else ""
    if measure.is_rate or (measure.unit is TimeUnit.HOUR and measure.scale == 1):
        return stated
    return _from_format_2(sheet, column, stated, stated)


def _from_format_2(sheet: Sheet, column: str, stated: str, unit: str) -> str:
    """Format 1 allows any one unit throughout, so there the figures stand as they are."""
    if sheet.headers.habits.format >= 2:
        return unit
    sheet.warn(f"`{column}` is headed `{stated}` and is not converted; `format: 2` converts it")
    return ""
