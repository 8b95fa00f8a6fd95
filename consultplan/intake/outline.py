"""The instance file's own keys: format, calendar, variables, tables and settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from consultplan.errors import Fault, InputError, raise_any
from consultplan.intake import conventions, limits
from consultplan.intake.cells.amounts import Amount, Draw
from consultplan.intake.cells.dates import LAST_YEAR, parse_date
from consultplan.intake.cells.kinds import Choice, Number
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.conventions import Conventions
from consultplan.intake.files.document import YamlNode
from consultplan.intake.files.paths import locate
from consultplan.intake.files.sources import FileSource, TableSource
from consultplan.intake.mapping.entries import TableEntry
from consultplan.intake.mapping.nodes import NodeReader
from consultplan.intake.mapping.parsing import DATE_ORDER, DECIMAL
from consultplan.intake.names import name_key
from consultplan.intake.schema import TableSchema
from consultplan.settings import Given, Options

FORMATS = (1, 2)
UNIT = Choice("day", "workday", "week", "month")
PERIODS = Number(least=1, most=limits.PERIODS, whole=True)
KEYS = ("format", "calendar", "variables", "columns", "decimal", "date_order", *conventions.KEYS)


def parse_format(text: str) -> int:
    """The number of an instance format that this version reads."""
    if text.removesuffix(".0") not in map(str, FORMATS):
        raise CellError("is not a format that this version reads; it reads format 1 and format 2")
    return int(text.removesuffix(".0"))


@dataclass(frozen=True)
class CalendarOutline:
    """The `calendar` section as it is written, with None for each key left out."""

    unit: str | None = None
    start: date | None = None
    periods: int | None = None
    rolled: int = 0
    """The periods by which `--today` has moved `start` on; negative for back."""
    origin: date | None = None
    """`start` as it was written, once it has been moved."""


@dataclass
class Outline:
    """What the instance file says, before any table is opened.

    It gathers faults instead of stopping at the first.
    """

    label: str
    folder: Path
    schemas: Mapping[str, TableSchema]
    commands: Mapping[str, type[Options]]
    format: int = 1
    conventions: Conventions = field(default_factory=Conventions)
    calendar: CalendarOutline = field(default_factory=CalendarOutline)
    decimal: str = ""
    date_order: str = ""
    variables: dict[str, Draw] = field(default_factory=dict)
    sources: dict[str, tuple[TableSource, ...]] = field(default_factory=dict)
    settings: dict[str, dict[str, Given]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    @property
    def _nodes(self) -> NodeReader:
        return NodeReader(self.label, self.faults)

    def file_sources(self, *tables: str) -> list[FileSource]:
        """The sources that are files or standard input: of these tables, or else of all."""
        listed = (
            source for table in tables or self.sources for source in self.sources.get(table, ())
        )
        return [source for source in listed if isinstance(source, FileSource)]

    def read(self, root: YamlNode) -> "Outline":
        """Fill this outline from the file's tree. Only a wrong format or a non-instance raises."""
        if not isinstance(root.value, dict):
            rule = "is not an instance: that is a YAML file with keys such as `people:`"
            raise InputError(Fault(f"{rule} (see `consultplan init`)", self.label))
        self._read_format(root.value)
        keys = self._nodes.mapping(root, "the instance", [*KEYS, *self.schemas, *self.commands])
        self.decimal = self._nodes.value(keys, "decimal", DECIMAL) or ""
        self.date_order = self._nodes.value(keys, "date_order", DATE_ORDER) or ""
        self._read_conventions(keys)
        self._read_calendar(keys.get("calendar"))
        self._read_variables(keys.get("variables"))
        columns = self._nodes.mapping(keys.get("columns"), "`columns`", self.schemas)
        for name in self.schemas:
            if name in keys:
                entry = TableEntry(self._nodes, self.schemas[name], self.folder, columns.get(name))
                self.sources[name] = entry.sources(keys[name])
        if sum(source.path is None for source in self.file_sources()) > 1:
            self.faults.append(Fault("only one table can come from standard input", self.label))
        for command, options in self.commands.items():
            self._read_settings(command, options, keys.get(command))
        return self

    def _read_format(self, keys: Mapping[str, YamlNode]) -> None:
        if node := keys.get("format"):
            try:
                self.format = parse_format(node.text)
            except CellError as error:
                raise_any([Fault(str(error), self.label, node.line, "format", node.text)])

    def _read_conventions(self, keys: Mapping[str, YamlNode]) -> None:
        given = {
            key: value
            for key, (kind, _) in conventions.DECLARED.items()
            if (value := self._nodes.value(keys, key, kind)) is not None
        }
        node = keys.get("holidays") or YamlNode("")
        offices = node.value if isinstance(node.value, dict) else {conventions.EVERY_OFFICE: node}
        for office, item in offices.items():
            if isinstance(item.value, dict):
                self._nodes.fault(item, office, "must be a code such as GB-ENG, or an .ics file")
        holidays = {
            office: conventions.holiday_entries(item.text, self.folder)
            for office, item in offices.items()
            if item.text and not isinstance(item.value, dict)
        }
        self.conventions = Conventions(holidays=holidays, **given)

    def _read_calendar(self, node: YamlNode | None) -> None:
        keys = self._nodes.mapping(node, "`calendar`", ("unit", "start", "periods"))
        unit, periods = (
            self._nodes.value(keys, "unit", UNIT),
            self._nodes.value(keys, "periods", PERIODS),
        )
        start = None
        if (cell := keys.get("start")) and cell.text:
            try:
                start = parse_date(cell.text, self.date_order == "dmy" if self.date_order else None)
            except CellError as error:
                self._nodes.fault(cell, "start", str(error))
            if "unit" not in keys:
                self._nodes.fault(cell, "start", "needs a `unit` beside it: day, week or month")
        if start and unit == "month" and start.year + (periods or 0) // 12 > LAST_YEAR:
            self._nodes.fault(keys["periods"], "periods", f"runs past the year {LAST_YEAR}")
        self.calendar = CalendarOutline(unit, start, periods)

    def _read_variables(self, node: YamlNode | None) -> None:
        keys = self._nodes.mapping(node, "`variables`", None)
        for name in keys:
            if name_key(name) in self.variables or not any(map(str.isalpha, name)):
                self._nodes.fault(keys[name], name, "needs a name of its own, with a letter in it")
            draw = self._nodes.value(keys, name, Amount(), required=True) or Draw(0, 0, 0, 0)
            self.variables[name_key(name)] = draw._replace(variable=len(self.variables))

    def _read_settings(self, command: str, options: type[Options], node: YamlNode | None) -> None:
        self.settings[command], seen = {}, set()
        for key, item in self._nodes.mapping(node, f"`{command}`", None).items():
            value = [v.text for v in item.value] if isinstance(item.value, list) else item.text
            if (name := options.field_name(key)) is None:
                self.faults.append(options.unknown(key, Given(value, self.label, item.line)))
                continue
            if name in seen:
                self._nodes.fault(item, key, "is a duplicate key")
            seen.add(name)
            if options.declared()[name].metavar in ("DIR", "FILE") and item.text:
                value = str(locate(item.text, self.folder))
            self.settings[command][key] = Given(value, self.label, item.line)
