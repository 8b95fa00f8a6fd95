"""What each column of a sample holds: by its header, or else by its values."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from consultplan.intake.cells.currencies import has_currency
from consultplan.intake.cells.numbers import CellError, Style, decimal_marks, parse_number
from consultplan.intake.cells.units import split_measure
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.intake.names import name_key
from consultplan.intake.sheets.headings import days_named, read_heading
from consultplan.intake.sheets.multipliers import counts_people, is_recurring
from consultplan.tools.survey.samples import Sample
from consultplan.tools.survey.vocabulary import header_meaning, seniority

MOST = 0.6
"""The share of a column's values that settles what it is, leaving room for slips and strangers."""
_DATES = ("start", "end", "date", "due", "close_date", "back")
_FIGURES = (
    *("fte", "weekly_hours", "weekly_days", "hours", "days", "effort", "fee", "probability"),
    *("bill_rate", "day_rate", "cost_rate", "day_cost", "estimate", "actual", "target_utilisation"),
)
_OVER_FIGURES = {"deal": "probability", "work_days": "days", "billing": "", "practice": ""}
_DAY_NAME = re.compile("mon|tue|wed|thu|fri|sat|sun", re.I)
_IS_FIGURE = re.compile(r"\d{1,3}([.,]\d+)? ?%?")
_HAS_FIGURE = re.compile(r"\d")
_NO_END = re.compile("creat|updat|modif|request|approv|review|invoic|paid|next|last|birth", re.I)
_RATES = ("bill_rate", "day_rate", "cost_rate", "day_cost")
_VAGUE = ("", "name", "id", "role", "practice")


@dataclass
class KnownNames:
    """The names that the files placed so far declare."""

    people: Directory = field(default_factory=lambda: Directory("people", None))
    projects: Directory = field(default_factory=lambda: Directory("projects", None))
    grades: set[str] = field(default_factory=set)
    skills: set[str] = field(default_factory=set)


@dataclass
class Meanings:
    """A sample's headers by what they hold."""

    sample: Sample
    headers: dict[str, str] = field(default_factory=dict)
    periods: list[str] = field(default_factory=list)
    """The headers of a wide sheet's periods."""
    by_value: dict[str, str] = field(default_factory=dict)
    """For a header whose meaning is a guess from its values: what they look like."""

    def __contains__(self, meaning: str) -> bool:
        return meaning in self.headers

    def first(self, *meanings: str) -> str:
        """The header of the first of these that the sample has, or blank."""
        return next((self.headers[meaning] for meaning in meanings if meaning in self), "")

    def values(self, *meanings: str) -> list[str]:
        """The filled cells under that header."""
        return self.sample.filled(header) if (header := self.first(*meanings)) else []

    def is_unique(self, *meanings: str) -> bool:
        """Whether nearly every row has a value of its own there."""
        values = self.values(*meanings)
        return len(set(map(name_key, values))) >= 0.9 * len(values)

    @property
    def grid_cells(self) -> list[str]:
        """The filled cells under the periods."""
        return [cell for header in self.periods for cell in self.sample.filled(header)]

    def guess(self, meaning: str, header: str, why: str) -> None:
        """Give a header a meaning in place of any that it had."""
        self.headers = {m: h for m, h in self.headers.items() if h != header} | {meaning: header}
        if header_meaning(header) != "name":
            self.by_value[header] = why


def meanings_of(sample: Sample, known: KnownNames) -> Meanings:
    """Headers that say it outright come first, then loose matches, then what the values show."""
    found = Meanings(sample)
    periods = [h for h in sample.columns if read_heading(h) and not header_meaning(h)]
    found.periods = periods if len(periods) > 1 else []
    for loosely in (False, True):
        for header in _free(found, ("",)):
            meaning = _meant(header, header_meaning(header, loosely), sample.filled(header)[:200])
            if meaning not in ("", "other", *found.headers) and _may_be(meaning, sample, header):
                found.headers[meaning] = header
    _by_place(found)
    _by_known_names(found, known)
    _by_form(found)
    return found


def share(values: Iterable[str], test: Callable[[str], object]) -> float:
    """The share of the distinct values that pass; 0 of none."""
    distinct = set(values)
    return sum(bool(test(value)) for value in distinct) / max(len(distinct), 1)


