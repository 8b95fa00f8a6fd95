"""`consultplan check`: every fault in an instance, and which commands it is ready for."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import partial
from importlib import import_module

import pandas as pd

from consultplan import catalogue
from consultplan.api import InstanceSource, load, prepare
from consultplan.errors import Fault, InputError
from consultplan.exhibits import Facts, Story
from consultplan.firm.reading import read_firm
from consultplan.firm.time.today import read_clock, roll_calendar
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.usage import facts_in_words
from consultplan.notes import WarningNote, distinct_notes
from consultplan.result import FORMAT
from consultplan.settings import FirmSettings
from consultplan.spec import ModelSpec
from consultplan.tools.finding import Finding
from consultplan.unused import unused_facts
from consultplan.wording import count, some


@dataclass
class _Review:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lacks: dict[str, list[str]] = field(default_factory=dict)
    """By command; empty for one that is ready."""
    unused: dict[str, list[str]] = field(default_factory=dict)
    """By command that is ready: the given facts that it would not use."""


def check(source: InstanceSource, today: str | None = None) -> Finding:
    """Nothing is solved. The summary has `ok`, `faults`, `warnings`, `ready`, `lacks`, `unused`.

    `today` is `--today`: the instance is checked as each command would then see it.
    """
    review = _Review()
    try:
        written = load(source)
        instance = roll_calendar(written, read_clock(written, today)) if today else written
    except InputError as error:
        review.faults += error.faults
        return _finding(review)
    review.faults += _faults(lambda: instance.read(*map(Need, instance.outline.sources)))
    if not review.faults and instance.has("people") and instance.has("demand"):
        review.faults += filter(_is_wrong, _faults(lambda: read_firm(instance, FirmSettings())))
    review.warnings += instance.notes
    for command, spec in catalogue.commands().items():
        entries = written.outline.settings[command]
        review.faults += _faults(partial(spec.settings.parse, entries, written.format))
    for spec in catalogue.models().values():
        _review_command(review, written, spec, today)
    return _finding(review)


def _faults(attempt: Callable[[], object]) -> list[Fault]:
    try:
        attempt()
    except InputError as error:
        return error.faults
    return []


def _is_wrong(fault: Fault) -> bool:
    """What is written and breaks a rule is wrong; what is absent is only lacking.

    A `--today` that one command cannot plan from is no fault of the files.
    """
    return bool(fault.value) and fault.source != "--today"


def _review_command(
    review: _Review, instance: Instance, spec: ModelSpec, today: str | None
) -> None:
    if absent := [group for group in spec.needs if not any(map(instance.has, group))]:
        review.lacks[spec.command] = [f"needs a `{'` or `'.join(group)}` table" for group in absent]
        return

    def build() -> None:
        prepared, settings = prepare(spec, instance, {"today": today} if today else {}, {})
        import_module(spec.package).build_problem(prepared, settings)
        review.warnings += prepared.notes
        review.unused[spec.command] = unused_facts(spec, prepared, settings)

    found = _faults(build)
    wrong = [fault for fault in found if _is_wrong(fault) or fault in review.faults]
    review.faults += wrong
    lacking = {
        (fault.source, fault.column, fault.rule): fault
        for fault in reversed(found)
        if fault not in wrong
    }
    review.lacks[spec.command] = [
        str(f) if f.column or f.value else f.rule for f in reversed(lacking.values())
    ]
    if wrong:
        review.lacks[spec.command].append("the faults listed must be mended")


def _finding(review: _Review) -> Finding:
    faults, warnings = list(dict.fromkeys(review.faults)), distinct_notes(review.warnings)
    ready = [command for command, lacks in review.lacks.items() if not lacks]
    verdict = count(len(faults), "fault") if faults else "No faults"
    headline = f"{verdict}. Ready for {some(ready) or 'no command'}."
    summary = {
        "format": FORMAT,
        "command": "check",
        "ok": not faults and bool(ready),
        "faults": [{**asdict(fault), "message": str(fault)} for fault in faults],
        "warnings": warnings,
        "ready": ready,
        "lacks": {command: lacks for command, lacks in review.lacks.items() if lacks},
        "unused": review.unused,
    }
    rows = [("fault", str(fault)) for fault in faults] + [("warning", text) for text in warnings]
    rows += [("ready", command) for command in ready]
    rows += [("lacks", f"{name}: {lack}") for name, lacks in review.lacks.items() for lack in lacks]
    unused = {name: facts_in_words(facts) for name, facts in review.unused.items() if facts}
    rows += [("unused", f"{name}: {words}") for name, words in unused.items()]
    uses = {name: f"; uses all but {words}" for name, words in unused.items()}
    standing = [
        (
            command,
            f"not ready: {'; '.join(lacks[:3])}"
            if lacks
            else "ready" + uses.get(command, "; uses all that is given"),
        )
        for command, lacks in review.lacks.items()
    ]
    grave = [text for text in warnings if isinstance(text, WarningNote)]
    exhibits = [
        Story("Warnings", grave),
        Story("Notes", [text for text in warnings if text not in grave]),
        Facts("Commands", standing),
    ]
    return Finding(headline, summary, pd.DataFrame(rows, columns=["kind", "message"]), exhibits)
