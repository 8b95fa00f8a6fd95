"""For each table: which meaning fills which of its columns."""

import re
from collections.abc import Callable
from statistics import median

from consultplan.intake.files.headers import IGNORE
from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.intake.names import header_key
from consultplan.intake.sheets.headings import read_heading
from consultplan.tools.survey.drafts import FULL_TIME, Draft, pace_in
from consultplan.tools.survey.meanings import Meanings, figures, share
from consultplan.tools.survey.vocabulary import is_inactive, is_no_project, unfilled
from consultplan.wording import some

_GONE = ["Inactive", "Left", "Terminated"]
_YES = ["yes", "y", "true", "1", "x", "ja", "oui"]
_HALF_DAY = re.compile(r"half( day)?|½( day)?|am|pm|morning|afternoon|halbtags?|matin", re.I)
_LEAST_DAY_RATE = 600
"""In pounds, euros or dollars, a firm's usual rate is for a day if it is this high."""
_NOT_ABLE = ["", "0", "-", "no", "n", "false", "nein", "non"]


def _people(draft: Draft) -> None:
    found = draft.found
    draft.take_person()
    codes = [found.first(meaning) for meaning in ("staff_number", "id", "email")]
    if codes := [header for header in codes if header and header not in draft.used]:
        draft.columns["aliases"] = {"join": codes, "with": ";"} if codes[1:] else codes[0]
    draft.take("grade", "grade")
    draft.take_list("skills", "skill")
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
    for meaning, gone in (("archived", _YES), ("active", _NOT_ABLE[1:])):
        if meaning in found:
            draft.leave_out(found.first(meaning), gone, "")
    if draft.columns.get("fte") != FULL_TIME and found.sample.captions and "person" in found:
        why = f"{some(found.sample.captions)}: alone on a line, so taken as a caption"
        draft.leave_out(found.first("person"), found.sample.captions, why)
    if "start" not in found:
        _without_unfilled(
            draft, "a post that is yet to be filled, with no start date, has no hours"
        )


def _yes_words(cells: list[str]) -> list[str]:
    return [word for word in _YES if word in map(str.casefold, cells)] or _YES[:1]


def _without_unfilled(draft: Draft, why: str) -> None:
    if any(map(Wording((word, word) for word in unfilled()).listed, draft.found.values("person"))):
        draft.leave_out(draft.found.first("person"), _unfilled_like(draft), why)


def _unfilled_like(draft: Draft) -> list[str]:
    """The commonest words, for next week's file, and any other that this week's uses."""
    names = set(draft.found.values("person"))
    used = [word for word in unfilled() if any(map(Wording([(word, word)]).listed, names))]
    return list(dict.fromkeys([*unfilled()[:3], *used]))


def _working_time(draft: Draft) -> None:
    found = draft.found
    if draft.take("hours_per_week", "weekly_hours"):
        return
    if pace_in(found.first("hours")) == "hours per day" and "work_days" in found:
        draft.columns["work_days"] = {"join": [found.first("work_days"), found.first("hours")]}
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
    elif not draft.take("fte", "weekly_days", "days", unit="days per week"):
        draft.columns["fte"] = dict(FULL_TIME)
        draft.guesses.append("no column gives anybody's hours, so everyone is taken as full time")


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


def _grades(draft: Draft) -> None:
    draft.take("grade", "grade", "role")
    _rates(draft)
    rates = figures(draft.found.values("bill_rate", "day_rate"))
    if rates and rates[0] < rates[-1]:
        draft.keys["reverse"] = True
        draft.guesses.append("the rates rise down the file, so the most senior grade is the last")


def _skills(draft: Draft) -> None:
    draft.take("skill", "skill")
    _rates(draft)
    draft.take("external_rate", "external_rate")


def _abilities(draft: Draft) -> None:
    draft.take_person()
    draft.take("skill", "skill")


def ability_matrix(found: Meanings, skills: list[str]) -> list[Draft]:
    """A sheet with a column of marks for each skill, as one source for each."""
    drafts = [Draft("abilities", found, keys={"where": {s: {"not": _NOT_ABLE}}}) for s in skills]
    for draft, skill in zip(drafts, skills, strict=True):
        draft.take_person()
        draft.columns["skill"] = {"constant": skill}
    drafts[0].guesses.append("any mark under a skill means that the person has it")
    return drafts


