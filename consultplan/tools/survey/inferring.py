"""What the placed files settle between them: shared names, habits, and tables that none fills."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from consultplan.firm.time.calendar import own_week
from consultplan.intake.cells.columns import parse_column
from consultplan.intake.cells.dates import date_orders
from consultplan.intake.cells.numbers import decimal_marks
from consultplan.intake.cells.units import read_measure, split_measure
from consultplan.intake.files.headers import IGNORE, header_unit
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.intake.sheets.synonyms import TIMING
from consultplan.intake.tables.staff import PEOPLE
from consultplan.tools.survey.drafts import EFFORTS, Draft
from consultplan.tools.survey.filling import FILLERS
from consultplan.tools.survey.filling.common import NO, YES
from consultplan.tools.survey.meanings import MOST, KnownNames, share
from consultplan.tools.survey.proposal import Proposal
from consultplan.tools.survey.vocabulary import is_no_project, is_time_off, plain, seniority
from consultplan.wording import some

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
    """People's roles, practices or crafts are their skills if the work asks for them by name."""
    asked = [values for draft in proposal.of("demand") for values in _kinds_of_work(draft)]
    for draft in proposal.of("people"):
        for held in _kinds_of_work(draft):
            if any(share(values, held.__contains__) >= MOST for values in asked):
                return held
    return set()


def _kinds_of_work(draft: Draft) -> list[set[str]]:
    """The names in each column that may stand for a skill, where no column is one."""
    found = draft.found
    if "skill" in found:
        return []
    known = {*found.headers.values(), *found.periods}
    strange = [header for header in draft.sample.columns if header not in known]
    headers = filter(None, (found.first("role"), found.first("practice"), *strange))
    columns = (set(map(name_key, set(draft.sample.filled(header)))) for header in headers)
    return [names for names in columns if share(names, _may_be_skill) >= MOST]


def _may_be_skill(name: str) -> bool:
    return name[:1].isalpha() and name not in (*YES, *NO)


def settle_habits(proposal: Proposal) -> None:
    """Write down how each file has dates and decimals, as a later export may not show it."""
    orders = {draft: _date_order(draft) for draft in proposal.drafts}
    _settle(proposal, "date_order", orders)
    marks = {draft: _decimal_mark(draft) for draft in proposal.drafts}
    if "comma" in marks.values():
        _settle(proposal, "decimal", marks)
    proposal.rests_on_friday = own_week(proposal.instance()) == _SUNDAY_TO_THURSDAY
    weeks = Counter(sorted((h for h in _weekly_hours(proposal) if 32 < h <= 48), reverse=True))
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
    hours: list[float] = []
    for raw in map(proposal.read_alone, proposal.of("people")):
        weekly, days = (
            parse_column(raw, PEOPLE.column(name), {}, True)[0].tolist()
            for name in ("hours_per_week", "work_days")
        )
        hours += weekly + [sum(week.hours) for week in days if getattr(week, "hours", None)]
    return [round(figure, 6) for figure in hours]


def fill_gaps(proposal: Proposal) -> None:
    """Stand in for `demand` and `grades` where no file gives them and others do settle them."""
    for draft in proposal.of("projects"):
        if "layout" in draft.keys and "revenue" not in proposal.read_alone(draft).cells:
            draft.take_fee()
    if not proposal.of("demand"):
        sized = [d for d in proposal.of("projects") if d.found.first(*EFFORTS)]
        booked = [d for d in proposal.of("bookings") if "layout" not in d.keys]
        proposal.drafts += [_as_demand(draft) for draft in sized or booked]
        for draft in proposal.of("demand")[:1] if not sized else ():
            raw = proposal.read_alone(draft)
            if raw.units.get("hours") == "%" or "%" in "".join(set(raw.column("hours"))):
                draft.guesses.append("a need of 100% is full time, so part-timers will seem short")
    people = [proposal.read_alone(draft) for draft in proposal.of("people")]
    priced = any(raw.cells.keys() & {"bill_rate", "cost_rate"} for raw in people)
    asked = [proposal.read_alone(draft) for draft in proposal.of("demand")]
    grades = {name_key(g): g for raw in (*asked, *people) for g in raw.column("grade") if g}
    ranks = {grade: rank for grade in grades.values() if (rank := seniority(grade)) is not None}
    if grades and len(ranks) == len(grades) and not priced and not proposal.of("grades"):
        why = "no file ranks the grades, so they stand in their usual order, most senior first"
        proposal.keys["grades"] = sorted(ranks, key=ranks.__getitem__), why


