"""The instance file's own keys: format, calendar, variables, tables and settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from consultplan.errors import Fault, InputError, did_you_mean, raise_any
from consultplan.intake import conventions, limits
from consultplan.intake.cells.amounts import Amount, Draw
from consultplan.intake.cells.dates import LAST_YEAR, parse_date
from consultplan.intake.cells.kinds import Choice, Kind, Number
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.conventions import Conventions
from consultplan.intake.files.document import YamlNode
from consultplan.intake.files.headers import IGNORE, Headers
from consultplan.intake.files.paths import locate
from consultplan.intake.files.sources import FileSource, InlineSource, TableSource
from consultplan.intake.names import header_key, name_key
from consultplan.intake.schema import TableSchema
from consultplan.settings import Given, Options

FORMATS = (1, 2)
UNIT = Choice("day", "workday", "week", "month")
PERIODS = Number(least=1, most=limits.PERIODS, whole=True)
DECIMAL = Choice("point", "comma")
DATE_ORDER = Choice("dmy", "mdy")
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
    sources: dict[str, tuple[TableSource, Headers]] = field(default_factory=dict)
    settings: dict[str, dict[str, Given]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def read(self, root: YamlNode) -> "Outline":
        """Fill this outline from the file's tree. Only a wrong format or a non-instance raises."""
        if not isinstance(root.value, dict):
            rule = "is not an instance: that is a YAML file with keys such as `people:`"
            raise InputError(Fault(f"{rule} (see `consultplan init`)", self.label))
        self._read_format(root.value)
        keys = self._mapping(root, "the instance", [*KEYS, *self.schemas, *self.commands])
        self.decimal = self._value(keys, "decimal", DECIMAL) or ""
        self.date_order = self._value(keys, "date_order", DATE_ORDER) or ""
        self._read_conventions(keys)
        self._read_calendar(keys.get("calendar"))
        self._read_variables(keys.get("variables"))
        columns = self._mapping(keys.get("columns"), "`columns`", self.schemas)
        for name in self.schemas:
            if name in keys:
                self._read_source(name, keys[name], columns.get(name))
        if sum(source == FileSource(None) for source, _ in self.sources.values()) > 1:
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
            if (value := self._value(keys, key, kind)) is not None
        }
        node = keys.get("holidays") or YamlNode("")
        offices = node.value if isinstance(node.value, dict) else {conventions.EVERY_OFFICE: node}
        for office, item in offices.items():
            if isinstance(item.value, dict):
                self._fault(item, office, "must be a code such as GB-ENG, or an .ics file")
        holidays = {
            office: conventions.holiday_entries(item.text, self.folder)
            for office, item in offices.items()
            if item.text and not isinstance(item.value, dict)
        }
        self.conventions = Conventions(holidays=holidays, **given)

    def _read_calendar(self, node: YamlNode | None) -> None:
        keys = self._mapping(node, "`calendar`", ("unit", "start", "periods"))
        unit, periods = self._value(keys, "unit", UNIT), self._value(keys, "periods", PERIODS)
        start = None
        if (cell := keys.get("start")) and cell.text:
            try:
                start = parse_date(cell.text, self.date_order == "dmy" if self.date_order else None)
            except CellError as error:
                self._fault(cell, "start", str(error))
            if "unit" not in keys:
                self._fault(cell, "start", "needs a `unit` beside it: day, week or month")
        if start and unit == "month" and start.year + (periods or 0) // 12 > LAST_YEAR:
            self._fault(keys["periods"], "periods", f"runs past the year {LAST_YEAR}")
        self.calendar = CalendarOutline(unit, start, periods)

    def _read_variables(self, node: YamlNode | None) -> None:
        keys = self._mapping(node, "`variables`", None)
        for name in keys:
            if name_key(name) in self.variables or not any(map(str.isalpha, name)):
                self._fault(keys[name], name, "needs a name of its own, with a letter in it")
            draw = self._value(keys, name, Amount(), required=True) or Draw(0, 0, 0, 0)
            self.variables[name_key(name)] = draw._replace(variable=len(self.variables))

    def _read_source(self, name: str, node: YamlNode, columns: YamlNode | None) -> None:
        renames = self._renames(name, columns)
        if isinstance(node.value, dict):
            keys = self._mapping(
                node, f"`{name}`, a file or a list of rows", ("file", "path", "columns")
            )
            renames.update(self._renames(name, keys.get("columns")))
            node = keys.get("file") or keys.get("path") or YamlNode("", node.line)
        source: TableSource = InlineSource([], self.label, node.line)
        if isinstance(node.value, list):
            source = InlineSource(node.value, self.label, node.line)
        elif node.text:
            source = FileSource.named(node.text, self.folder)
        else:
            self._fault(node, name, "names no file and has no rows; for an empty table write []")
        self.sources[name] = source, Headers(self.schemas[name], renames)

    def _renames(self, table: str, node: YamlNode | None) -> dict[str, str]:
        """A pair may be written either way round: whichever side is ours is the column."""
        ours = {header_key(name): name for name in self.schemas[table].column_names}
        renames = {}
        for key, item in self._mapping(node, f"`columns` of `{table}`", None).items():
            if item.text == IGNORE or (item.text in ours.values() and key not in ours.values()):
                renames[key] = item.text
            elif header_key(key) in ours:
                renames[item.text] = ours[header_key(key)]
            elif header_key(item.text) in ours:
                renames[key] = ours[header_key(item.text)]
            else:
                hint = did_you_mean(key, ours.values()) or did_you_mean(item.text, ours.values())
                self._fault(item, key, f"maps to no column of `{table}`{hint}")
        return renames

    def _read_settings(self, command: str, options: type[Options], node: YamlNode | None) -> None:
        self.settings[command], seen = {}, set()
        for key, item in self._mapping(node, f"`{command}`", None).items():
            value = [v.text for v in item.value] if isinstance(item.value, list) else item.text
            if (name := options.field_name(key)) is None:
                self.faults.append(options.unknown(key, Given(value, self.label, item.line)))
                continue
            if name in seen:
                self._fault(item, key, "is a duplicate key")
            seen.add(name)
            if options.declared()[name].metavar in ("DIR", "FILE") and item.text:
                value = str(locate(item.text, self.folder))
            self.settings[command][key] = Given(value, self.label, item.line)

    def _mapping(
        self, node: YamlNode | None, what: str, known: Iterable[str] | None
    ) -> dict[str, YamlNode]:
        if node is None or node.value == "":
            return {}
        if not isinstance(node.value, dict):
            self._fault(node, "", f"cannot be {what}, which holds `key: value` pairs")
            return {}
        allowed = list(node.value if known is None else known)
        for key in node.value.keys() - set(allowed):
            hint = did_you_mean(key, allowed) or f"; it takes {', '.join(allowed)}"
            rule = f"is not a key of {what}{hint}"
            self.faults.append(Fault(rule, self.label, node.value[key].line, value=key))
        return {key: item for key, item in node.value.items() if known is None or key in allowed}

    def _value(
        self, keys: Mapping[str, YamlNode], key: str, kind: Kind, required: bool = False
    ) -> Any:
        if key not in keys or not (keys[key].text or required):
            return None
        try:
            return kind.parse(keys[key].text)
        except CellError as error:
            self._fault(keys[key], key, str(error))
            return None

    def _fault(self, node: YamlNode, key: str, rule: str) -> None:
        self.faults.append(Fault(rule, self.label, node.line, key, node.text))
