"""A recipe at work: the reader carries the cells that it needs, and they become our columns."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from consultplan.errors import Fault, did_you_mean, quoted
from consultplan.intake.cells.kinds import ListOf
from consultplan.intake.cells.units import read_measure
from consultplan.intake.files.headers import IGNORE, Headers, header_unit
from consultplan.intake.mapping.directory import NAMING, Directories, Directory
from consultplan.intake.mapping.recipe import (
    CARRIED,
    HELPER_COLUMNS,
    ColumnRule,
    Recipe,
    RowFilter,
    Wording,
    find_header,
)
from consultplan.intake.names import header_key, name_key
from consultplan.intake.raw import RawTable
from consultplan.wording import count, some

Cells = Sequence[str]


@dataclass(frozen=True)
class Binding:
    """A recipe tied to one file's header row."""

    recipe: Recipe
    headers: Headers
    """Tells the reader which columns to name, and which to carry."""
    places: Mapping[str, str]
    """For each header of the recipe that the file has: the column that will hold its cells."""

    @classmethod
    def of(
        cls, recipe: Recipe, base: Headers, row: Cells, spellings: Mapping[str, Sequence[str]]
    ) -> "Binding":
        """A rule that only renames a column is left to the reader, which heeds its unit."""
        found = {h: text for h in recipe.headers if (text := find_header(h, row, spellings))}
        renames = {h: _carried(column, base) for h, column in recipe.renames.items()}
        computed = set()
        for column, rule in recipe.rules.items():
            present = [found[h] for h in rule.headers if h in found]
            unclaimed = len(present) == 1 and present[0] not in renames
            if unclaimed and _only_renames(rule) and column in base.schema.column_names:
                renames[present[0]] = column
            elif present or rule.how == "constant":
                computed.add(header_key(column))
        named = replace(base, renames=renames).columns(row)
        places = dict(zip(row, named, strict=True))
        for text in row:
            superseded = header_key(places[text] or "") in computed
            if text in found.values() and (superseded or places[text] in (None, IGNORE)):
                places[text] = renames[text] = CARRIED + text
            elif superseded:
                renames[text] = IGNORE
        held = {h: str(places[text]) for h, text in found.items()}
        measure = read_measure(recipe.rules.get("hours", ColumnRule()).unit)
        rated = bool(measure and measure.is_rate)
        base = replace(base, rated=rated, has_unit=measure is not None)
        return cls(recipe, replace(base, renames=renames, computed=frozenset(computed)), held)

    def missing(self, source: str, line: int | None, row: Cells) -> Iterator[Fault]:
        """A fault for each header that the user's mapping names and the file lacks."""
        needed = [[test.header] for test in self.recipe.where if not test.optional]
        for rule in self.recipe.rules.values():
            if not rule.optional:
                needed += (
                    [list(rule.headers)] if rule.how == "from" else [[h] for h in rule.headers]
                )
                needed += [[rule.within]] if rule.within else []
        for group in needed:
            if not self.places.keys() & group and not self._is_mapped_filter(group[0]):
                yield no_such_header(group[0], source, line, row)

    def _is_mapped_filter(self, header: str) -> bool:
        """`where` may name one of our columns, and then tests its cells once they are mapped."""
        return header in self.recipe.mapped and any(t.header == header for t in self.recipe.where)

    def apply(self, raw: RawTable, directories: Directories) -> RawTable:
        """The rows that count, with every rule's column filled."""
        for test in self.recipe.where:
            if test.header in self.places:
                raw = _filtered(raw, self.places[test.header], test)
        read = raw
        for name, rule in self.recipe.rules.items():
            raw = self._filled(raw, read, name, rule, directories)
        for name, rule in self.recipe.rules.items():
            if rule.split and name in raw.cells and not self._takes_lists(name):
                raw = _one_row_each(raw, name)
        for test in self.recipe.where:
            if test.header not in self.places and self._is_mapped_filter(test.header):
                raw = _filtered(raw, test.header, test)
        return raw

    def _filled(
        self, raw: RawTable, read: RawTable, name: str, rule: ColumnRule, directories: Directories
    ) -> RawTable:
        """`raw` with one more column, made from the cells as they were `read`."""
        column, table = _carried(name, self.headers), self.headers.schema.name
        places = [self.places[h] for h in rule.headers if h in self.places]
        places = [place for place in (places if rule.how else [column]) if place in read.cells]
        if not places and rule.how != "constant":
            return raw
        named = rule.how == "match" and NAMING.get(name, table) != table
        known = directories(NAMING[name]) if named else Directory("projects", None)
        header = " + ".join(read.headers.get(place, name) for place in places) or name
        stated = header_unit(header) if column not in places else ""
        unit = rule.unit or (stated if read_measure(stated) else read.units.get(column))
        return replace(
            raw,
            cells={**raw.cells, column: self._cells(read, rule, places, known)},
            headers={**raw.headers, column: header},
            units={**raw.units, column: unit} if unit else raw.units,
        )

    def _takes_lists(self, name: str) -> bool:
        return isinstance(self.headers.schema.column(name).kind, ListOf)

    def _cells(self, raw: RawTable, rule: ColumnRule, places: Cells, known: Directory) -> Cells:
        if rule.how == "constant":
            return [rule.constant] * len(raw)
        columns = [raw.column(place) for place in places]
        if len(columns) == 1 and _only_renames(rule):
            return columns[0]
        if rule.how == "match":
            clients = raw.column(self.places.get(rule.within, ""))
            columns = [_matched(columns, clients, known)]
        elif rule.how == "join":
            columns = [_each_row(columns, lambda row: rule.glue.join(filter(None, row)))]
        return _each_row(columns, lambda row: _translated(row, rule))


