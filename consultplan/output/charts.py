"""Exhibits as SVG to put inside a page."""

import io
import logging
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from consultplan.exhibits import Curves, Exhibit, Gantt, HeatMap, Histogram, Ranges
from consultplan.wording import amount, cell

# Under cron there is often no home folder for matplotlib's cache; it copes, but noisily.
logging.getLogger("matplotlib").setLevel(logging.ERROR)

from matplotlib import rc_context  # noqa: E402
from matplotlib.axes import Axes  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from matplotlib.patches import Patch  # noqa: E402

ROWS_ON_A_PAGE, MOST_ROWS = 50, 300
"""A chart fits a printed page, and a large firm's report stays quick to draw."""
_WIDTH_INCHES, _ROW_INCHES = 9.0, 0.2
_LONGEST_LABEL, _MOST_TICKS, _MOST_VECTOR_CELLS = 32, 9, 4000
"""Labels stay clear of each other, and a larger heat map is a bitmap, to keep the file small."""
# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#555555", "#b8a800")
_DASHES = ("-", "--", ":", "-.")
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "consultplan",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#999999",
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
}


def charts(exhibit: Exhibit) -> list[str]:
    """One chart, several for a tall one so that each fits a page, or none for mere text."""
    with rc_context(_STYLE), warnings.catch_warnings():
        # Text stays text in the SVG, so the browser finds the glyphs that matplotlib lacks.
        warnings.simplefilter("ignore", UserWarning)
        return [_svg(axes) for axes in _draw(exhibit)]


def rows_left_off(exhibit: Exhibit) -> int:
    """How many of a tall chart's rows are not drawn, for the report to say so."""
    rows = exhibit.rows if isinstance(exhibit, Gantt | HeatMap | Ranges) else ()
    return max(len(rows) - MOST_ROWS, 0)


def _draw(exhibit: Exhibit) -> Iterator[Axes]:
    if isinstance(exhibit, Histogram) and len(exhibit.bins):
        yield _histogram(exhibit)
    elif isinstance(exhibit, Curves) and len(exhibit.x):
        yield _curves(exhibit)
    elif isinstance(exhibit, Gantt):
        yield from (_gantt(exhibit, page) for page in _pages(exhibit.rows))
    elif isinstance(exhibit, HeatMap):
        yield from (_heat_map(exhibit, page) for page in _pages(exhibit.rows))
    elif isinstance(exhibit, Ranges):
        yield from (_ranges(exhibit, page) for page in _pages(exhibit.rows))


def _pages(rows: Sequence[str]) -> list[slice]:
    shown = min(len(rows), MOST_ROWS)
    size = math.ceil(shown / math.ceil(shown / ROWS_ON_A_PAGE)) if shown else 1
    return [slice(first, min(first + size, shown)) for first in range(0, shown, size)]


def _axes(height: float) -> Axes:
    return Figure(figsize=(_WIDTH_INCHES, height), layout="constrained").add_subplot()


def _svg(axes: Axes) -> str:
    text, figure = io.StringIO(), axes.get_figure(root=True)
    assert figure is not None
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    svg = text.getvalue()
    opening, _, body = svg[svg.index("<svg") :].partition(">")
    return re.sub(r'\s(?:xmlns(?::\w+)?|width|height|version)="[^"]*"', "", opening) + ">" + body


