"""`init_from`: look through a folder, write its instance file, and say what is left to do."""

import os
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import pandas as pd

from consultplan.api import PathLike
from consultplan.errors import Fault, InputError
from consultplan.exhibits import Facts, Story
from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.files.paths import at_home
from consultplan.output.instances import save_instance
from consultplan.result import FORMAT
from consultplan.tools.checking import check
from consultplan.tools.finding import Finding
from consultplan.tools.survey.advice import advise
from consultplan.tools.survey.choosing import drop_copies, follow_dated_files
from consultplan.tools.survey.inferring import fill_gaps, known_names, settle_habits, settle_names
from consultplan.tools.survey.meanings import KnownNames
from consultplan.tools.survey.placing import place, why_not
from consultplan.tools.survey.proposal import Proposal, Suggestion
from consultplan.tools.survey.samples import Sample, look_through
from consultplan.tools.survey.trial import try_out
from consultplan.tools.survey.writing import instance_text
from consultplan.wording import count

INSTANCE = "firm.yaml"
MOST_FAULTS_LISTED = 8
_ESSENTIAL = {
    "people": "A list of people: a name and weekly hours or FTE, and ideally a grade and skills.",
    "demand": "A list of what each project needs: a project and an effort such as `0.5 FTE` or "
    "`20 days`, and ideally a skill, a grade and dates.",
}
_OTHER_SPELLING = (
    "For a name that is only spelt otherwise, write under that file's `columns`: "
    "`person: {from: HEADER, values: {THEIR SPELLING: THE NAME}}`, or the like for `project`. "
    "To pass over its rows, add to the file: `where: {HEADER: {not: [THE NAME]}}`."
)


def init_from(folder: PathLike, target: PathLike, today: date | str | None = None) -> Finding:
    """Write `target`/firm.yaml for the tables in `folder`, which is only read.

    The calendar starts with `today`'s week. The summary has `instance`, `ok`,
    `placed`, `guesses`, `not_placed`, `needed` and `suggestions`.
    """
    source, home = (at_home(path).resolve() for path in (folder, target))
    proposal = Proposal(_day(today))
    _place_all(proposal, look_through(source, proposal.left_out))
    if not proposal.drafts:
        faults = [Fault(why, name) for name, why in proposal.left_out.items()]
        raise InputError([Fault("holds no table that could be placed", str(folder)), *faults])
    follow_dated_files(proposal)
    settle_habits(proposal)
    drop_copies(proposal)
    fill_gaps(proposal)
    settle_names(proposal)
    try_out(proposal)
    advise(proposal, proposal.instance())
    proposal.needed += _needs(proposal, source)
    path = at_home(target) / INSTANCE
    save_instance(instance_text(proposal, source, home), path)
    return _finding(proposal, path)


def _day(today: date | str | None) -> date:
    if today is None or str(today).casefold() == "now":
        today = date.today()
    try:
        return parse_date(str(today))
    except CellError:
        rule = "must be `now`, or a date like 2027-01-04"
        raise InputError(Fault(rule, "--today", value=str(today))) from None


def _place_all(proposal: Proposal, samples: list[Sample]) -> None:
    """By headers first. The names in those files then show what other columns hold."""
    known = KnownNames()
    for last in (False, False, True):
        proposal.drafts = [
            d for sample in samples for d in place(sample, known, proposal.week_start)
        ]
        known = known if last else known_names(proposal)
    placed = {draft.sample for draft in proposal.drafts}
    proposal.left_out |= {s.name: why_not(s, known) for s in samples if s not in placed}


def _needs(proposal: Proposal, folder: Path) -> Iterator[str]:
    if absent := [need for table, need in _ESSENTIAL.items() if not proposal.of(table)]:
        yield from absent
    summary = check(proposal.content()).summary
    problems = [fault["message"] for fault in summary["faults"]]
    if not problems and not absent:
        problems = summary["lacks"].get("assign-staff", [])
    yield from (text.replace(f"{folder}{os.sep}", "") for text in problems[:MOST_FAULTS_LISTED])
    if len(problems) > MOST_FAULTS_LISTED:
        yield f"{len(problems) - MOST_FAULTS_LISTED:,} more, which `consultplan check` lists."
    if any("is not in `people`" in text or "is not in `projects`" in text for text in problems):
        yield _OTHER_SPELLING


def _finding(proposal: Proposal, path: Path) -> Finding:
    placed = [
        (sample.name, table, draft.keys.get("layout", ""))
        for table in proposal.tables
        for draft in proposal.of(table)
        for sample in (*draft.others, draft.sample)
    ]
    placed = list(dict.fromkeys(placed))
    guesses = [f"`{key}`: {why}" for key, (_, why) in proposal.keys.items()]
    guesses += [f"{d.sample.name}: {guess}" for d in proposal.drafts for guess in d.guesses]
    suggestions = [_in_words(suggestion) for suggestion in proposal.suggestions]
    summary = {
        "format": FORMAT,
        "command": "init",
        "instance": str(path),
        "ok": not proposal.needed,
        "placed": [dict(zip(("file", "table", "layout"), row, strict=True)) for row in placed],
        "guesses": guesses,
        "not_placed": proposal.left_out,
        "needed": proposal.needed,
        "suggestions": suggestions,
    }
    step = f"It is ready: try `consultplan plan {path}`."
    if proposal.needed:
        step = f"See to what is still needed, then run `consultplan check {path}`."
    sheets = count(len({name for name, *_ in placed}), "file or sheet", "files or sheets")
    exhibits = [
        Facts(
            "Placed", [(name, f"{t} ({tool} layout)" if tool else t) for name, t, tool in placed]
        ),
        Story("Guesses to check", guesses),
        Story("Not placed", [f"{name} {why}" for name, why in proposal.left_out.items()]),
        Story("Still needed", proposal.needed),
        Story(f"Suggestions (their lines are in {INSTANCE}, after a #)", suggestions),
    ]
    table = pd.DataFrame(placed, columns=["file", "table", "layout"])
    return Finding(f"Wrote {path} from {sheets}. {step}", summary, table, exhibits)


def _in_words(suggestion: Suggestion) -> str:
    where = f" under `{suggestion.table}:`" if suggestion.table else ""
    if suggestion.draft:
        where = f" to the `columns` of {suggestion.draft.sample.name}"
    lines = " and ".join(f"`{line.partition('   #')[0]}`" for line in suggestion.lines[:2])
    return f"{suggestion.why}. Add{where}: {lines}{' and so on' * (len(suggestion.lines) > 2)}"