def figures(values: Sequence[str]) -> list[float]:
    """The values that are bare numbers."""
    comma = decimal_marks("\n".join(values)) == {"comma"}
    numbers = []
    for value in values:
        try:
            if re.fullmatch(r"[^%:]*\d[^%:a-zA-Z]*", value):
                numbers.append(parse_number(value, Style(comma, not comma)))
        except CellError:
            continue
    return numbers


def is_date(value: str) -> bool:
    """Whether it is a date in either order, and not a plain number."""
    number = re.fullmatch(r"\d{0,7}([.,]\d+)?", value)
    return not number and bool(days_named(value, True) or days_named(value, False))


def _meant(header: str, meaning: str, values: Sequence[str]) -> str:
    """Some words mean one thing over text and another over figures: `Kans`, `Working days`."""
    counts = re.search(r"\b(hours|hrs|h|days|pt|tage|jours|jh|uren|dagen)\b", header, re.I)
    if counts_people(header, values):
        return "headcount"
    if meaning == "fee" and counts:
        return "effort"
    if is_recurring(header) and "fee" in (meaning, header_meaning(header.split("/")[0])):
        return "recurring_fee"
    if meaning in _RATES:
        return _kind_of_rate(header, meaning)
    if meaning == "probability" and values and not any(map(_HAS_FIGURE.search, values)):
        return "chance_in_words"
    if meaning == "weekly_hours" and not counts and _are_shares(values):
        return "fte"
    if meaning == "weekly_hours" and not counts and 0 < max(figures(values), default=0) <= 6:
        return "weekly_days"
    if meaning == "days" and share(values, _DAY_NAME.match) >= MOST:
        return "work_days"
    if meaning in _OVER_FIGURES and share(values, _IS_FIGURE.fullmatch) >= MOST:
        return _OVER_FIGURES[meaning]
    return meaning


def _kind_of_rate(header: str, meaning: str) -> str:
    """A cost or a price, for an hour or a day, whichever of its words found the header."""
    cost = "cost" in meaning or re.search(r"cost|internal|\bpay\b", header, re.I)
    daily = "day" in meaning or re.search(r"\b(day|daily)\b|p/d", header.replace("_", " "), re.I)
    return _RATES[2 * bool(cost) + bool(daily)]


def _are_shares(values: Sequence[str]) -> bool:
    """Nobody's week is 1 hour long, or 100."""
    most = max(figures(values), default=0)
    return any("%" in value for value in values) or 0 < most <= 2 or most == 100


def _may_be(meaning: str, sample: Sample, header: str) -> bool:
    """A header misleads at times: `Manager` of a person, `Level` of a skill, `To` of an hour."""
    values = sample.filled(header)
    if meaning in _DATES and values:
        return share(values[:200], lambda v: is_date(v) or v.isdigit()) >= 0.5
    if meaning in _FIGURES and values:
        return share(values[:200], lambda v: re.search(r"\d|time|half", v, re.I)) >= 0.5
    return True


def _free(found: Meanings, vague: Sequence[str]) -> list[str]:
    meaning = {header: meaning for meaning, header in found.headers.items()}
    return [
        h for h in found.sample.columns if meaning.get(h, "") in vague and h not in found.periods
    ]


def _by_place(found: Meanings) -> None:
    """`Job title` beside a job's number is no role, and a `Contract` may be the work itself."""
    if found.first("project", "deal", "name", "person", "first_name"):
        return
    titled = "title" in found.first("role").casefold() and found.is_unique("role")
    if titled and found.first("fee", "client") and not found.first("hours", "days", "effort"):
        found.headers["project"] = found.headers.pop("role")
    elif "project_code" not in found and found.first("billing") in list(found.sample.columns)[:1]:
        ways = share(found.values("billing"), Wording(word_lists()["billing"]).listed)
        found.headers["billing" if ways >= MOST else "project"] = found.headers.pop("billing")