def work_matrix(found: Meanings, column: str, headers: list[str]) -> list[Draft]:
    """A sheet with a column of work for each grade, skill or person, as one source for each."""
    drafts = [Draft("bookings" if column == "person" else "demand", found) for _ in headers]
    cells = [cell for header in headers for cell in found.sample.filled(header)]
    words = " ".join([found.sample.title, *found.sample.columns, found.sample.path.stem])
    unit = drafts[0].unit_of(cells, words, some(headers))
    for draft, header in zip(drafts, headers, strict=True):
        draft.take_project()
        if column != "person":
            draft.take("task", "phase")
        _timing(draft)
        draft.columns[column] = {"constant": header}
        draft.columns["hours"] = {"from": header, "unit": unit or "hours"}
        draft.leave_out(header, ["", "0", "-"], "")
    return drafts


def _leave(draft: Draft) -> None:
    if draft.found.first("person", "first_name", "staff_number", "email"):
        draft.take_person()
        everyone = Wording(word_lists()["everyone"])
        words = {v.casefold() for v in draft.found.values("person") if everyone.listed(v)}
        if words - {"all"} and isinstance(draft.columns["person"], str):
            draft.columns["person"] = {"from": draft.columns["person"], "values": "everyone"}
    elif not draft.take("person", "office"):
        draft.columns["person"] = {"constant": "everyone"}
        draft.guesses.append("it names nobody, so these days are off for everyone")
    if draft.found.periods:
        _wall_chart(draft)
        return
    draft.take("from", "start", "date")
    if not draft.take("to", "end"):
        draft.take("back", "back")
    if not draft.take("days", "days") and draft.take("total_hours", "hours"):
        draft.guesses.append(f"{draft.found.first('hours')} is taken as that of the whole request")
    if not draft.columns.keys() & {"days", "total_hours"}:
        _part_days(draft)
    draft.take("status", "status", values="leave_status")


def _wall_chart(draft: Draft) -> None:
    _week_numbers(draft)
    cells = draft.found.grid_cells
    if unit := draft.unit_of(cells, draft.sample.title, "the periods"):
        draft.columns["hours" if unit in ("FTE", "%") else "total_hours"] = {"unit": unit}
    marks = sorted({cell for cell in cells if not cell[0].isdigit()})
    working = list(filter(is_no_project, marks))
    draft.columns["status"] = {"values": dict.fromkeys(working, "at work") | {"*": "taken"}}
    if working:
        draft.leave_out("status", ["at work"], "")
    if off := [mark for mark in marks if mark not in working]:
        draft.guesses.append(f"a cell with {some(off, 8)} is time off")


def _part_days(draft: Draft) -> None:
    """A column that says `Half day` or `PM`, or is headed so, or gives the length in days."""
    for header in (header for header in draft.sample.columns if header not in draft.used):
        cells = draft.sample.filled(header)
        halves = _yes_words(cells) if _HALF_DAY.fullmatch(header.rstrip("?")) else []
        if halves := halves or sorted(set(filter(_HALF_DAY.fullmatch, cells))):
            values = dict.fromkeys(halves, "yes") | {"*": "no"}
            draft.columns["half_first"] = {"from": header, "values": values}
            draft.guesses.append(f"{header} says whether only half of the first day is off")
            return
    lengths = draft.found.values("duration")
    if lengths and len(figures(lengths)) == len(lengths):
        hours = min(figures(lengths)) >= 2 and "end" not in draft.found
        draft.take("total_hours" if hours else "days", "duration")
        unit = "hours" if hours else "days"
        draft.guesses.append(f"{draft.found.first('duration')} is taken as {unit} off")


def _projects(draft: Draft) -> None:
    found = draft.found
    draft.take("project", "project", "deal", "project_code")
    if found.first("project_code", "id") not in draft.used:
        draft.take("aliases", "project_code", "id")
    draft.take("client", "client")
    draft.take_fee()
    draft.take("currency", "currency")
    draft.take_share("win_probability", "probability")
    draft.take("billing", "billing", values="billing")
    deals = _standing(draft)
    if "status" not in draft.columns and "archived" in found:
        values = dict.fromkeys(_yes_words(found.values("archived")), "done") | {"*": ""}
        draft.columns["status"] = {"from": found.first("archived"), "values": values}
    if deals and "end" not in found:
        draft.take("earliest_start", "start")
    else:
        draft.take("start", "start")
    draft.take("end", "end", *(("due",) if "start" in draft.columns else ()))
    if found.first("due") not in draft.used:
        draft.take("due", "due")
    draft.take("close_date", "close_date")
    if "week" in found.first("duration").casefold() and "end" not in draft.columns:
        draft.take("duration", "duration")
    if not deals:
        draft.take("lead", "lead")


