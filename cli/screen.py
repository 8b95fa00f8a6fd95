"""A headline and exhibits as terminal text."""

import math
import os
import sys
from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from consultplan.exhibits import Exhibit, Facts, Gantt, Histogram, Listing, Story
from consultplan.wording import cell

from .streams import emit

WIDTH = 80
"""Even on a wider terminal, so that a summary can be pasted into an email."""
_COLOURS = ("cyan", "yellow", "magenta", "green", "red", "blue")
_FILLS, _PLAIN_FILLS = "█▒░▓▄▀", "#=+*o~"


def show(text: str) -> None:
    """Print what `render` made. An older Windows console takes colours as calls, not as codes."""
    console = Console()
    if console.legacy_windows and console.is_terminal:
        spelt = text.encode(console.encoding, "replace").decode(console.encoding)
        console.print(Text.from_ansi(spelt.removesuffix("\n")), soft_wrap=True)
    else:
        emit(text)


def render(headline: str, exhibits: Sequence[Exhibit], closing: str = "") -> str:
    """Users' text only ever goes in as `Text`, which rich does not read as markup."""
    console = Console(
        markup=False, emoji=False, highlight=False, no_color=bool(os.environ.get("NO_COLOR"))
    )
    console.width = max(min(console.width, WIDTH), 20)
    with console.capture() as captured:
        console.print(Text(headline, "bold"))
        for exhibit in exhibits:
            if exhibit.screen and (parts := list(_draw(exhibit, console.width - 2))):
                console.print()
                if exhibit.title:
                    console.print(Text(exhibit.title, "bold cyan"))
                for part in parts:
                    console.print(Padding(part, (0, 0, 0, 2)))
        if closing:
            console.print(Text(f"\n{closing}", "dim"), overflow="fold")
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())


def _draw(exhibit: Exhibit, width: int) -> Iterator[RenderableType]:
    if isinstance(exhibit, Facts) and exhibit.facts:
        yield _pairs([(Text(label, "dim"), Text(value)) for label, value in exhibit.facts], 2)
    elif isinstance(exhibit, Story) and exhibit.lines:
        yield _pairs([(Text("-"), Text(line)) for line in exhibit.lines], 1)
    elif isinstance(exhibit, Listing) and len(exhibit.frame):
        yield from _listing(exhibit)
    elif isinstance(exhibit, Histogram) and len(exhibit.bins):
        yield _histogram(exhibit, width)
    elif isinstance(exhibit, Gantt) and exhibit.bars:
        yield from _gantt(exhibit, width)


def _pairs(rows: list[tuple[Text, Text]], gap: int) -> Table:
    grid = Table.grid(padding=(0, gap))
    grid.add_column(overflow="fold")
    grid.add_column(overflow="fold")
    for row in rows:
        grid.add_row(*row)
    return grid


def _listing(listing: Listing) -> Iterator[RenderableType]:
    frame = listing.frame.head(listing.rows_on_screen)
    table = Table(
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
        header_style="dim",
    )
    for name, numeric in zip(frame.columns, listing.numeric, strict=True):
        table.add_column(Text(str(name)), justify="right" if numeric else "left", overflow="fold")
    for row in listing.worded_rows(listing.rows_on_screen):
        table.add_row(*map(Text, row))
    yield table
    if (hidden := len(listing.frame) - len(frame)) > 0:
        yield Text(f"and {hidden:,} more", "dim")


def _fills() -> str:
    return _FILLS if "utf" in (sys.stdout.encoding if sys.stdout else "").lower() else _PLAIN_FILLS


def _histogram(histogram: Histogram, width: int) -> Table:
    series = {name: [float(value) for value in values] for name, values in histogram.series.items()}
    labels = {name: [cell(v, histogram.format) for v in values] for name, values in series.items()}
    label_width = max(len(label) for column in labels.values() for label in column)
    room = (width - max(map(len, histogram.bins))) // len(series) - label_width - 3
    scale = min(max(room, 1), 40) / (max(max(values) for values in series.values()) or 1)
    grid = Table.grid(padding=(0, 2))
    grid.add_column(justify="right", no_wrap=True)
    if len(series) > 1:
        grid.add_row("", *(Text(name, "dim") for name in series))
    for row, label in enumerate(histogram.bins):
        bars = (
            Text.assemble(
                f"{labels[name][row]:>{label_width}} ",
                (_fills()[0] * round(values[row] * scale), _COLOURS[index % len(_COLOURS)]),
            )
            for index, (name, values) in enumerate(series.items())
        )
        grid.add_row(Text(label), *bars)
    return grid


def _gantt(gantt: Gantt, width: int) -> Iterator[RenderableType]:
    rows, kinds = gantt.rows, gantt.kinds
    shown = rows[: gantt.rows_on_screen]
    name_width = min(max(Text(row).cell_len for row in shown), width // 3)
    room, periods = width - name_width - 1, len(gantt.periods)
    per_period = min(room // periods, 4) or room / periods
    length = round(per_period * periods)
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True, overflow="crop", max_width=name_width)
    grid.add_column(no_wrap=True, overflow="crop")
    grid.add_row("", Text(_axis(gantt.periods, per_period, length), "dim"))
    for row in shown:
        cells = [(".", "dim")] * length
        for bar in (bar for bar in gantt.bars if bar.row == row):
            first = max(math.floor((bar.first - 1) * per_period), 0)
            for at in range(first, min(math.ceil(bar.last * per_period), length)):
                cells[at] = _pen(kinds.index(bar.kind))
        grid.add_row(Text(row), Text.assemble(*cells))
    yield grid
    legend = [part for i, kind in enumerate(kinds) if kind for part in (_pen(i), f" {kind}  ")]
    if len(rows) > len(shown):
        legend.append((f"and {len(rows) - len(shown):,} more", "dim"))
    if legend:
        yield Text.assemble(*legend)


def _pen(kind: int) -> tuple[str, str]:
    """Kinds differ in fill as well as colour, for terminals and logs that have none."""
    return _fills()[kind % len(_FILLS)], _COLOURS[kind % len(_COLOURS)]


def _axis(labels: Sequence[str], per_period: float, length: int) -> str:
    axis, stride = "", math.ceil((max(map(len, labels)) + 2) / per_period)
    for period in range(0, len(labels), stride):
        if (at := math.floor(period * per_period)) + len(labels[period]) <= length or not axis:
            axis = axis.ljust(at) + labels[period]
    return axis
