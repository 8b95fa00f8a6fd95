"""Change one declared column of a small firm, and see whether a command notices.

A command notices if its problem changes, or else its result. A problem holds the shared firm,
which reads more than any one model uses. So of the firm only those attributes are compared that
the model was seen to look at while it solved.
"""

import random
import sys
from collections import defaultdict
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import consultplan
from consultplan import catalogue
from consultplan.api import prepare
from consultplan.errors import InputError
from consultplan.intake.cells.kinds import TEXT, Choice, ListOf, Name, YesNo
from consultplan.intake.raw import RawTable
from consultplan.intake.schema import Need
from consultplan.intake.usage import is_among
from consultplan.solver import Run
from consultplan.unused import unused_facts, usage_of

QUICK = {"jobs": 1, "solver": "highs", "effort": 0.01, "scenarios": 40}
MOST_SOLVES = 6
VALUES = ["2", "0.5", "3", "1", "0", "200", "Mon-Wed"]


def is_shared(thing):
    return type(thing).__module__.startswith("consultplan.firm.")


def is_building(frame):
    """A model that tries a what-if builds the firm again, which looks at everything."""
    shared = frame.f_globals["__name__"].startswith("consultplan.firm.")
    while shared and frame and frame.f_code.co_name != "read_firm":
        frame = frame.f_back
    return shared and frame is not None


@contextmanager
def watching():
    """Yields, by class of the shared firm, the attributes that code names as `.attribute`."""
    seen = defaultdict(set)

    def spy(self, name):
        caller = sys._getframe(1)
        if name[0] != "_" and name in caller.f_code.co_names and not is_building(caller):
            seen[type(self)].add(name)
        return object.__getattribute__(self, name)

    classes = {
        thing
        for name, module in list(sys.modules.items())
        if name.startswith("consultplan.firm.")
        for thing in vars(module).values()
        if type(thing) is type and thing.__module__ == name and not issubclass(thing, tuple)
    }
    for thing in classes:
        thing.__getattribute__ = spy
    try:
        yield seen
    finally:
        for thing in classes:
            del thing.__getattribute__


def content(thing, seen, path=()):
    """Everything in a problem as nested plain values. Tables of input are no part of it."""
    if isinstance(thing, np.ndarray):
        return repr(thing.tolist()) if thing.dtype == object else thing.tobytes()
    if isinstance(thing, pd.DataFrame):
        return thing.to_csv()
    if isinstance(thing, dict):
        thing = list(thing.items())
    if isinstance(thing, list | tuple):
        return [content(part, seen, path) for part in thing]
    if callable(thing) or id(thing) in path:
        return None
    if not hasattr(thing, "__dict__") or isinstance(thing, str | int):
        return repr(thing)
    if type(thing).__module__.startswith("consultplan.intake."):
        return None
    names = sorted(seen[type(thing)] if is_shared(thing) else vars(thing))
    return [content(getattr(thing, name), seen, (*path, id(thing))) for name in names]


class Trial:
    """One command on one firm, to set changed copies of that firm against."""

    def __init__(self, command, instance, **flags):
        self.spec, self.instance = catalogue.model(command), instance
        self.package = import_module(self.spec.package)
        self.flags = flags
        for name, value in QUICK.items():
            with suppress(InputError):
                self.spec.settings.of(**self.flags, **{name: value})
                self.flags = {name: value, **self.flags}
        self.package.solve  # noqa: B018 (loads the model's modules, so that they can be watched)
        problem, self.prepared, self.settings = self.build(instance)
        with watching() as self.seen:
            self.result = self.solve(problem)
        self.problem = content(self.build(instance)[0], self.seen)
        self.usage = usage_of(self.spec, self.prepared, self.settings)

    def build(self, instance):
        prepared, settings = prepare(self.spec, instance, self.flags, {})
        return self.package.build_problem(prepared, settings), prepared, settings

    def solve(self, problem):
        result = self.package.solve(problem, self.settings, Run.start(self.settings))
        return content([result.status, dict(result.figures), dict(result.tables)], {})

    def verdict(self, fact, changed):
        """`named` as unused, `read`, or `silent`, given changed copies of the firm."""
        if not self.usage.uses(fact):
            given = replace(next(changed), usage=self.prepared.usage)
            named = is_among(fact, unused_facts(self.spec, given, self.settings))
            return "named" if named else "silent"
        problems = []
        for instance in changed:
            try:
                problems.append(self.build(instance)[0])
            except InputError:
                if refusal_is_enough(fact):
                    return "read"
                continue
            if content(problems[-1], self.seen) != self.problem:
                return "read"
        differs = (self.solve(problem) != self.result for problem in problems[:MOST_SOLVES])
        return "read" if any(differs) else "silent"


def refusal_is_enough(fact):
    """No single cell of these can change: other rows name it, or a log must be dated one way."""
    table, _, column = fact.partition(".")
    names = (*catalogue.tables()[table].key, "aliases", "profile")
    return column in names or fact == "history.period"


def values_for(instance, column):
    kind = column.kind.item if isinstance(column.kind, ListOf) else column.kind
    if isinstance(kind, Choice):
        return list(kind.options)
    if isinstance(kind, YesNo):
        return ["yes", "no"]
    if isinstance(kind, Name):
        table = instance.raw(kind.of or "projects")
        return [*dict.fromkeys(next(iter(table.cells.values()))), "other"] if table else ["other"]
    return ["denied"] if kind is TEXT else VALUES


def changed_copies(instance, table, column, seed, most=16):
    """Valid firms that differ in one cell of the column: seeded, and no more than `most`."""
    raw = instance.raw(table)
    others = [*dict.fromkeys(filter(None, raw.column(column.name)))]
    values = list(dict.fromkeys([*others, *values_for(instance, column)]))
    rows = random.Random(f"{seed} {table} {column.name}").sample(range(len(raw)), len(raw))
    # Filled cells first: a row that has the column is likelier to be one where it matters.
    rows.sort(key=lambda row: not raw.column(column.name)[row])
    edits = [(row, v) for v in values for row in rows if v != raw.column(column.name)[row]]
    copies = (with_cell(instance, table, row, column.name, value) for row, value in edits)
    return islice((copy for copy in copies if is_valid(copy, table)), most)


def with_cell(instance, table, row, column, value):
    if column != "aliases":
        return instance.with_table(table, instance.raw(table).with_cells([row], column, value))
    # Aliases do their work as the files are opened.
    written = sample()
    written[table][row][column] = value
    return consultplan.load(written)


def is_valid(instance, table):
    try:
        consultplan.load(instance).read(Need(table))
    except InputError:
        return False
    return True


def sample():
    written = yaml.safe_load(
        (Path(__file__).parent / "cases" / "every-fact.yaml").read_text("utf-8")
    )
    return {name: [] for name in catalogue.tables()} | written


def sample_firm():
    instance = consultplan.load(sample())
    for name, schema in catalogue.tables().items():
        instance = instance if instance.raw(name) else with_a_row(instance, schema)
    return instance


def with_a_row(instance, schema):
    """The firm with one row in a table that the sample does not know of."""
    cells = {c.name: values_for(instance, c)[:1] for c in schema.columns if c.required}
    return instance.with_table(schema.name, RawTable(schema.name, cells, [1]))
