"""Which of several like files to read: dated exports become a pattern, and copies give way."""

import re
from collections.abc import Hashable
from pathlib import Path

from consultplan import catalogue
from consultplan.intake.cells.date_words import month_number
from consultplan.intake.files.headers import IGNORE
from consultplan.intake.files.paths import matching_files
from consultplan.intake.mapping.combining import entry_keys, is_pipeline
from consultplan.intake.raw import RawTable
from consultplan.tools.survey.drafts import FULL_TIME, Draft
from consultplan.tools.survey.proposal import Proposal
from consultplan.tools.survey.vocabulary import name_hints, plain
from consultplan.wording import some

_DAY = (
    r"20\d\d[-_. ]?\d\d[-_. ]?\d\d(?:[-_ T]?\d\d(?:[-_.]?\d\d){1,2})?"
    r"|\d\d?[-_.]\d\d?[-_.](?:20)?\d\d"
)
_EDITION = re.compile(rf"(?<!\d)(?:{_DAY})(?!\d)| ?\(\d+\)$|(?<![a-z])v\d+$", re.I)
_SPAN = re.compile(
    r"(?<!\d)20\d\d(?:[-_. ]?[wq]?\d\d?)?(?!\d)|(?<![a-z])(?:wk?|kw|week ?)\d\d?\b", re.I
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ADDING_UP = ("timesheets", "leave", "estimates")
"""Tables whose file for one month or year does not replace that for another."""
_WORKING_TIME = ("fte", "hours", "hours_per_week")
_IDENTITY = {
    "demand": ("project", "skill", "grade"),
    "bookings": ("person", "project"),
    "abilities": ("person", "skill"),
    "leave": ("person", "from"),
    "estimates": ("project", "task", "estimate"),
}


def follow_dated_files(proposal: Proposal) -> None:
    """A date in a file's name becomes `*`, so that next week's export is read with no edit."""
    for draft in list(proposal.drafts):
        pattern, is_edition = _pattern(draft.sample.path)
        if draft not in proposal.drafts or draft.pattern or not pattern:
            continue
        alike = {
            other.sample.path: other
            for other in proposal.of(draft.table)
            if other.sample.sheet == draft.sample.sheet
            and not _is_old(other)
            and other.keys.get("where") == draft.keys.get("where")
        }
        paths = matching_files(draft.sample.path.with_name(pattern))
        lone_year = len(paths) == 1 and not is_edition and draft.table not in _ADDING_UP
        if lone_year or not paths or not alike.keys() >= set(paths):
            continue
        *older, newest = (alike[path] for path in paths)
        newest.pattern, newest.others = pattern, [other.sample for other in older]
        proposal.drafts = [other for other in proposal.drafts if other not in older]
        if draft.table == "timesheets" or (draft.table in _ADDING_UP and not is_edition):
            newest.guesses.append("every file that fits is read")
        else:
            newest.keys = {"newest": True, **newest.keys}
            newest.guesses.append(f"only the newest file that fits counts: {paths[-1].name} today")


def _pattern(path: Path) -> tuple[str, bool]:
    """The name with `*` for its dates, and whether they mark an edition rather than a span."""
    editions = list(_EDITION.finditer(path.stem))
    words = re.finditer(r"[^\W\d_]{3,}", path.stem)
    stamps = [*editions, *_SPAN.finditer(path.stem)]
    stamps += [word for word in words if _is_month(word[0].lower())]
    if not stamps:
        return "", False
    first, last = min(stamp.start() for stamp in stamps), max(stamp.end() for stamp in stamps)
    return f"{path.stem[:first]}*{path.stem[last:]}{path.suffix}", bool(editions)


def _is_month(word: str) -> bool:
    """Short forms count only in English: `list` and `set` are months in other languages."""
    return bool(month_number(word)) and (len(word) > 4 or word[:3] in _MONTHS)


def drop_copies(proposal: Proposal) -> None:
    """Of files that hold mostly the same rows, keep the fullest, and then the newest."""
    if any("layout" not in draft.keys for draft in proposal.of("demand")):
        for draft in [draft for draft in proposal.of("demand") if "layout" in draft.keys]:
            proposal.drop(draft, "repeats `demand`")
    for table in proposal.tables:
        rivals = proposal.of(table)
        raws = {draft: proposal.read_alone(draft) for draft in rivals} if rivals[1:] else {}
        kept: dict[Draft, set[Hashable]] = {}
        for draft in sorted(raws, key=lambda draft: _standing(draft, raws[draft]), reverse=True):
            rows = _identities(table, raws[draft])
            shared = {other: len(rows & theirs) for other, theirs in kept.items()}
            nearest = max(shared, key=shared.__getitem__, default=None)
            old = _is_old(draft) and table not in _ADDING_UP
            if nearest and (old or shared[nearest] > _most_shared(table) * len(rows)):
                _give_way(proposal, draft, nearest)
            else:
                kept[draft] = rows
        proposal.drafts.sort(key=lambda draft: draft in raws and is_pipeline(raws[draft]))


def _most_shared(table: str) -> float:
    """Leave that is given twice is taken once, but timesheets would add up."""
    return {"leave": 0.99, "timesheets": 0.0}.get(table, 0.5)


def _is_old(draft: Draft) -> bool:
    return "past" in name_hints(f"{draft.sample.path.stem} {draft.sample.sheet}")


def _standing(draft: Draft, raw: RawTable) -> tuple[bool, bool, int, float]:
    assumed = draft.columns.get("fte") == FULL_TIME
    return not _is_old(draft), not assumed, len(raw.cells), draft.sample.path.stat().st_mtime


def _identities(table: str, raw: RawTable) -> set[Hashable]:
    if table == "timesheets":
        return set(entry_keys(raw))
    usual = catalogue.tables()[table].column_names[:1]
    columns = [map(_in_any_order, raw.column(name)) for name in _IDENTITY.get(table, usual)]
    return {(is_pipeline(raw), *row) for row in zip(*columns, strict=True)}


def _in_any_order(name: str) -> str:
    """Equal for `Müller, Jörg` and `Joerg Mueller`."""
    words = (re.sub("(?<=[aou])e", "", plain(word)) for word in re.split(r"[\s,]+", name))
    return " ".join(sorted(filter(None, words)))


def _give_way(proposal: Proposal, draft: Draft, kept: Draft) -> None:
    """A second list of people may still be the only one that gives their skills or rates."""
    if draft.table == "people" and not _is_old(draft) and _adds_columns(draft, kept):
        proposal.drafts.remove(draft)
        proposal.drafts.append(draft)
        return
    header = draft.found.first("skill")
    if draft.table == "people" and header and "skills" not in kept.columns and not _is_old(draft):
        abilities = Draft("abilities", draft.found, pattern=draft.pattern)
        abilities.keys = {**draft.keys, "where": {header: {"not": ""}}}
        abilities.keys.pop("layout", None)
        abilities.take_person()
        abilities.take_list("skill", "skill")
        proposal.drafts.append(abilities)
    proposal.drop(draft, f"repeats the `{draft.table}` of {kept.sample.name}")


def _adds_columns(draft: Draft, kept: Draft) -> bool:
    """Cut a draft down to the columns that `kept` lacks, if it has any."""
    given = {*kept.columns, *_WORKING_TIME}
    further = {c: rule for c, rule in draft.columns.items() if c not in given and rule != IGNORE}
    if not further or "layout" in draft.keys | kept.keys:
        return False
    repeated = [h for c in given - {"person"} for h in draft.headers_of(c)]
    draft.columns = {"person": draft.columns["person"], **further}
    draft.columns |= {header: IGNORE for header in repeated if header not in draft.used}
    draft.guesses = [guess for guess in draft.guesses if "full time" not in guess]
    draft.guesses.append(f"it adds {some(list(further))} to the people of {kept.sample.name}")
    return True