def no_such_header(header: str, source: str, line: int | None, row: Cells) -> Fault:
    """The fault for a header that a mapping names in vain."""
    hint = did_you_mean(header, row) or f"; it has {some([quoted(text) for text in row if text])}"
    return Fault(f"has no header {quoted(header)}, which its mapping names{hint}", source, line)


def _carried(column: str, headers: Headers) -> str:
    return CARRIED + column if column in HELPER_COLUMNS.get(headers.schema.name, ()) else column


def _only_renames(rule: ColumnRule) -> bool:
    return rule.how == "from" and not (rule.values or rule.split)


def _each_row(columns: Sequence[Cells], work: Callable[[tuple[str, ...]], str]) -> list[str]:
    """Each distinct row is worked once, which keeps a million timesheet rows quick."""
    results = {row: work(row) for row in dict.fromkeys(zip(*columns, strict=True))}
    return list(map(results.__getitem__, zip(*columns, strict=True)))


def _translated(row: Cells, rule: ColumnRule) -> str:
    """Of a row's cells, the first that `values` lists; else the first that is not blank."""
    filled = [cell for cell in row if cell] or [""]
    cell = next((c for c in filled if rule.wording.listed(c) is not None), filled[0])
    items = [item.strip() for item in cell.split(rule.split)] if rule.split else [cell]
    meanings = (rule.wording.meaning(item) for item in items)
    return ";".join(i if m is None else m for i, m in zip(items, meanings, strict=True))


def _matched(columns: Sequence[Cells], clients: Cells, known: Directory) -> list[str]:
    """The first cell that names a known row, else the last that is not blank.

    A name that several clients share is that of the known project only for its own client.
    """
    pairs = {
        (name_key(n), name_key(c)) for n, c in set(zip(columns[-1], clients, strict=True)) if c
    }
    sharers = Counter(name for name, _ in pairs)

    def choose(row: tuple[str, ...]) -> str:
        *codes, name, client = row
        shared = name and client and sharers[name_key(name)] > 1
        shared = shared or known.knows(f"{client}: {name}")
        if shared and name_key(known.client(name)) != name_key(client):
            name = f"{client}: {name}"
        filled = [cell for cell in (*codes, name) if cell] or [""]
        return next((cell for cell in filled if known.knows(cell)), filled[-1])

    return _each_row([*columns, clients], choose)


def _one_row_each(raw: RawTable, column: str) -> RawTable:
    listed = (list(filter(None, cell.split(";"))) or [""] for cell in raw.cells[column])
    items = [(row, item) for row, names in enumerate(listed) for item in names]
    long = raw.keeping(row for row, _ in items)
    return replace(long, cells={**long.cells, column: [item for _, item in items]})


def _filtered(raw: RawTable, column: str, test: RowFilter) -> RawTable:
    cells, wording = raw.column(column), Wording((text, "") for text in test.texts)
    sizes = Counter(cells)
    dropped = [text for text in sizes if (wording.meaning(text) is None) == test.keep]
    if not dropped:
        return raw
    gone = set(dropped)
    kept = raw.keeping(row for row, text in enumerate(cells) if text not in gone)
    said = (
        f"{raw.source}: left out {count(len(raw) - len(kept), 'row')} whose "
        f"{quoted(raw.headers.get(column, column))} is "
        f"{some([quoted(text) if text else 'blank' for text in dropped])}"
    )
    if len(kept) and dropped == [""] and not test.keep:
        return kept
    if len(kept):
        return replace(kept, notes=[*raw.notes, said])
    return replace(kept, warnings=[*raw.warnings, f"{said}, which leaves none"])
