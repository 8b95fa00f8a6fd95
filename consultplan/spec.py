"""What a model declares about itself: its command, inputs, settings and outputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from consultplan.intake.schema import Column, TableSchema
from consultplan.settings import BaseSettings, Options, flag_of


@dataclass(frozen=True)
class OutputTable:
    """One CSV file that a command can write. A result may hold only declared columns."""

    name: str
    about: str
    columns: Mapping[str, str]
    """Every column that it can have, and its meaning."""
    rates: bool = False
    """It gives cost rates away, so reports and workbooks leave it out unless asked."""
    costs: tuple[str, ...] = ()
    """Columns that follow from cost rates, which workbooks under format 2 leave out likewise."""


@dataclass(frozen=True)
class GeneratorSpec:
    """One `consultplan generate` command: its name, its help, its code and its settings."""

    name: str
    about: str
    module: str
    """Has `generate(settings)`, which returns an instance as a dict with DataFrames for tables."""
    settings: type[Options]


@dataclass(frozen=True)
class Ignored:
    """Facts that the shared firm reads but a model makes no use of, always or under some settings.

    `Ignored(("projects.lead",), unless={"objective": ("steady",)})` counts for that objective
    alone. With `when`, the facts are ignored only under those values.
    """

    facts: tuple[str, ...]
    """Each a table, `table.column` or a top-level key."""
    unless: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    when: Mapping[str, tuple[object, ...]] = field(default_factory=dict)

    def applies(self, settings: BaseSettings) -> bool:
        """Whether a run with these settings ignores the facts."""
        used = any(getattr(settings, name) in values for name, values in self.unless.items())
        return not used and all(getattr(settings, n) in values for n, values in self.when.items())

    @property
    def condition(self) -> str:
        """When the facts do count, in words; empty if never."""
        parts = [f"with {_flag_words(*item)}" for item in self.unless.items()]
        return " or ".join(parts + [f"not with {_flag_words(*item)}" for item in self.when.items()])


def _flag_words(name: str, values: tuple[object, ...]) -> str:
    flag = flag_of(name)
    spelt = {True: flag, False: f"--no-{flag[2:]}"}
    words = (spelt[v] if isinstance(v, bool) else f"{flag} {v}" for v in values)
    return " or ".join(f"`{word}`" for word in words)


@dataclass(frozen=True)
class Foundation:
    """The command whose teams a model builds on. It is run first, unless `--from` has some."""

    command: str
    tables: tuple[str, ...]
    """A plan with one of these holds teams. The first is that command's own."""
    settings: Mapping[str, object]
    """What it is run with, whatever the instance says."""


@dataclass(frozen=True)
class ModelSpec:
    """All that the command line, `check` and the reference know of a model without loading it."""

    command: str
    question: str
    package: str
    settings: type[BaseSettings]
    figures: Mapping[str, str]
    """Every summary key that the model can report, and its meaning."""
    outputs: tuple[OutputTable, ...]
    tables: tuple[TableSchema, ...] = ()
    """Input tables of its own."""
    columns: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)
    """Columns that it adds to the firm's tables, by table."""
    needs: tuple[tuple[str, ...], ...] = ()
    """It cannot run without one table from each group."""
    generator: GeneratorSpec | None = None
    ignores: tuple[Ignored, ...] = ()
    """What it reads and does not use. Whatever it does not read is unused without saying."""
    costs: tuple[str, ...] = ()
    """Summary keys that follow from cost rates. Under format 2, workbooks need `--show-rates`."""
    builds_on: Foundation | None = None
    runs_models: bool = False
    """It runs the models and keeps a folder, so it has its own function in place of `solve`."""
    seeks_best: bool = True
    """If not, it only describes, and its report says nothing of proof."""


COMMON_FIGURES = {
    "engine": "What found the plan: `cbc`, `highs`, or `search` for our own methods.",
    "warnings": "How many of the `notes` change what the answer means.",
}
"""Summary keys that every result has, whatever its model declares."""
PERIOD_COLUMNS = {
    "period": "The period, counted from 1.",
    "period_start": "Its first day, when the calendar has a start.",
}
UTILISATION = OutputTable(
    "utilisation",
    "How full each person is in each period.",
    {
        "person": "Who.",
        **PERIOD_COLUMNS,
        "available": "Gross hours less leave.",
        "capacity": "`available` times `max_utilisation`.",
        "hours": "Hours booked.",
        "utilisation": "`hours` over `available`.",
        "expected_hours": "Booked hours expected to be used (`staff-projects` only).",
        "expected_utilisation": "`expected_hours` over `available` (`staff-projects` only).",
    },
)
CHANGES = OutputTable(
    "changes",
    "With `--previous`: every booking that differs from that plan.",
    {
        "person": "Who.",
        "project": "On which project.",
        "skill": "In which skill.",
        **PERIOD_COLUMNS,
        "previous_hours": "Hours in the previous plan.",
        "hours": "Hours now.",
        "change": "The difference.",
    },
)