def _histogram(histogram: Histogram) -> Axes:
    axes, width = _axes(2.8), 0.8 / len(histogram.series)
    places = np.arange(len(histogram.bins))
    for index, values in enumerate(histogram.series.values()):
        bars = axes.bar(places - 0.4 + (index + 0.5) * width, values, width, color=_colour(index))
        if len(places) * len(histogram.series) <= 24:
            axes.bar_label(bars, [cell(float(v), histogram.format) for v in values], fontsize=8)
    _label_columns(axes, histogram.bins, most=110 // (max(map(len, histogram.bins)) + 1))
    axes.yaxis.set_major_formatter(lambda value, _: cell(float(value), histogram.format))
    axes.margins(y=0.12)
    axes.grid(axis="y")
    if len(histogram.series) > 1:
        _legend(axes, {name: Patch(color=_colour(i)) for i, name in enumerate(histogram.series)})
    return axes


def _curves(curves: Curves) -> Axes:
    axes, named = _axes(3.6), isinstance(curves.x[0], str)
    x: Any = np.arange(len(curves.x)) if named else np.asarray(curves.x)
    keys: dict[str, Any] = {}
    for index, (name, (low, high)) in enumerate(curves.bands.items()):
        colour, alpha = (_colour(0), 0.15 * (index + 1)) if curves.fan else (_colour(index), 0.2)
        keys[name] = axes.fill_between(x, low, high, color=colour, alpha=alpha, linewidth=0)
    for index, (name, values) in enumerate(curves.lines.items()):
        dashes, marker = _DASHES[index % len(_DASHES)], "o" if len(x) <= 16 else ""
        keys[name] = axes.plot(x, values, color=_colour(index), ls=dashes, marker=marker, ms=3)[0]
    if named:
        _label_columns(axes, curves.x)
    axes.yaxis.set_major_formatter(lambda v, _: f"{v:.0%}" if curves.percent else amount(float(v)))
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    axes.grid()
    _legend(axes, keys)
    return axes


def _gantt(gantt: Gantt, page: slice) -> Axes:
    place = {row: index for index, row in enumerate(gantt.rows[page])}
    axes, kinds = _axes(0.9 + _ROW_INCHES * len(place)), gantt.kinds
    for index, kind in enumerate(kinds):
        bars = [bar for bar in gantt.bars if bar.kind == kind and bar.row in place]
        rows, lengths = [place[b.row] for b in bars], [b.last - b.first + 1 for b in bars]
        axes.barh(rows, lengths, 0.65, [b.first - 1 for b in bars], color=_colour(index))
    _label_rows(axes, list(place))
    _label_columns(axes, gantt.periods)
    axes.set_xlim(0, len(gantt.periods))
    axes.grid(axis="x")
    _legend(axes, {kind: Patch(color=_colour(i)) for i, kind in enumerate(kinds) if kind})
    return axes


def _ranges(ranges: Ranges, page: slice) -> Axes:
    low, middle, high, mark = (
        np.asarray(part)[page] for part in (ranges.low, ranges.middle, ranges.high, ranges.mark)
    )
    axes, rows = _axes(0.9 + _ROW_INCHES * low.size), np.arange(low.size)
    keys = [
        axes.hlines(rows, low, high, color=_colour(5), linewidth=6),
        axes.plot(middle, rows, "o", color=_colour(0), ms=4)[0],
        axes.plot(mark, rows, "|", color=_colour(3), ms=11, mew=1.5)[0],
    ]
    if ranges.so_far:
        axes.barh(rows, ranges.so_far[page], 0.45, color="#cccccc")
        keys.append(Patch(color="#cccccc"))
    _label_rows(axes, ranges.rows[page])
    if ranges.ticks:
        axes.set_xticks(list(ranges.ticks), list(ranges.ticks.values()))
    else:
        axes.xaxis.set_major_formatter(lambda share, _: f"{share:.0%}")
    axes.grid()
    _legend(axes, dict(zip(ranges.legend, keys, strict=True)))
    return axes


def _heat_map(heat: HeatMap, page: slice) -> Axes:
    shares = np.ma.masked_invalid(np.asarray(heat.shares, dtype=float)[page])
    axes = _axes(1.0 + _ROW_INCHES * len(shares))
    axes.set_facecolor("#bbbbbb")
    edges = np.arange(shares.shape[1] + 1), np.arange(len(shares) + 1) - 0.5
    mesh = axes.pcolormesh(*edges, shares, cmap="Blues", vmin=0, vmax=1, edgecolors="white", lw=0.3)
    mesh.set_rasterized(shares.size > _MOST_VECTOR_CELLS)
    _label_rows(axes, heat.rows[page])
    _label_columns(axes, heat.columns)
    keys = {
        f"{share:.0%}": Patch(fc=mesh.cmap(share), ec="#999999") for share in np.linspace(0, 1, 5)
    }
    _legend(axes, {**keys, "away": Patch(color="#bbbbbb")})
    return axes


def _label_rows(axes: Axes, rows: Sequence[str]) -> None:
    axes.set_yticks(range(len(rows)), [_short(row) for row in rows], fontsize=8)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def _label_columns(axes: Axes, labels: Sequence[str], most: int = _MOST_TICKS) -> None:
    most = max(most, 2 * _MOST_TICKS if max(map(len, labels)) <= 3 else 1)
    places = range(0, len(labels), math.ceil(len(labels) / most))
    axes.set_xticks(places, [labels[place] for place in places])


def _legend(axes: Axes, keys: dict[str, Any]) -> None:
    if keys:
        labels = [_short(name) for name in keys]
        columns = min(len(keys), max(100 // (max(map(len, labels)) + 8), 1))
        axes.legend(keys.values(), labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]