def _standing(draft: Draft) -> bool:
    """Fill `status`, and say whether the file is a pipeline of deals."""
    found = draft.found
    deals = "deal" in found or "deals" in found.sample.hints or "close_date" in found
    staged = ("stage", "phase") if deals or "probability" in found else ()
    if not staged and (header := found.headers.pop("stage", "")):
        # With no chances to look up, a stage can only be a status.
        found.headers.setdefault("status", header)
    usual = share(found.values("status"), Wording(word_lists()["project_status"]).listed)
    if usual == 1 or (usual and not deals):
        draft.take("status", "status", values="project_status")
        _pass_over_strange_states(draft)
    elif deals and not draft.take("status", *staged, "status", values="deal_stage"):
        if "probability" not in found:
            draft.columns["status"] = {"constant": "open"}
            draft.guesses.append("no column says which deals are won, so all are taken as open")
    elif found.first(*staged):
        draft.take("status", *staged, values="deal_stage")
    if "probability" not in found and found.first(*staged):
        draft.take("stage", *staged, values="open_stage")
    if not staged:
        draft.columns |= {h: IGNORE for h in found.sample.columns if header_key(h) == "stage"}
    return deals


def _pass_over_strange_states(draft: Draft) -> None:
    known = Wording(word_lists()["project_status"]).listed
    if strange := sorted({word for word in draft.found.values("status") if not known(word)}):
        draft.columns["status"]["values"] = ["project_status", dict.fromkeys(strange, "")]
        draft.guesses.append(
            f"a status of {some(strange)} counts as blank, so as signed unless its chance is below "
            "100%; in `values`, give each as signed, open, lost or done"
        )


def _stages(draft: Draft) -> None:
    draft.take("stage", "stage", "phase")
    draft.take_share("win_probability", "probability")


def _timing(draft: Draft) -> None:
    _week_numbers(draft)
    if draft.found.periods:
        return
    if "start" in draft.found and "end" in draft.found:
        draft.take("from", "start")
        draft.take("to", "end")
    else:
        draft.take("period", "week", "date", "start")


def _week_numbers(draft: Draft) -> None:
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


def _demand(draft: Draft) -> None:
    draft.take_project()
    draft.take("grade", "grade")
    draft.take("skill", "skill")
    draft.take("task", "phase", "role")
    _timing(draft)
    draft.take_hours()
    heads = draft.found.first("headcount")
    if heads and not draft.found.periods and not draft.take("hours", "headcount", unit="FTE"):
        draft.guesses.append(
            f"a row's work is that of all its people: {heads} does not multiply it"
        )


def _bookings(draft: Draft) -> None:
    draft.take_person()
    draft.take_project()
    draft.take("skill", "skill")
    _timing(draft)
    draft.take_hours()
    state = Wording(word_lists()["project_status"]).listed
    if off := sorted({word for word in draft.found.values("status") if state(word) == "lost"}):
        draft.leave_out(draft.found.first("status"), off, f"{some(off)}: such a row is no booking")
    _without_unfilled(draft, "a row for somebody yet to be named is not a booking")
    if not draft.found.periods and "hours" not in draft.columns:
        draft.columns["hours"] = {"constant": "100%"}
        draft.guesses.append("no column says how much, so each booking is taken as full time")


def _timesheets(draft: Draft) -> None:
    draft.take("date", "date", "week", "start")
    draft.take_person()
    draft.take_project()
    draft.take("task", "phase")
    if not draft.take("hours", "hours", "actual", "duration", "effort"):
        draft.take("hours", "days", unit="days")


def _estimates(draft: Draft) -> None:
    draft.take("project", "project", "project_code")
    draft.take("task", "phase")
    for column in ("person", "skill", "estimate", "actual", "start", "end"):
        draft.take(column, column)


def _rules(draft: Draft) -> None:
    draft.take_person()
    draft.take_project()
    draft.take("client", "client")
    draft.take("rule", "rule", values="rule")


def _templates(draft: Draft) -> None:
    for column in ("template", "skill", "grade"):
        draft.take(column, column)
    draft.take_share("share", "share" if "share" in draft.found else "effort")


FILLERS: dict[str, Callable[[Draft], None]] = {
    "people": _people,
    "grades": _grades,
    "skills": _skills,
    "abilities": _abilities,
    "leave": _leave,
    "projects": _projects,
    "stages": _stages,
    "demand": _demand,
    "bookings": _bookings,
    "rules": _rules,
    "templates": _templates,
    "timesheets": _timesheets,
    "estimates": _estimates,
}
