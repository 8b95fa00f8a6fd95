"""A table's sources read, mapped, and joined into one raw table."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from consultplan.errors import Fault, InputError, quoted, raise_any
from consultplan.intake import limits
from consultplan.intake.cells.styles import with_styles
from consultplan.intake.files.encoding import decode, read_bytes
from consultplan.intake.files.headers import Headers
from consultplan.intake.files.ical import is_calendar, occurrences
from consultplan.intake.files.reading import read_grid, without_collection
from consultplan.intake.files.sources import FileSource, InlineSource, TableSource
from consultplan.intake.habits import Habits
from consultplan.intake.layouts import Layout
from consultplan.intake.mapping import adjustments, combining, events
from consultplan.intake.mapping.applying import Binding
from consultplan.intake.mapping.directory import Directories, with_declared_names
from consultplan.intake.mapping.fitting import bind, probe
from consultplan.intake.mapping.recipe import CARRIED, Recipe
from consultplan.intake.raw import RawTable, joined
from consultplan.intake.schema import TableSchema
from consultplan.intake.sheets.shaping import table_from_grid


@dataclass(frozen=True)
class TableLoader:
    """Reads one table. A source that cannot be read becomes a fault of the table."""

    schema: TableSchema
    habits: Habits
    decimal: str
    directories: Directories
    demand_files: Collection[Path | None]
    piped: list[bytes]
    """Standard input, once it has been read."""

    def load(self, sources: Sequence[TableSource]) -> RawTable:
        """The rows of all the sources, in order, with each name as its table declares it."""
        parts: list[RawTable] = []
        with without_collection():
            for source in sources:
                try:
                    parts += self._parts(source)
                except InputError as error:
                    parts.append(RawTable(self.schema.name, faults=error.faults, unreadable=True))
        mapped = {header for source in sources for header in source.recipe.headers}
        parts = [
            replace(part, unknown_headers=[h for h in part.unknown_headers if h not in mapped])
            for part in parts
        ]
        if self.schema.name == "projects":
            parts = combining.without_listed_deals(parts)
        if self.schema.name == "people":
            parts = combining.with_further_columns(parts)
        if sum(map(len, parts)) > limits.ROWS:
            rule = f"has more than the limit of {limits.ROWS:,} rows"
            return RawTable(
                self.schema.name, faults=[Fault(rule, self.schema.name)], unreadable=True
            )
        return joined(parts)

    def _parts(self, source: TableSource) -> list[RawTable]:
        if isinstance(source, InlineSource):
            return [self._inline(source)]
        if source.path is None:
            return [self._file(source, None)]
        if not (paths := source.paths):
            raise InputError(Fault("no file has such a name", str(source.path)))
        if source.newest:
            part = self._file(source, paths[-1])
            said = (
                f"{paths[-1]} is read, as the newest of {len(paths)} files like {source.path.name}"
            )
            return [replace(part, notes=[*part.notes, *[said] * (len(paths) > 1)])]
        parts = [self._file(source, path) for path in paths]
        overlapping = self.schema.name == "timesheets" and len(parts) > 1
        return combining.without_overlap(parts) if overlapping else parts

    def _inline(self, source: InlineSource) -> RawTable:
        headers = Headers(self.schema, habits=self.habits)
        binding = Binding.of(source.recipe, headers, source.keys, {})
        raise_any(binding.missing(source.label, source.line, source.keys) if source.rows else ())
        return self._finish(source.read(binding.headers), binding, None, None)

    def _file(self, source: FileSource, path: Path | None) -> RawTable:
        """The file's content says what kind it is, not its extension."""
        label, recipe = str(path or "standard input"), source.recipe
        if path is None and not self.piped:
            self.piped.append(read_bytes(None, limits.FILE_BYTES))
        data = self.piped[0] if path is None else read_bytes(path, limits.FILE_BYTES)
        habits = replace(
            self.habits,
            encoding=recipe.encoding or self.habits.encoding,
            date_order=recipe.date_order or self.habits.date_order,
            week_numbers=recipe.week_numbers,
        )
        if is_calendar(data):
            return self._calendar(decode(data, label, habits.encoding), label, recipe, habits)
        grid = read_grid(data, label, probe(self.schema, recipe, habits), source.sheet)
        binding, layout = bind(grid, self.schema, recipe, habits)
        return self._finish(table_from_grid(grid, binding.headers), binding, layout, source.path)

    def _calendar(self, text: str, label: str, recipe: Recipe, habits: Habits) -> RawTable:
        if self.schema.name != "leave":
            raise InputError(Fault("is a calendar, which only `leave` and `holidays` take", label))
        found = occurrences(text, label, habits.timezone)
        binding = Binding.of(recipe, Headers(self.schema, habits=habits), events.HEADER, {})
        raise_any(binding.missing(label, None, events.HEADER))
        raw = events.event_table(found, label, binding.headers, self.directories("people"))
        raw = self._finish(raw, binding, None, None)
        if "person" not in recipe.mapped and set(raw.column("person")) == {events.EVERYONE}:
            said = f"{label}: {quoted(found[0].summary)} and its other events are for everyone"
            return replace(raw, notes=[*raw.notes, said])
        return raw

    def _finish(
        self, raw: RawTable, binding: Binding, layout: Layout | None, path: Path | None
    ) -> RawTable:
        recipe, habits = binding.recipe, binding.headers.habits
        raw = binding.apply(raw, self.directories)
        styled = with_styles(
            _without_carried(raw),
            self.schema,
            recipe.decimal or self.decimal,
            recipe.date_order or habits.date_order,
            habits,
        )
        raw = adjustments.with_last_days(replace(styled, cells={**raw.cells, **styled.cells}))
        raw = adjustments.with_lengths(raw)
        raw = adjustments.for_all_heads(adjustments.with_half_days(raw))
        if self.schema.name == "projects":
            raw = adjustments.with_distinct_deals(raw) if layout else raw
            raw = adjustments.in_one_currency(raw, recipe.exchange)
        if layout and layout.placeholders:
            people = self.directories("people")
            raw = adjustments.without_placeholders(raw, people, path in self.demand_files)
        raw = replace(_without_carried(raw), layout=layout is not None)
        raw = raw.keeping(reversed(range(len(raw)))) if recipe.reverse else raw
        return with_declared_names(self.schema.name, raw, self.directories)


def _without_carried(raw: RawTable) -> RawTable:
    return replace(raw, cells={n: c for n, c in raw.cells.items() if not n.startswith(CARRIED)})
