"""The notes of all the parts, each said once."""

from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np

from consultplan.firm.time.calendar import Calendar
from consultplan.firm.time.today import NOW, read_clock
from consultplan.intake.instance import Instance
from consultplan.intake.usage import is_among
from consultplan.notes import WarningNote, distinct_notes
from consultplan.unused import unused_notes
from consultplan.weekly.answers import Answers
from consultplan.weekly.monday.parts import FORECAST, PORTFOLIO, TEAMS
from consultplan.weekly.monday.settings import Settings
from consultplan.wording import count, some

_PORTFOLIO_SHORTFALL = "Signed work needs "
"""The portfolio counts a shortfall with no hours resting or moving. The teams' figure stands."""


def unused_by_all(answers: Answers) -> list[str]:
    """The given facts that no part used."""
    lists = [result.context["unused"] for result in answers.results.values()]
    named = dict.fromkeys(fact for facts in lists for fact in facts)
    return [fact for fact in named if all(is_among(fact, facts) for facts in lists)]


def gathered_notes(answers: Answers, changed: Collection[str]) -> list[str]:
    """What bears on the whole plan. A remark on one lesser part stays in that part's summary."""
    own = {name: list(_notes_of(answers, name)) for name in answers.results}
    times = Counter(text for texts in own.values() for text in texts)
    main = (TEAMS.name, FORECAST.name) if TEAMS.name in own else tuple(own)
    notes: list[str] = []
    for name, texts in own.items():
        for text in texts:
            if name in main or times[text] > 1:
                notes.append(text)
            elif isinstance(text, WarningNote):
                notes.append(WarningNote(f"{name}: {text}"))
    for name, reason in answers.skipped.items():
        notes.append(type(reason)(f"the `{name}` part did not run: {reason}"))
    notes = _with_unsized_deals_once(notes, answers)
    return distinct_notes([*notes, *unused_notes("plan", unused_by_all(answers), changed)])


def _with_unsized_deals_once(notes: list[str], answers: Answers) -> list[str]:
    """Each model warns of the same deals in its own words."""
    if not answers.firm or not len(answers.unsized_deals):
        return notes
    ending = f": {some(answers.firm.projects.names[deal] for deal in answers.unsized_deals)}"
    once = WarningNote(f"deals with neither `demand` nor a `template` count in no figure{ending}")
    return [once if isinstance(t, WarningNote) and t.endswith(ending) else t for t in notes]


def _notes_of(answers: Answers, name: str) -> Iterator[str]:
    result = answers.results[name]
    on_unused = set(unused_notes(result.command, result.context["unused"], ()))
    for text in result.notes:
        outdone = name == PORTFOLIO.name and text.startswith(_PORTFOLIO_SHORTFALL)
        if text not in on_unused and not outdone:
            yield text


def stale_timesheets(answers: Answers) -> Iterator[str]:
    """An export that was not refreshed changes the work left, and nothing else would say why."""
    firm = answers.firm
    if firm and (covered := firm.progress.periods) and covered.stop < 0:
        text = (
            f"`timesheets` lack the last {count(-covered.stop, firm.calendar.noun)}, "
            "for which the hours in `demand` are taken as worked"
        )
        # Many firms hand in last week's hours later on the Monday.
        yield text if covered.stop == -1 or firm.calendar.noun == "day" else WarningNote(text)


def stale_calendar(instance: Instance, settings: Settings) -> Iterator[str]:
    """A warning if the clock is past the first period. Nothing else reads the clock unasked."""
    if settings.today or not instance.calendar.start:
        return
    calendar, today = Calendar.of(instance, 1), read_clock(instance, NOW)
    if np.datetime64(today) > calendar.last_day(0):
        yield WarningNote(
            f"the plan starts on {calendar.label(0)}, as the calendar says, and that "
            f"{calendar.noun} is over; --today now plans from the present one"
        )
