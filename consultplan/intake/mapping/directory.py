"""One spelling for each person and project, however the other files name them."""

from collections.abc import Callable
from dataclasses import replace

from consultplan.errors import Fault
from consultplan.intake.names import NameIndex, name_key, unguard
from consultplan.intake.raw import RawTable
from consultplan.wording import some

DECLARING = {"people": "person", "projects": "project"}
NAMING = {"person": "people", "lead": "people", "owner": "people", "project": "projects"}
"""Columns that name a person or a project, in whichever table they stand."""
_GROUPS = ("everyone", "all")


class Directory:
    """The names that `people` or `projects` declares, with their aliases."""

    def __init__(self, table: str, raw: RawTable | None) -> None:
        raw = raw or RawTable(table)
        self._index = NameIndex(people=table == "people")
        self._spellings: list[str] = []
        self._clients: list[str] = []
        self._groups = {*_GROUPS, *map(name_key, set(raw.column("office")))}
        positions: dict[str, int] = {}
        columns = (raw.column(name) for name in (DECLARING[table], "aliases", "client"))
        for name, aliases, client in zip(*columns, strict=True):
            if not name:
                continue
            position = positions.setdefault(name_key(name), len(positions))
            if position == len(self._spellings):
                self._spellings.append(name)
                self._clients.append(client)
                self._index.add(name, position)
            for alias in filter(str.strip, aliases.split(";")):
                self._index.alias(alias, position)

    def __len__(self) -> int:
        return len(self._spellings)

    def candidates(self, text: str) -> list[str]:
        """The declared names that fit `text` best; more than one if it is in doubt."""
        return [self._spellings[position] for position in self._index.rivals(text)]

    def spelling(self, text: str) -> str:
        """The declared name that `text` stands for, or `text` itself if there is not just one."""
        found = self.candidates(text)
        return unguard(found[0]) if len(found) == 1 else text

    def knows(self, text: str) -> bool:
        """Whether `text` names exactly one row."""
        return self._index.find(text) is not None

    def client(self, text: str) -> str:
        """The client of the project that `text` names; blank if either is unknown."""
        position = self._index.find(text)
        return "" if position is None else self._clients[position]

    def is_group(self, text: str) -> bool:
        """Whether `text` names an office or everyone, as a row of leave may."""
        return name_key(text) in self._groups


Directories = Callable[[str], Directory]


def with_declared_names(table: str, raw: RawTable, directories: Directories) -> RawTable:
    """The table with aliases and names turned round replaced by the names that they stand for."""
    cells, faults = dict(raw.cells), list(raw.faults)
    for column in [c for c in raw.cells if NAMING.get(c, table) != table]:
        directory, changes = directories(NAMING[column]), {}
        for text in dict.fromkeys(raw.cells[column]) if len(directory) else ():
            found = (
                [] if table == "leave" and directory.is_group(text) else directory.candidates(text)
            )
            if len(found) > 1:
                faults.append(_doubt(raw, column, text, found))
            if found and name_key(found[0]) != name_key(text):
                changes[text] = found[0]
        if changes:
            cells[column] = [changes.get(text, text) for text in raw.cells[column]]
    if table == "links" and "others" in cells:
        spelling = directories("projects").spelling
        cells["others"] = [";".join(map(spelling, text.split(";"))) for text in cells["others"]]
    return replace(raw, cells=cells, faults=faults)


def _doubt(raw: RawTable, column: str, text: str, found: list[str]) -> Fault:
    rule = f"fits more than one of {some(found)}; give the name in full, or an alias of its own"
    row = raw.cells[column].index(text)
    origin, line = raw.origin(row), raw.lines[row] or None
    return Fault(rule, origin.source, line, origin.headers.get(column, column), text)
