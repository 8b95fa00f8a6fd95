"""What a result shows, as data. The terminal and the report each draw it their own way.

All text is plain: renderers escape it, so users' names can go in as they are.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from consultplan.wording import cell

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Exhibit:
    """One titled section of a summary or report. Its subclass says how it is drawn."""

    title: str
    screen: bool = field(default=True, kw_only=True)
    """Show it in the terminal as well as in the report."""
    rates: bool = field(default=False, kw_only=True)
    """It gives cost rates away, so the report leaves it out unless asked."""
    costs: bool = field(default=False, kw_only=True)
    """It shows cost or profit, so under format 2 the report leaves it out unless asked."""


@dataclass(frozen=True)
class Facts(Exhibit):
    """Labelled figures, already worded."""

    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Story(Exhibit):
    """A short list of sentences."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Listing(Exhibit):
    """A small table with headings for people. Numbers in `formats` columns follow that spec."""

    frame: "pd.DataFrame"
    formats: Mapping[str, str] = field(default_factory=dict)
    rows_on_screen: int = 12
    cost_columns: Sequence[str] = field(default=(), kw_only=True)
    """Columns that are left out where `costs` would leave out the whole table."""

    @property
    def numeric(self) -> list[bool]:
        """Which columns line up on the right."""
        frame = self.frame
        return [frame[name].dtype.kind in "iuf" or name in self.formats for name in frame.columns]

    def worded_rows(self, most: int) -> list[list[str]]:
        """The first `most` rows, with every cell formatted as text."""
        specs = [self.formats.get(name, "") for name in self.frame.columns]
        rows = self.frame.head(most).astype(object)
        rows = rows.where(rows.notna(), None).to_numpy().tolist()
        return [[cell(value, spec) for value, spec in zip(row, specs, strict=True)] for row in rows]


@dataclass(frozen=True)
class Histogram(Exhibit):
    """Counts or shares in labelled bins, for one series or a few side by side."""

    bins: Sequence[str]
    series: Mapping[str, Sequence[float]]
    format: str = ",.0f"


@dataclass(frozen=True)
class Bar:
    """Runs from the start of period `first` to the end of period `last`, counted from 1."""

    row: str
    first: float
    last: float
    kind: str = ""


@dataclass(frozen=True)
class Gantt(Exhibit):
    """Bars that share a `row` share a line; each `kind` gets a colour and a legend entry."""

    bars: Sequence[Bar]
    periods: Sequence[str]
    rows_on_screen: int = 20

    @property
    def rows(self) -> list[str]:
        """The label of each line, in order of first appearance."""
        return list(dict.fromkeys(bar.row for bar in self.bars))

    @property
    def kinds(self) -> list[str]:
        """The commonest first, as it gets the plainest fill."""
        return [kind for kind, _ in Counter(bar.kind for bar in self.bars).most_common()]


@dataclass(frozen=True)
class HeatMap(Exhibit):
    """Shares from 0 to 1 by row and column, NaN for none. Report only."""

    rows: Sequence[str]
    columns: Sequence[str]
    shares: Any


@dataclass(frozen=True)
class Curves(Exhibit):
    """Lines, and shaded (low, high) bands, over numbers or labels. Report only."""

    x: Sequence[Any]
    lines: Mapping[str, Sequence[float]]
    x_label: str
    y_label: str
    bands: Mapping[str, tuple[Sequence[float], Sequence[float]]] = field(default_factory=dict)
    percent: bool = False
    fan: bool = field(default=False, kw_only=True)
    """The bands lie inside each other, the widest first, so they are shades of one colour."""


@dataclass(frozen=True)
class Ranges(Exhibit):
    """For each row, a range with its middle, against a mark that may be NaN. Report only."""

    rows: Sequence[str]
    low: Sequence[float]
    middle: Sequence[float]
    high: Sequence[float]
    mark: Sequence[float]
    legend: Sequence[str]
    """What the range, the middle, the mark and any `so_far` stand for."""
    ticks: Mapping[float, str] = field(default_factory=dict)
    """Labels along the axis. Without any, the values are shares."""
    so_far: Sequence[float] = ()
    """A bar from 0."""
