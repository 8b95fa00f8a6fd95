"""The mappings of people, grades, skills and abilities."""

import re
from statistics import median

from consultplan.intake.cells.numbers import CellError
from consultplan.intake.cells.work_days import WorkDays
from consultplan.tools.survey.drafts import FULL_TIME, Draft, pace_in
from consultplan.tools.survey.filling.common import (
    NO,
    YES,
    without_unfilled,
)
from consultplan.tools.survey.meanings import Meanings, figures
from consultplan.tools.survey.vocabulary import is_inactive
from consultplan.wording import some

_NTH_SKILL = re.compile(
    r"(primary|main|secondary|second|third|other|additional) skills?|skill ?\d", re.I
)
_GONE = ["Inactive", "Left", "Terminated"]
_LEAST_DAY_RATE = 600
"""In pounds, euros or dollars, a firm's usual rate is for a day if it is this high."""


def fill_people(draft: Draft) -> None:
    """Map a source of `people`."""
    found = draft.found
    draft.take_person()
    codes = [found.first(meaning) for meaning in ("staff_number", "id", "email")]
    if codes := [header for header in codes if header and header not in draft.used]:
        draft.columns["aliases"] = {"join": codes, "with": ";"} if codes[1:] else codes[0]
    draft.take("grade", "grade")
    _skills(draft)
    _working_time(draft)
    _rates(draft)
    _take_rate(draft, "cost_rate", "day_cost")
    draft.take_share("target_utilisation", "target_utilisation")
    draft.take("contractor", "contractor", values="contractor")
    if "contractors" in found.sample.hints and "contractor" not in draft.columns:
        draft.columns["contractor"] = {"constant": "yes"}
        if "cost_rate" not in draft.columns and "bill_rate" in draft.columns:
            draft.columns["cost_rate"] = draft.columns.pop("bill_rate")
        draft.guesses.append("by its name it lists contractors, so a lone rate is what they cost")
    for column in ("office", "start", "end", "work_days"):
        draft.take(column, column)
    if "status" in found:
        gone = sorted(set(filter(is_inactive, found.values("status")))) or _GONE
        draft.leave_out(found.first("status"), gone, "")
    for meaning, gone in (("archived", YES), ("active", NO[1:])):
        if meaning in found:
            draft.leave_out(found.first(meaning), gone, "")
    if draft.columns.get("fte") != FULL_TIME and found.sample.captions and "person" in found:
        why = f"{some(found.sample.captions)}: alone on a line, so taken as a caption"
        draft.leave_out(found.first("person"), found.sample.captions, why)
    if "start" not in found:
        without_unfilled(draft, "a post that is yet to be filled, with no start date, has no hours")


def _skills(draft: Draft) -> None:
    """A list in one column, or a first and a second skill in several."""
    draft.take_list("skills", "skill")
    headers = [h for h in draft.sample.columns if _NTH_SKILL.fullmatch(h)]
    rule = draft.columns.get("skills")
    if rule and (headers := list(dict.fromkeys([draft.found.first("skill"), *headers])))[1:]:
        mark = rule.get("split", ";") if isinstance(rule, dict) else ";"
        draft.columns["skills"] = {"join": headers, "with": mark, "split": mark}


def _working_time(draft: Draft) -> None:
    found = draft.found
    if draft.take("hours_per_week", "weekly_hours"):
        return
    if pace_in(found.first("hours")) == "hours per day" and "work_days" in found:
        draft.columns["work_days"] = {"join": [found.first("work_days"), found.first("hours")]}
    elif pace_in(found.first("hours")) == "hours per day" and "weekly_days" in found:
        _hours_times_days(draft)
    elif header := found.first("hours"):
        most = max(figures(found.values("hours")), default=0)
        each = "year" if most > 1000 else "month" if most > 100 else "week"
        stated = pace_in(header)
        unit = stated or f"hours per {each}"
        draft.take(
            "hours_per_week", "hours", **({} if unit == "hours per week" else {"unit": unit})
        )
        if stated.endswith("day"):
            draft.guesses.append(f"{header} is taken five times for a week")
        elif not stated:
            draft.guesses.append(f"{header} is taken as hours a {each}")
    elif "fte" in found or _find_fte(found):
        draft.take_share("fte", "fte")
    elif not draft.take("fte", "weekly_days", "days", unit="days per week") and not _by_days(draft):
        draft.columns["fte"] = dict(FULL_TIME)
        draft.guesses.append("no column gives anybody's hours, so everyone is taken as full time")