def _as_demand(other: Draft) -> Draft:
    # Work for somebody yet to be named is still work.
    where = {
        h: t for h, t in other.keys.get("where", {}).items() if h != other.found.first("person")
    }
    keys = other.keys | {"where": where}
    draft = replace(other, table="demand", columns={}, keys=keys, guesses=[])
    FILLERS["demand"](draft)
    if "hours" in other.columns:
        draft.columns["hours"] = other.columns["hours"]
    elif other.table == "projects":
        draft.keys["where"] = {draft.headers_of("hours")[0]: {"not": ""}}
    if other.table == "projects":
        # The projects' own dates hold, and one that is yet to be fixed is then no fault.
        draft.columns = {c: rule for c, rule in draft.columns.items() if c not in TIMING}
        draft.columns |= dict.fromkeys(
            filter(None, map(other.found.first, ("start", "end"))), IGNORE
        )
    draft.guesses = [f"no file lists what projects need, so this one of `{other.table}` stands in"]
    return draft


def settle_names(proposal: Proposal) -> None:
    """Spell out people's short names, and take from bookings what is for no project."""
    listed = (draft.found.values("project") for draft in proposal.of("projects"))
    if any(len(set(names)) < len(names) for names in listed):
        for draft in proposal.drafts:
            _name_by_client(draft)
    instance = proposal.instance()
    people, projects = instance.directory("people"), instance.directory("projects")
    short = _short_names((instance.raw("people") or RawTable("")).column("person"))
    for draft in [draft for draft in proposal.drafts if "layout" not in draft.keys]:
        for column in ("person", "lead") if draft.table != "people" else ():
            _spell_out(draft, column, people, short)
        if draft.table in ("bookings", "demand") and "person" in draft.found:
            names = dict.fromkeys(proposal.read_alone(draft).column("project"))
            proposal.drafts += _set_aside(draft, [n for n in names if not projects.knows(n)])


def _name_by_client(draft: Draft) -> None:
    """Two clients may each have a `Phase 1`."""
    headers, client = draft.headers_of("project"), draft.found.first("client")
    if headers and client and client not in headers:
        draft.columns["project"] = {"match": headers, "within": client}


def _spell_out(draft: Draft, column: str, people: Directory, short: dict[str, str]) -> None:
    if not isinstance(header := draft.columns.get(column), str):
        return
    strange = (
        name for name in dict.fromkeys(draft.sample.filled(header)) if not people.knows(name)
    )
    if values := {name: short[plain(name)] for name in strange if plain(name) in short}:
        draft.columns[column] = {"from": header, "values": values}
        pairs = some([f"{name} is {full}" for name, full in values.items()])
        draft.guesses.append(f"{pairs}, as nobody else fits")


def _short_names(people: Iterable[str]) -> dict[str, str]:
    """A first name, a surname, initials or a mix of them, where just one person has it."""
    owners = defaultdict(set)
    for name in people:
        words = [plain(word) for word in " ".join(name.split(",")[::-1]).split() if plain(word)]
        if len(words) > 1 and not words[-1].isdigit():
            first, last = words[0], words[-1]
            initials = {first[0] + last[0], "".join(word[0] for word in words)}
            for form in {first, last, first[0] + last, first + last[0], *initials}:
                owners[form].add(name)
    return {form: min(names) for form, names in owners.items() if len(names) == 1}


def _set_aside(draft: Draft, strange: list[str]) -> list[Draft]:
    """Filter out the bench and time off. The time off comes back as a source of `leave`."""
    idle, off = list(filter(is_no_project, strange)), list(filter(is_time_off, strange))
    if not idle and not off:
        return []
    header = (draft.headers_of("project") or [""])[-1]
    leave = Draft("leave", draft.found, keys=dict(draft.keys), pattern=draft.pattern)
    if not header:  # The cells name the projects, and `where` tests only a column that is mapped.
        draft.columns["project"] = {}
        leave.columns["status"] = {"values": dict.fromkeys(off, "taken")}
    draft.leave_out(header or "project", idle + off, "")
    if draft.table == "demand":
        return []
    draft.guesses += [f"{some(idle)}: no project, so that time counts as free"] if idle else []
    leave.keys["where"] = leave.keys.get("where", {}) | (
        {header: off} if header else {"status": "taken"}
    )
    leave.columns["person"] = draft.columns["person"]
    leave.guesses.append(f"{some(off)}: time off, not a project")
    if not draft.found.periods:
        leave.take("from", "start", "date", "week")
        leave.take("to", "end")
    if (amount := draft.columns.get("hours")) and "constant" not in amount:
        cells = draft.sample.filled(*draft.headers_of("hours") or draft.found.periods[:1])
        units = [amount.get("unit", "") if isinstance(amount, dict) else header_unit(amount)]
        measures = [*map(read_measure, units), *(split_measure(cell)[1] for cell in cells[:50])]
        leave.columns["hours" if any(m and m.is_rate for m in measures) else "total_hours"] = amount
    return [leave] if off else []
