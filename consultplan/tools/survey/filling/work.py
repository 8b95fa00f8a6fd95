"""The mappings of projects, and of the work that is needed, booked and done."""

from consultplan.intake.files.headers import IGNORE
from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.intake.names import header_key
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.filling.common import week_numbers, without_unfilled, yes_words
from consultplan.tools.survey.meanings import Meanings, share
from consultplan.wording import some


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


def fill_projects(draft: Draft) -> None:
    """Map a source of `projects`."""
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
        values = dict.fromkeys(yes_words(found.values("archived")), "done") | {"*": ""}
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


def fill_stages(draft: Draft) -> None:
    """Map a source of `stages`."""
    draft.take("stage", "stage", "phase")
    draft.take_share("win_probability", "probability")


def _timing(draft: Draft) -> None:
    week_numbers(draft)
    if draft.found.periods:
        return
    if "start" in draft.found and "end" in draft.found:
        draft.take("from", "start")
        draft.take("to", "end")
    else:
        draft.take("period", "week", "date", "start")


def fill_demand(draft: Draft) -> None:
    """Map a source of `demand`."""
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


def fill_bookings(draft: Draft) -> None:
    """Map a source of `bookings`."""
    draft.take_person()
    draft.take_project()
    draft.take("skill", "skill")
    _timing(draft)
    draft.take_hours()
    state = Wording(word_lists()["project_status"]).listed
    if off := sorted({word for word in draft.found.values("status") if state(word) == "lost"}):
        draft.leave_out(draft.found.first("status"), off, f"{some(off)}: such a row is no booking")
    without_unfilled(draft, "a row for somebody yet to be named is not a booking")
    if not draft.found.periods and "hours" not in draft.columns:
        draft.columns["hours"] = {"constant": "100%"}
        draft.guesses.append("no column says how much, so each booking is taken as full time")


def fill_timesheets(draft: Draft) -> None:
    """Map a source of `timesheets`."""
    draft.take("date", "date", "week", "start")
    draft.take_person()
    draft.take_project()
    draft.take("task", "phase")
    if not draft.take("hours", "hours", "actual", "duration", "effort"):
        draft.take("hours", "days", unit="days")


def fill_estimates(draft: Draft) -> None:
    """Map a source of `estimates`."""
    draft.take("project", "project", "project_code")
    draft.take("task", "phase")
    for column in ("person", "skill", "estimate", "actual", "start", "end"):
        draft.take(column, column)


def fill_rules(draft: Draft) -> None:
    """Map a source of `rules`."""
    draft.take_person()
    draft.take_project()
    draft.take("client", "client")
    draft.take("rule", "rule", values="rule")


def fill_templates(draft: Draft) -> None:
    """Map a source of `templates`."""
    for column in ("template", "skill", "grade"):
        draft.take(column, column)
    draft.take_share("share", "share" if "share" in draft.found else "effort")
