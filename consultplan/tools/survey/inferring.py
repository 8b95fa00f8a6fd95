"""What the placed files settle between them: shared names, habits, and tables that none fills."""

import re
from collections import Counter
from dataclasses import replace

from consultplan.firm.time.calendar import own_week
from consultplan.intake.cells.dates import date_orders
from consultplan.intake.cells.numbers import decimal_marks
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.tools.survey.drafts import EFFORTS, Draft
from consultplan.tools.survey.filling import FILLERS
from consultplan.tools.survey.meanings import MOST, KnownNames, figures, share
from consultplan.tools.survey.proposal import Proposal
from consultplan.tools.survey.vocabulary import seniority

_DOTTED_DATE = re.compile(r"^\d\d?\.\d\d?\.(\d\d){1,2}\b", re.M)
_PLAIN_NUMBER = re.compile(r"(?!\d+\.\d+\.\d\d(\d\d)?$)[£€$]? ?[\d.,]+ ?[£€$%]?")
_SUNDAY_TO_THURSDAY = "1111001"
_WAYS = {
    "dmy": "puts the day first in a date",
    "mdy": "puts the month first in a date",
    "comma": "has decimal commas",
}


def known_names(proposal: Proposal) -> KnownNames:
    """The people, projects, grades and skills of the drafts so far."""
    instance = proposal.instance()
    names: dict[str, set[str]] = {"grade": set(), "skill": set()}
    for table in ("people", "grades", "skills", "abilities", "demand"):
        raw = instance.raw(table) or RawTable("")
        for column in ("grade", "skill", "skills"):
            listed = ";".join(set(raw.column(column))).split(";")
            names[column.removesuffix("s")] |= set(map(name_key, listed)) - {""}
    skills = names["skill"] | (_roles_asked_for(proposal) - names["grade"])
    people, projects = instance.directory("people"), instance.directory("projects")
    return KnownNames(people, projects, names["grade"], skills)


def _roles_asked_for(proposal: Proposal) -> set[str]:
    """People's roles or practices are their skills if the work asks for them by name."""
    asked = [
        draft.found.values(meaning)
        for draft in proposal.of("demand")
        for meaning in ("role", "practice")
        if "skill" not in draft.found
    ]
    for draft in proposal.of("people"):
        for meaning in ("role", "practice") if "skill" not in draft.found else ():
            held = set(map(name_key, draft.found.values(meaning)))
            if any(share(map(name_key, values), held.__contains__) >= MOST for values in asked):
                return held
    return set()


def settle_habits(proposal: Proposal) -> None:
    """Write down how each file has dates and decimals, as a later export may not show it."""
    orders = {draft: _date_order(draft) for draft in proposal.drafts}
    _settle(proposal, "date_order", orders)
    marks = {draft: _decimal_mark(draft) for draft in proposal.drafts}
    if "comma" in marks.values():
        _settle(proposal, "decimal", marks)
    proposal.rests_on_friday = own_week(proposal.instance()) == _SUNDAY_TO_THURSDAY
    weeks = Counter(hours for hours in _weekly_hours(proposal) if 32 < hours <= 48)
    if weeks and (week := weeks.most_common(1)[0][0]) != 40:
        why = "most full-time people work these hours, so they are 1 FTE"
        proposal.keys["working_week"] = int(week) if week.is_integer() else week, why


def _settle(proposal: Proposal, key: str, shown: dict[Draft, str]) -> None:
    """For the whole instance if the files agree; else for each file that shows it."""
    if len(ways := set(shown.values()) - {""}) == 1:
        proposal.keys[key] = min(ways), f"every file that shows it {_WAYS[min(ways)]}"
    elif ways:
        for draft, way in shown.items():
            draft.keys |= {key: way} if way else {}


def _decimal_mark(draft: Draft) -> str:
    """A workbook's numbers are not text, so they show nothing."""
    cells = {cell for column in draft.sample.columns.values() for cell in column}
    marks = decimal_marks("\n".join(filter(_PLAIN_NUMBER.fullmatch, cells)))
    is_text = draft.sample.path.suffix.lower() in (".csv", ".tsv", ".txt")
    return min(marks) if len(marks) == 1 and is_text else ""


def _date_order(draft: Draft) -> str:
    samples = [draft.sample, *draft.others]
    cells = {cell for s in samples for column in (s.header, *s.columns.values()) for cell in column}
    text = "\n".join(cells)
    orders = date_orders(text) or ({"dmy"} if _DOTTED_DATE.search(text) else set())
    return min(orders) if len(orders) == 1 else ""


def _weekly_hours(proposal: Proposal) -> list[float]:
    raws = map(proposal.read_alone, proposal.of("people"))
    return figures([cell for raw in raws for cell in raw.column("hours_per_week")])


def fill_gaps(proposal: Proposal) -> None:
    """Stand in for `demand` and `grades` where no file gives them and others do settle them."""
    if not proposal.of("demand"):
        sized = [d for d in proposal.of("projects") if d.found.first(*EFFORTS)]
        booked = [d for d in proposal.of("bookings") if "layout" not in d.keys]
        proposal.drafts += [_as_demand(draft) for draft in sized or booked]
    people = [proposal.read_alone(draft) for draft in proposal.of("people")]
    priced = any(raw.cells.keys() & {"bill_rate", "cost_rate"} for raw in people)
    asked = [proposal.read_alone(draft) for draft in proposal.of("demand")]
    grades = {name_key(g): g for raw in (*asked, *people) for g in raw.column("grade") if g}
    ranks = {grade: rank for grade in grades.values() if (rank := seniority(grade)) is not None}
    if grades and len(ranks) == len(grades) and not priced and not proposal.of("grades"):
        why = "no file ranks the grades, so they stand in their usual order, most senior first"
        proposal.keys["grades"] = sorted(ranks, key=ranks.__getitem__), why


def _as_demand(other: Draft) -> Draft:
    keys = {key: value for key, value in other.keys.items() if key != "where"}
    draft = replace(other, table="demand", columns={}, keys=keys, guesses=[])
    FILLERS["demand"](draft)
    if "hours" in other.columns:
        draft.columns["hours"] = other.columns["hours"]
    elif other.table == "projects":
        draft.keys["where"] = {draft.headers_of("hours")[0]: {"not": ""}}
    draft.guesses = [f"no file lists what projects need, so this one of `{other.table}` stands in"]
    return draft
