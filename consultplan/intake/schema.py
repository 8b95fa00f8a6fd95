"""How a table and its columns are declared, and what a command asks to read."""

from dataclasses import dataclass

from consultplan.intake.cells.kinds import Kind


@dataclass(frozen=True)
class Column:
    """One input column. Checks, the JSON Schema and the reference all follow from this."""

    name: str
    kind: Kind
    about: str
    default: str = ""
    """The text that a blank cell stands for."""
    required: bool = False
    """Every row must fill it, whichever command reads the table."""
    since: int = 1
    """The instance format that brought it in; see `tables/format_1.py`."""


@dataclass(frozen=True)
class TableSchema:
    """One input table: its name in the instance file, its columns and its key."""

    name: str
    about: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """No two rows may agree in these columns. A single one names the table's rows."""

    def column(self, name: str) -> Column:
        """The declaration of a column, which must be one of this table's."""
        return next(column for column in self.columns if column.name == name)

    @property
    def column_names(self) -> tuple[str, ...]:
        """The columns' names, in declared order."""
        return tuple(column.name for column in self.columns)


@dataclass(frozen=True)
class Need:
    """A table that a command reads. Its key and required columns are always read."""

    table: str
    columns: tuple[str, ...] | None = None
    """Further columns to read; None for all."""
    filled: tuple[str, ...] = ()
    """Columns that this command needs in every row."""
    required: bool = False
    """The instance must give the table."""
    one_of: tuple[str, ...] = ()
    """Every row must fill at least one of these columns."""
