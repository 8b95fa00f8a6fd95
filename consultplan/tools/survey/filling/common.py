"""What several tables' mappings share: words for yes and no, placeholders and week numbers."""

import re

from consultplan.intake.mapping.recipe import Wording
from consultplan.intake.sheets.headings import read_heading
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.meanings import Meanings
from consultplan.tools.survey.vocabulary import unfilled

YES = ["yes", "y", "true", "1", "x", "ja", "oui"]
NO = ["", "0", "-", "no", "n", "false", "nein", "non"]


def yes_words(cells: list[str]) -> list[str]:
    """Those that the cells use."""
    return [word for word in YES if word in map(str.casefold, cells)] or YES[:1]


def without_unfilled(draft: Draft, why: str) -> None:
    """Leave out the rows of somebody yet to be named, if there are any."""
    if any(map(Wording((word, word) for word in unfilled()).listed, draft.found.values("person"))):
        draft.leave_out(draft.found.first("person"), _unfilled_like(draft), why)


def _unfilled_like(draft: Draft) -> list[str]:
    """The commonest words, for next week's file, and any other that this week's uses."""
    names = set(draft.found.values("person"))
    used = [word for word in unfilled() if any(map(Wording([(word, word)]).listed, names))]
    return list(dict.fromkeys([*unfilled()[:3], *used]))


def week_numbers(draft: Draft) -> None:
    """People are booked by the weeks of the year. A project's own weeks count from 1."""
    found = draft.found
    headings = [h for h in map(read_heading, found.periods or found.values("week")) if h]
    weeks = [int(h.text) for h in headings if h.kind == "step"]
    named = any(h.length == "week" for h in headings) or re.match(
        r"w|kw|s(?!t)|v", found.first("week") or "".join(found.periods[:1]), re.I
    )
    if weeks and named and max(weeks) <= 53 and (found.first("person") or min(weeks) > 1):
        draft.keys["week_numbers"] = True
        draft.guesses.append(f"week {weeks[0]} is taken as that week of the year")


def in_weeks(found: Meanings) -> bool:
    """Whether a column gives a length in weeks."""
    return bool(re.search("week|wks|woche|semaine", found.first("duration"), re.I))
