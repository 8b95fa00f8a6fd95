"""How often earlier forecasts held."""

from collections.abc import Iterator

import pandas as pd

from consultplan.wording import percent

_MEASURES = {"hours": "Hours worked", "revenue": "Revenue", "finish": "Finish dates"}
_FEW = 10
"""Fewer outcomes than this say little about a range."""


def track_record(record: pd.DataFrame) -> list[str]:
    """Empty until some forecast has an outcome."""
    known = record[record["held"].notna()]
    if not len(known):
        return []
    held = int(known["held"].eq(True).sum())
    verdict = " That is too few to judge by." if len(known) < _FEW else ""
    if not verdict and held < 0.6 * len(known):
        verdict = " Take the ranges on this page as too narrow."
    return [f"{held} of {len(known)} ranges held; 8 in 10 should.{verdict}", *_by_measure(known)]


def _by_measure(known: pd.DataFrame) -> Iterator[str]:
    for measure, name in _MEASURES.items():
        if len(rows := known[known["measure"] == measure]):
            line = f"{name}: {int(rows['held'].eq(True).sum())} of {len(rows)} held"
            if measure != "finish" and (expected := rows["middle"].astype(float).sum()) > 0:
                off = rows["actual"].astype(float).sum() / expected - 1
                side = "above" if off > 0 else "below"
                if abs(off) >= 0.005:
                    line += f", and came in {percent(abs(off))} {side} the forecast"
            yield f"{line}."
