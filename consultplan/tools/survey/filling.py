"""For each table: which meaning fills which of its columns."""

from collections.abc import Callable

from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.meanings import Meanings, figures, share
from consultplan.tools.survey.vocabulary import is_inactive

_GONE = ["Inactive", "Left", "Terminated"]
_UNFILLED = ["TBC", "TBD", "TBA", "N.N.", "Unassigned", "Placeholder*", "New hire*"]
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
    draft.take("cost_rate", "cost_rate")
    draft.take("cost_rate", "day_cost", unit="per day")
    draft.take_share("target_utilisation", "target_utilisation")
    draft.take("contractor", "contractor", values="contractor")
    for column in ("office", "start", "end", "work_days"):
        draft.take(column, column)
    if "status" in found:
        gone = sorted(set(filter(is_inactive, found.values("status")))) or _GONE
        draft.keys["where"] = {found.first("status"): {"not": gone}}


def _working_time(draft: Draft) -> None:
    found = draft.found
    if draft.take("hours_per_week", "weekly_hours"):
        return
    if draft.take("hours_per_week", "hours"):
        draft.guesses.append(f"{found.first('hours')} is taken as hours a week")
    elif found.first("fte", "effort"):
        draft.take_share("fte", "fte" if "fte" in found else "effort")
    elif not draft.take("fte", "weekly_days", unit="days per week"):
        draft.columns["fte"] = {"constant": 1}
        draft.guesses.append("no column gives anybody's hours, so everyone is taken as full time")


def _rates(draft: Draft) -> None:
    draft.take("bill_rate", "bill_rate")
    draft.take("bill_rate", "day_rate", unit="per day")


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
    draft.take("from", "start", "date")
    draft.take("to", "end")
    if not draft.take("days", "days") and draft.take("total_hours", "hours"):
        draft.guesses.append(f"{draft.found.first('hours')} is taken as that of the whole request")
    draft.take("status", "status", values="leave_status")


def _projects(draft: Draft) -> None:
    found = draft.found
    draft.take("project", "project", "deal", "project_code")
    if found.first("project_code", "id") not in draft.used:
        draft.take("aliases", "project_code", "id")
    for column, meaning in (("client", "client"), ("revenue", "fee"), ("currency", "currency")):
        draft.take(column, meaning)
    draft.take_share("win_probability", "probability")
    draft.take("billing", "billing", values="billing")
    deals = _standing(draft)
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
    usual = share(found.values("status"), Wording(word_lists()["project_status"]).listed)
    if usual == 1 or (usual and not deals):
        draft.take("status", "status", values="project_status")
    elif deals and not draft.take("status", *staged, "status", values="deal_stage"):
        if "probability" not in found:
            draft.columns["status"] = {"constant": "open"}
            draft.guesses.append("no column says which deals are won, so all are taken as open")
    elif found.first(*staged):
        draft.take("status", *staged, values="deal_stage")
    if "probability" not in found and found.first(*staged):
        draft.take("stage", *staged, values="open_stage")
    return deals


def _stages(draft: Draft) -> None:
    draft.take("stage", "stage", "phase")
    draft.take_share("win_probability", "probability")


def _timing(draft: Draft) -> None:
    if draft.found.periods:
        return
    if "start" in draft.found and "end" in draft.found:
        draft.take("from", "start")
        draft.take("to", "end")
    else:
        draft.take("period", "week", "date", "start")


def _demand(draft: Draft) -> None:
    draft.take_project()
    draft.take("grade", "grade")
    draft.take("skill", "skill")
    draft.take("task", "phase", "role")
    _timing(draft)
    draft.take_hours()


def _bookings(draft: Draft) -> None:
    draft.take_person()
    draft.take_project()
    draft.take("skill", "skill")
    _timing(draft)
    draft.take_hours()
    if any(map(Wording((word, word) for word in _UNFILLED).listed, draft.found.values("person"))):
        draft.keys["where"] = {draft.found.first("person"): {"not": _UNFILLED}}
        draft.guesses.append("a row for somebody yet to be named is not a booking")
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