def _by_known_names(found: Meanings, known: KnownNames) -> None:
    def listed(names: set[str]) -> Callable[[str], bool]:
        return lambda value: all(name_key(part) in names for part in re.split("[;,]", value))

    tests = {
        "person": (known.people.knows, "are people's names"),
        "project": (known.projects.knows, "are projects' names or codes"),
        "grade": (listed(known.grades), "are grades"),
        "skill": (listed(known.skills), "are skills"),
    }
    for meaning, (test, why) in tests.items():
        if meaning in found and (meaning == "person" or share(found.values(meaning), test) > 0):
            continue
        rivals = {"project": ("client", "deal"), "grade": ("person",)}.get(meaning, ())
        if meaning == "project" and found.first("project", "deal", "project_code"):
            continue
        headers = _free(found, (*_VAGUE, *rivals, *(("lead",) if meaning == "person" else ())))
        fits = {h: share(found.sample.filled(h), test) for h in headers if not _counts(found, h)}
        best = max(fits, key=fits.__getitem__, default="")
        if best and fits[best] >= MOST and not _is_lead(found, meaning, best):
            found.guess(meaning, best, why)


def _counts(found: Meanings, header: str) -> bool:
    """Plain numbers match staff numbers by chance, unless the header says that they are codes."""
    values = found.sample.filled(header)[:200]
    return header != found.first("id") and len(figures(values)) == len(values)


def _is_lead(found: Meanings, meaning: str, header: str) -> bool:
    """In a list of projects, a column of people's names does not make it one of bookings."""
    described = found.first("fee", "stage", "probability", "client", "billing")
    sized = found.periods or found.first("effort", "hours", "days", "fte", "weekly_days")
    return meaning == "person" and bool(header == found.first("lead") or (described and not sized))


def _by_form(found: Meanings) -> None:
    billing = Wording(word_lists()["billing"])
    tests: dict[str, tuple[Callable[[str], object], str]] = {
        "email": (lambda v: re.fullmatch(r"\S+@\S+\.\w+", v), "are email addresses"),
        "effort": (lambda v: split_measure(v)[1], "are amounts of work"),
        "billing": (billing.listed, "are ways to bill"),
        "grade": (lambda v: seniority(v) is not None and not v[-1].isdigit(), "are usual grades"),
    }
    for meaning, (test, why) in tests.items():
        for header in _free(found, ("", "role") if meaning == "grade" else ("",)):
            if meaning == "effort" and _is_no_work(found, header):
                continue
            if meaning not in found and share(found.sample.filled(header)[:200], test) >= 0.8:
                found.guess(meaning, header, why)
    for header in _free(found, ("",)) if found.first("project", "deal") else ():
        priced = share(found.sample.filled(header)[:200], has_currency) >= 0.8
        priced = priced and not re.search("cost|rate|expense|margin|paid", header, re.I)
        priced = priced and not is_recurring(header)
        if priced and "fee" not in found and header_meaning(header, True) != "other":
            found.guess("fee", header, "are sums of money")
    dated = [h for h in _free(found, ("",)) if share(found.sample.filled(h)[:200], is_date) >= 0.8]
    if found.first(*_DATES):
        ends = [h for h in dated if not _NO_END.search(h)]
        open_ended = [m for m in _DATES if m in found] == ["start"] and (
            "project" in found or "leave" in found.sample.hints
        )
        columns = found.sample.columns
        if (
            open_ended
            and len(ends) == 1
            and _in_order(*map(columns.__getitem__, (found.first("start"), *ends)))
        ):
            found.guess("end", ends[0], "are the only other dates, and follow the start")
        return
    if len(dated) == 1:
        found.guess("date", dated[0], "are dates")
    elif len(dated) == 2 and _in_order(*(found.sample.columns[header] for header in dated)):
        found.guess("start", dated[0], "are the earlier of two dates")
        found.guess("end", dated[1], "are the later of two dates")


def _is_no_work(found: Meanings, header: str) -> bool:
    """A percentage beside a fee, with nobody named, is a margin or a chance."""
    priced = "fee" in found and not found.first("person", "grade", "role", "skill")
    percent = all("%" in cell for cell in found.sample.filled(header)[:200])
    return header_meaning(header, True) == "other" or (priced and percent)


def _in_order(firsts: Sequence[str], lasts: Sequence[str]) -> bool:
    def holds(day_first: bool) -> bool:
        pairs = zip(firsts[:200], lasts, strict=False)
        days = [(days_named(a, day_first), days_named(b, day_first)) for a, b in pairs if a and b]
        return bool(days) and all(a and b and a[0] <= b[1] for a, b in days)

    return holds(True) or holds(False)
