"""An instance: one firm's files, read table by table as commands ask for them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Self

from consultplan.errors import Fault, raise_any
from consultplan.intake.conventions import Conventions
from consultplan.intake.files.sources import FileSource
from consultplan.intake.habits import Habits
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.mapping.loading import TableLoader
from consultplan.intake.outline import CalendarOutline, Outline
from consultplan.intake.raw import RawTable
from consultplan.intake.saved_plan import SavedPlan
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables
from consultplan.intake.tables.format_1 import unread_column_notes
from consultplan.intake.tables.people_rows import PeopleRows, fold_people
from consultplan.intake.tables.reading import TableReader
from consultplan.intake.usage import Usage
from consultplan.notes import WarningNote, add_note


@dataclass(frozen=True)
class Instance:
    """One firm's input, as `load` returns it. An edit gives a copy and never touches a file."""

    outline: Outline = field(repr=False)
    previous: SavedPlan | None = None
    """The plan that `--previous` names."""
    basis: SavedPlan | None = None
    """The plan that `--from` names."""
    teams: SavedPlan | None = field(default=None, kw_only=True)
    """Who works on what, for a model that builds on that."""
    left_out: tuple[str, ...] = ()
    """Projects that `--lose` or `--from` took out."""
    deals_won: tuple[str, ...] = field(default=(), kw_only=True)
    """Deals that `--win` takes as won. They are signed, but have not begun."""
    notes: list[str] = field(default_factory=list)
    usage: Usage = field(default_factory=Usage, repr=False, compare=False, kw_only=True)
    """What has been read of it in this run. Its edited copies share the record."""
    before_departures: "Instance | None" = field(default=None, repr=False)
    """The instance as it stood before `--without`. A hire is modelled on those people."""
    firms: list[Any] = field(default_factory=list, repr=False, compare=False)
    """The firms built from it lately. Its edited copies share the list."""
    _edited: Mapping[str, RawTable] = field(default_factory=dict, repr=False)
    _cache: dict[Any, RawTable] = field(default_factory=dict, repr=False)
    _piped: list[bytes] = field(default_factory=list, repr=False)

    @property
    def label(self) -> str:
        """The instance file's name, for messages."""
        return self.outline.label

    @property
    def format(self) -> int:
        """The instance file's format, 1 or 2. Format 2 turns on the newer defaults."""
        return self.outline.format

    @property
    def conventions(self) -> Conventions:
        """The firm-wide keys, such as `working_week` and `holidays`."""
        return self.outline.conventions

    @property
    def calendar(self) -> CalendarOutline:
        """The calendar as written; any part of it may be missing."""
        return self.outline.calendar

    @property
    def habits(self) -> Habits:
        """What the instance says about how its files are to be read."""
        said, calendar = self.conventions, self.calendar
        return Habits(
            *(self.format, said.encoding, said.timezone, said.working_week),
            *(self.outline.date_order, calendar.unit, calendar.start, calendar.periods),
        )

    @property
    def files(self) -> list[str]:
        """Every file that the instance names, whether or not a command reads it."""
        paths = (path for source in self.outline.file_sources() for path in source.paths)
        return [self.label, *map(str, paths)]

    def has(self, table: str) -> bool:
        """Whether the table is given, in the files or by a what-if."""
        return table in self.outline.sources or table in self._edited

    def note(self, text: str) -> None:
        """Say something to the user, once, beside the answer."""
        add_note(self.notes, text)

    def warn(self, text: str) -> None:
        """Say something that changes what the answer means. The summary counts these."""
        add_note(self.notes, WarningNote(text))

    def ignore(self, *facts: str) -> None:
        """Say that tables or `table.column`s that were read play no part, given the other data."""
        self.usage.ignored.update(facts)

    def raw(self, table: str) -> RawTable | None:
        """The table as text, or None if it is not given. Its file is read only once."""
        if table in self._edited or not self.has(table):
            return self._edited.get(table)
        sources = self.outline.sources[table]
        if (key := (table, sources, self.habits)) not in self._cache:
            planned = {source.path for source in self.outline.file_sources("demand")}
            loader = TableLoader(
                *(self.outline.schemas[table], self.habits, self.outline.decimal),
                *(self.directory, planned, self._piped),
            )
            self._cache[key] = loader.load(sources)
        return self._cache[key]

    def directory(self, table: str) -> Directory:
        """The names and aliases that the files give for `people` or `projects`."""
        return Directory(table, replace(self, _edited={}).raw(table))

    def with_table(self, name: str, table: RawTable) -> Self:
        """The instance with this table in place of its own."""
        return replace(self, _edited={**self._edited, name: table})

    def with_file(self, name: str, path: str) -> Self:
        """The instance with a table from a file that a setting names."""
        source = FileSource.named(path, type(self.outline.folder)())
        sources = {**self.outline.sources, name: (source,)}
        return replace(self, outline=replace(self.outline, sources=sources))

    def read(self, *needs: Need, faults: Iterable[Fault] = ()) -> Tables:
        """Type and cross-check the tables. Raises with every fault in them, and `faults`."""
        reading = TableReader(self.outline.variables, self.calendar.start is not None, self.format)
        reading.rolled = self.calendar.rolled
        reading.faults += [*self.outline.faults, *faults]
        for need in _merged(needs):
            raw = self.raw(need.table)
            if raw is None and need.required:
                reading.faults.append(
                    Fault(f"this command needs a `{need.table}` table", self.label)
                )
            schema = self.outline.schemas[need.table]
            self.usage.record(schema, need)
            if raw is not None:
                unread = (unread_column_notes(schema, p, self.format) for p in raw.parts or [raw])
                for text in chain(raw.notes, *unread):
                    self.note(text)
                for text in raw.warnings:
                    self.warn(text)
            if need.table == "people" and raw is not None:
                self._add_people(reading, need)
            else:
                reading.add(schema, raw, need)
        tables = reading.finish()
        order = list(dict.fromkeys(fault.source for fault in reading.faults))
        raise_any(sorted(reading.faults, key=lambda f: (order.index(f.source), f.line or 0)))
        return replace(tables, conventions=self.conventions, format=self.format)

    @property
    def people_rows(self) -> PeopleRows:
        """`people` as text, with one row a person however many were written."""
        raw = self.raw("people")
        schema = self.outline.schemas["people"]
        return fold_people(RawTable("people") if raw is None else raw, schema, self.calendar)

    def _add_people(self, reading: TableReader, need: Need) -> None:
        rows = self.people_rows
        reading.add(self.outline.schemas["people"], rows.current, need)
        if rows.versions is not None:
            reading.add_versions("people", rows.versions)
        for text in rows.warnings:
            self.warn(text)


def _merged(needs: Iterable[Need]) -> list[Need]:
    merged: dict[str, Need] = {}
    for need in needs:
        other = merged.get(need.table, need)
        columns = (
            None
            if None in (need.columns, other.columns)
            else (need.columns or ()) + (other.columns or ())
        )
        merged[need.table] = Need(
            need.table,
            columns,
            need.filled + other.filled,
            need.required or other.required,
            need.one_of or other.one_of,
        )
    return list(merged.values())
