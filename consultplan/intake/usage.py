"""Which of the facts that an instance gives a run has used, and which it has not.

A *fact* is a table (`links`), a column (`projects.slip`) or a top-level key (`holidays`). A column
counts as used when a `Need` named it and the model has not declared that it ignores it. So a new
column is reported as unused until somebody reads it.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from consultplan.intake.schema import Need, TableSchema

KEYS_ACT_THROUGH = {
    "working_week": ("people.fte", "demand.hours"),
    "holidays": ("leave.from",),
    "grade_reach": ("demand.grade", "templates.grade"),
    "lead_time": ("projects.close_date",),
    "variables": ("demand.hours", "projects.slip", "projects.overrun"),
}
"""A top-level key is used with any of these columns. The other keys say how to read files."""
_NAMING = "aliases"
"""Names are matched by this column as any table is opened, so every command uses it."""


@dataclass
class Usage:
    """What one run has read, and what it has said that it makes no use of."""

    read: set[str] = field(default_factory=set)
    ignored: set[str] = field(default_factory=set)

    def record(self, schema: TableSchema, need: Need) -> None:
        """Note the columns that the reader types for this need."""
        always = [c.name for c in schema.columns if c.required or c.name == _NAMING]
        further = schema.column_names if need.columns is None else need.columns
        columns = (*always, *schema.key, *need.filled, *further)
        self.read |= {schema.name, *(f"{schema.name}.{column}" for column in columns)}

    def uses(self, fact: str) -> bool:
        """Whether the fact could change the run's answer."""
        if self.ignored & {fact, fact.partition(".")[0]}:
            return False
        if fact in KEYS_ACT_THROUGH:
            return any(map(self.uses, KEYS_ACT_THROUGH[fact]))
        return fact in self.read


def all_facts(schemas: Mapping[str, TableSchema]) -> Iterator[str]:
    """Every declared column, then every top-level key that is a fact about the firm."""
    for name, schema in schemas.items():
        yield from (f"{name}.{column}" for column in schema.column_names)
    yield from KEYS_ACT_THROUGH


def fact_changed_by(key: str) -> str:
    """`projects.slip` for `--set projects.Alpha.slip=1`; a top-level key for itself."""
    section, dot, rest = key.partition(".")
    whole = section in KEYS_ACT_THROUGH or not dot
    return section if whole else f"{section}.{rest.rpartition('.')[2]}"


def is_among(fact: str, facts: Collection[str]) -> bool:
    """Whether the fact, or its whole table, is one of these."""
    return fact in facts or fact.partition(".")[0] in facts


def facts_in_words(facts: Collection[str]) -> str:
    """Such as "`links`; `projects` (slip, overrun)"."""
    columns: dict[str, list[str]] = {}
    for table, _, column in (fact.partition(".") for fact in facts):
        columns.setdefault(table, []).extend(filter(None, [column]))
    return "; ".join(
        f"`{table}` ({', '.join(names)})" if names else f"`{table}`"
        for table, names in columns.items()
    )