def _hours_times_days(draft: Draft) -> None:
    """Each pair of figures is written out, so that a new pair is a fault and not a misreading."""
    headers = [draft.found.first("hours"), draft.found.first("weekly_days")]
    pairs = dict.fromkeys(zip(*(draft.sample.columns[header] for header in headers), strict=True))
    weeks = {"x".join(p): round(f[0] * f[1], 4) for p in pairs if len(f := figures(p)) == 2}
    draft.columns["hours_per_week"] = {"join": headers, "with": "x", "values": weeks}


def _by_days(draft: Draft) -> bool:
    """With no hours given, somebody who works Monday to Wednesday has three fifths of a week."""
    if not (texts := draft.found.values("work_days")):
        return False
    try:
        weeks = {text: WorkDays().parse(text) for text in dict.fromkeys(texts)}
    except CellError:
        return False
    if not any(week.hours for week in weeks.values()):
        shares = {text: min(week.count("1") / 5, 1) for text, week in weeks.items()}
        blank = {""}.intersection(draft.sample.columns[draft.found.first("work_days")])
        draft.take("fte", "work_days", values=shares | dict.fromkeys(blank, 1))
        draft.guesses.append("no column gives anybody's hours, so each day worked is a full one")
    return True


def _find_fte(found: Meanings) -> bool:
    """A column of shares is people's working time only if many of them have all of it."""
    if found.first("weekly_days", "days"):
        return False
    taken = set(found.headers.values()) - {found.first("effort")}
    for header in (header for header in found.sample.columns if header not in taken):
        cells = found.sample.filled(header)
        shares = [f / 100 if f > 2 else f for f in figures([c.rstrip("% ") for c in cells])]
        whole = len(shares) == len(cells) == len(found.sample.columns[header]) > 0
        if whole and min(shares) >= 0.1 and max(shares) == 1 and 3 * shares.count(1) >= len(cells):
            found.guess("fte", header, "are shares of full time")
            return True
    return False


def _rates(draft: Draft) -> None:
    _take_rate(draft, "bill_rate", "day_rate")


def _take_rate(draft: Draft, column: str, daily: str) -> None:
    """A rate that is high for an hour may be a day's, or in kroner or dirhams."""
    header, cells = draft.found.first(column), draft.found.values(column)
    rates = figures([re.sub(r"[^\d.,]", "", cell) for cell in cells if "/" not in cell])
    hourly = re.search(r"hour|hr|/ ?h|stund|horaire|hora|uur|tim|day|tag|jour|dag", header, re.I)
    if rates and not hourly and median(rates) >= _LEAST_DAY_RATE:
        if re.search("[£€$]|GBP|EUR|USD", header + cells[0]):
            draft.take(column, column, unit="per day")
            draft.guesses.append(f"{header} is too high for an hour, so it is taken as a day's")
        else:
            line = f"`{column}: {{from: {header}, unit: per day}}`"
            draft.guesses.append(f"{header} is taken as an hour's; if it is a day's, write {line}")
    draft.take(column, column)
    draft.take(column, daily, unit="per day")


def fill_grades(draft: Draft) -> None:
    """Map a source of `grades`."""
    draft.take("grade", "grade", "role")
    _rates(draft)
    rates = figures(draft.found.values("bill_rate", "day_rate"))
    if rates and rates[0] < rates[-1]:
        draft.keys["reverse"] = True
        draft.guesses.append("the rates rise down the file, so the most senior grade is the last")


def fill_skills(draft: Draft) -> None:
    """Map a source of `skills`."""
    draft.take("skill", "skill")
    _rates(draft)
    draft.take("external_rate", "external_rate")


def fill_abilities(draft: Draft) -> None:
    """Map a source of `abilities`."""
    draft.take_person()
    draft.take("skill", "skill")


def ability_matrix(found: Meanings, skills: list[str]) -> list[Draft]:
    """A sheet with a column of marks for each skill, as one source for each."""
    drafts = [Draft("abilities", found, keys={"where": {s: {"not": NO}}}) for s in skills]
    for draft, skill in zip(drafts, skills, strict=True):
        draft.take_person()
        draft.columns["skill"] = {"constant": skill}
    drafts[0].guesses.append("any mark under a skill means that the person has it")
    return drafts
