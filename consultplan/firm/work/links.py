"""Links between projects: which must end before another starts, and which may not overlap."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, did_you_mean, quoted, raise_any
from consultplan.intake.table import Table, Tables

Clause = tuple[int, ...]
"""Projects of which any one must have ended well."""


class Links(NamedTuple):
    """The `links` table, by project."""

    needs: tuple[tuple[Clause, ...], ...]
    """The clauses that must all be met before it starts."""
    clashes: tuple[tuple[int, ...], ...]
    """The projects that it may never run beside."""

    @property
    def binding(self) -> np.ndarray:
        """[project]: it needs another, or may not run beside one."""
        return np.array([bool(a or b) for a, b in zip(*self, strict=True)], dtype=bool)


def read_links(tables: Tables) -> Links:
    """The links between projects. Unknown names and closed loops are errors."""
    table, names = tables["links"], tables.names("projects")
    others_found = iter(
        tables.find("projects", [n for listed in table["others"] for n in listed]).tolist()
    )
    needs: list[dict[Clause, int]] = [{} for _ in names]
    clashes: list[set[int]] = [set() for _ in names]
    faults = []
    for row, j in enumerate(table.index("project").tolist()):
        rule, listed = table["rule"][row], table["others"][row]
        found = [None if i < 0 else i for i in islice(others_found, len(listed))]
        if row_faults := list(_row_faults(table, row, names, listed, found)):
            faults += row_faults
            continue
        others = sorted({i for i in found if i is not None})
        if rule == "not_with":
            for i in others:
                clashes[j].add(i)
                clashes[i].add(j)
        else:
            for clause in [others] if rule == "requires_any" else [[i] for i in others]:
                needs[j].setdefault(tuple(clause), row)
    raise_any([*faults, *_cycles(table, names, needs)])
    return Links(tuple(map(tuple, needs)), tuple(tuple(sorted(own)) for own in clashes))


def _row_faults(
    table: Table, row: int, names: Sequence[str], listed: Sequence[str], found: Sequence[int | None]
) -> Iterator[Fault]:
    if not listed:
        yield table.fault(row, "others", "names no project")
    for name, i in zip(listed, found, strict=True):
        if i is None:
            hint = did_you_mean(name, names) if "," not in name else "; separate names with `;`"
            yield table.fault(
                row, "others", f"names {quoted(name)}, which is not in `projects`{hint}"
            )
        elif i == table.index("project")[row]:
            yield table.fault(row, "others", f"links {quoted(name)} to itself, a cycle")


def _cycles(table: Table, names: Sequence[str], needs: list[dict[Clause, int]]) -> Iterator[Fault]:
    """Loops that no alternative leads out of. A loop with a way in is allowed."""
    stuck = set(range(len(names)))
    before = None
    while len(stuck) != before:
        before = len(stuck)
        for j in sorted(stuck):
            if not any(stuck.issuperset(clause) for clause in needs[j]):
                stuck.remove(j)
    blocked_by = {j: next(c for c in needs[j] if stuck.issuperset(c)) for j in sorted(stuck)}
    while True:
        try:
            TopologicalSorter(blocked_by).prepare()
            return
        except CycleError as error:
            loop = error.args[1][::-1]
            path = " needs ".join(names[j] for j in loop)
            row = needs[loop[0]][blocked_by[loop[0]]]
            yield table.fault(row, "others", f"is part of a cycle that can never start: {path}")
            blocked_by = {j: clause for j, clause in blocked_by.items() if j not in loop}
