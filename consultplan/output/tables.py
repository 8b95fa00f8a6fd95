"""A result's tables as CSV, and its summary as JSON."""

import csv
import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from consultplan.intake.names import guard

DECIMALS = 4
"""Hides solver noise, and keeps hours to less than a second."""


def csv_text(frame: pd.DataFrame) -> str:
    """A table as CSV, with numbers rounded, and text guarded against running as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(guard(str(name)) for name in frame.columns)
    writer.writerows(zip(*(_texts(frame[name]) for name in frame.columns), strict=True))
    return text.getvalue()


def csv_bytes(frame: pd.DataFrame, for_excel: bool = False) -> bytes:
    """A CSV file in UTF-8. Excel takes it for that only if it starts with a byte order mark."""
    return csv_text(frame).encode("utf-8-sig" if for_excel else "utf-8")


def _texts(column: pd.Series) -> list[str]:
    if column.dtype == object:
        return [_text(value) for value in column.tolist()]
    codes, distinct = pd.factorize(column)
    return np.array([*map(_text, distinct.tolist()), ""], dtype=object)[codes].tolist()


def _text(value: Any) -> str:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating):
        return f"{round(float(value), DECIMALS) + 0.0:.{DECIMALS}f}".rstrip("0").rstrip(".")
    return str(value.date() if isinstance(value, pd.Timestamp) else value)


def json_text(summary: Mapping[str, Any]) -> str:
    """A summary as strict JSON: a NaN raises, as other parsers could not read it."""
    return json.dumps(summary, indent=2, allow_nan=False) + "\n"
