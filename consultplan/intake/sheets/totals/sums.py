"""Whether a row's figures are the sum, or the average, of other rows' figures."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from consultplan.intake.cells.columns import distinct
from consultplan.intake.cells.numbers import CellError, Style, decimal_marks, parse_number
from consultplan.intake.cells.units import split_measure

_RUNS_TRIED = 40
"""A total may cover this many groups of rows above or below it, or else all of them."""
_MOST_ROUNDING = 0.01
"""A sum of rounded figures may be off by this share and still be theirs."""


class Match(NamedTuple):
    """How well a row's figures agree with a group of rows. The larger is the surer."""

    rows: int = 0
    columns: int = 0


def figures_in(cells: Sequence[str], style: Style) -> np.ndarray:
    """Each cell's number, whatever its unit, or NaN."""
    texts, codes = distinct(cells)
    marks = decimal_marks("\n".join(texts))
    comma = marks == {"comma"} or (not marks and style.point_groups is None)
    style = replace(style, point_groups=comma, comma_groups=not comma)
    return np.array([_figure(text, style) for text in texts], dtype=float)[codes]


def _figure(text: str, style: Style) -> float:
    if not text or (text[0].isalpha() and text[-1].isalpha()):
        return np.nan
    try:
        return parse_number(split_measure(text)[0] if text[-1].isalpha() else text, style)
    except CellError:
        return np.nan


def agrees(stated: np.ndarray, worked_out: np.ndarray, parts: np.ndarray | int) -> np.ndarray:
    """Equal, but for the rounding of the stated figure and of its parts."""
    last_digit = np.select([np.isclose(stated * 10**n % 1, 0) for n in (0, 1)], [1.0, 0.1], 0.01)
    slack = np.minimum(last_digit * (parts + 1) / 2, _MOST_ROUNDING * np.abs(stated))
    return np.abs(stated - worked_out) <= slack + 1e-9


class Sums:
    """Running totals of a sheet's data rows, so that any run of them is summed at once."""

    def __init__(self, figures: np.ndarray, is_data: np.ndarray, edges: Sequence[int]) -> None:
        """`figures` is by row and column. A run of rows may begin or end at any of `edges`."""
        self.figures, self.is_data, self.edges = figures, is_data, sorted({0, len(figures), *edges})
        counted = ~np.isnan(figures) & is_data[:, None]
        parts = np.column_stack([np.where(counted, figures, 0.0), counted, is_data])
        self._running = np.vstack([np.zeros(parts.shape[1]), np.cumsum(parts, axis=0)])

    def match(self, row: int, averages: bool, group: np.ndarray | None = None) -> Match:
        """The best agreement with a run of rows next to this one, all rows, or `group`."""
        first, last = np.array(list(self._runs(row))).T
        totals = self._running[last] - self._running[first]
        if group is not None:
            own = (self._running[group + 1] - self._running[group]).sum(axis=0)
            totals = np.vstack([totals, own])
        stated, rows = self.figures[row], totals[:, -1:]
        sums, counts = np.split(totals[:, :-1], 2, axis=1)
        summed = agrees(stated, sums, counts)
        mean = agrees(stated, sums / np.maximum(counts, 1), 0)
        mean |= agrees(stated, sums / np.maximum(rows, 1), 0)
        telling = ~np.isnan(stated) & (stated != 0)
        wanted = ((mean if averages else summed) & telling).sum(axis=1)
        # A row of totals may average its rates, count its rows, or hold something else beside.
        explained = ((summed | mean | (stated == rows)) & telling).sum(axis=1)
        holds = (wanted > 0) & (2 * explained > telling.sum() - (wanted > 1))
        fits = zip(rows[holds, 0].astype(int).tolist(), wanted[holds].tolist(), strict=True)
        return max(map(Match._make, fits), default=Match())

    def _runs(self, row: int) -> Iterator[tuple[int, int]]:
        at, size = bisect_left(self.edges, row), len(self.figures)
        yield from ((0, row), (row, size), (0, size))
        yield from ((edge, row) for edge in self.edges[max(at - _RUNS_TRIED, 0) : at])
        yield from ((row, edge) for edge in self.edges[at : at + _RUNS_TRIED])
