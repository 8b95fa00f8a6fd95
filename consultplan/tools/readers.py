"""Which command reads which fact, for `check` and the reference.

A model declares what it reads in the `Need`s with which it opens an instance. To see them, each
model is shown a firm of one person, so the list cannot drift from the code.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

from consultplan import catalogue
from consultplan.api import prepare
from consultplan.errors import ConsultplanError
from consultplan.intake.usage import Usage, all_facts, is_among
from consultplan.spec import ModelSpec

_SMALLEST_FIRM: dict[str, Any] = {
    "format": 2,
    "calendar": {"unit": "week", "start": "2027-01-04", "periods": 2},
    "people": [{"person": "A", "hours": 40, "cost_rate": 50}],
    "skills": [{"skill": "S", "bill_rate": 100, "external_rate": 100}],
    "projects": [{"project": "P", "revenue": 1000}],
    "demand": [{"project": "P", "skill": "S", "step": 1, "hours": 8}],
    "bookings": [{"person": "A", "project": "P", "period": 1, "hours": 1}],
    "tasks": [{"project": "P", "periods": 1}],
}


@cache
def readers() -> dict[str, dict[str, str]]:
    """For each column and top-level key: the commands that read it, each with any condition."""
    found: dict[str, dict[str, str]] = {fact: {} for fact in all_facts(catalogue.tables())}
    for spec in catalogue.models().values():
        usage = _usage(spec)
        for fact in filter(usage.uses, found):
            rules = [rule for rule in spec.ignores if is_among(fact, rule.facts)]
            found[fact][spec.command] = " and ".join(rule.condition for rule in rules)
    return found


def readers_in_words(fact: str) -> str:
    """Such as "all" or "staff-projects, assign-staff (with `--objective steady`)"."""
    commands = readers()[fact]
    if len(commands) == len(catalogue.models()) and not any(commands.values()):
        return "all"
    named = (f"{command} ({when})" if when else command for command, when in commands.items())
    return ", ".join(named) or "none"


def _usage(spec: ModelSpec) -> Usage:
    always = {fact for rule in spec.ignores if not rule.condition for fact in rule.facts}
    # A model's own tables are its to read, though a flag may have to name their file.
    own = all_facts({table.name: table for table in spec.tables})
    usage = Usage({fact for fact in own if "." in fact}, always)
    for content in _samples():
        instance, settings = prepare(spec, content, {}, {})
        # What a model asks for counts, even if this firm cannot give it.
        with suppress(ConsultplanError):
            import_module(spec.package).build_problem(instance, settings)
        usage.read |= instance.usage.read
    return usage


def _samples() -> Iterator[dict[str, Any]]:
    """Some tables are read only if they are there, and some only if others are not."""
    yield _SMALLEST_FIRM
    yield {name: [] for name in catalogue.tables()} | _SMALLEST_FIRM
