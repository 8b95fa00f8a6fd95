"""A fact that the user gave either counts, or the run says that it does not."""

from collections.abc import Iterable, Iterator

from consultplan.intake.conventions import Conventions
from consultplan.intake.instance import Instance
from consultplan.intake.usage import (
    KEYS_ACT_THROUGH,
    Usage,
    fact_changed_by,
    facts_in_words,
    is_among,
)
from consultplan.notes import WarningNote
from consultplan.settings import BaseSettings
from consultplan.spec import ModelSpec

_NEED_THEIR_COLUMN = ("grade_reach", "lead_time")
"""These keys do nothing unless a column that they act through is filled."""


def usage_of(spec: ModelSpec, instance: Instance, settings: BaseSettings) -> Usage:
    """What the model has read of the instance, less what it ignores under these settings."""
    ignored = {fact for rule in spec.ignores if rule.applies(settings) for fact in rule.facts}
    return Usage(instance.usage.read, instance.usage.ignored | ignored)


def unused_facts(
    spec: ModelSpec, instance: Instance, settings: BaseSettings, changed: Iterable[str] = ()
) -> list[str]:
    """The given tables, filled columns and keys that play no part, once the model has read it.

    A table that is not used is not opened. What `--set` has `changed` is given, even if blank.
    """
    usage = usage_of(spec, instance, settings)
    # What-ifs fill columns of their own, which the user never gave.
    written = instance.before_departures or instance
    tables = [name for name in written.outline.schemas if name in written.outline.sources]
    touched = set(map(fact_changed_by, changed))
    facts = [fact for table in tables for fact in _given(written, table, usage, touched)]
    unused = [fact for fact in facts if not usage.uses(fact)]
    used = set(facts).difference(unused)
    for key in _given_keys(written, touched):
        idle = key in _NEED_THEIR_COLUMN and used.isdisjoint(KEYS_ACT_THROUGH[key])
        unused += [key] if idle or not usage.uses(key) else []
    return unused


def _given(instance: Instance, table: str, usage: Usage, touched: set[str]) -> list[str]:
    if not usage.uses(table) or (raw := instance.raw(table)) is None:
        return [table]
    facts = {f"{table}.{name}": name for name in instance.outline.schemas[table].column_names}
    return [fact for fact, name in facts.items() if fact in touched or any(raw.cells.get(name, ()))]


def _given_keys(instance: Instance, touched: set[str]) -> Iterator[str]:
    given, usual = vars(instance.conventions), vars(Conventions())
    yield from (
        key for key in KEYS_ACT_THROUGH if given.get(key) != usual.get(key) or key in touched
    )
    if instance.outline.variables and "variables" not in touched:
        yield "variables"


def idle_changes(keys: Iterable[str], unused: list[str]) -> list[str]:
    """Those keys of `--set` or `--vary` that change only a fact that is not used."""
    return [key for key in keys if is_among(fact_changed_by(key), unused)]


def unused_notes(command: str, unused: list[str], changed: Iterable[str]) -> Iterator[str]:
    """One line for the facts, and a warning for each `--set` that did nothing."""
    if unused:
        yield f"not used by this run of {command}: {facts_in_words(unused)}"
    for key in idle_changes(changed, unused):
        fact = fact_changed_by(key)
        yield WarningNote(f"--set {key} has no effect: this run does not use `{fact}`")
