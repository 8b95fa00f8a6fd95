"""The mappings of the work that is needed, booked and done."""

import re
from dataclasses import replace

from consultplan.intake.cells.effort import Hours
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style
from consultplan.intake.cells.units import Measure, TimeUnit, read_measure, split_measure
from consultplan.intake.files.headers import IGNORE, header_unit
from consultplan.intake.mapping.parsing import word_lists
from consultplan.intake.mapping.recipe import Wording
from consultplan.intake.sheets.totals.labels import has_total_word
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.filling.common import (
    in_weeks,
    week_numbers,
    without_unfilled,
)
from consultplan.tools.survey.meanings import Meanings
from consultplan.wording import some

_EACH_PERSON = re.compile(
    r"\beach\b(?! (week|month|day))|(per|pro|par|je|/) ?(person|head|resource|kopf)|\bp\.?p\b", re.I
)
_PACE = Hours(per=TimeUnit.WEEK)
_LONGEST_WEEK = 45


def without_unit(header: str) -> str:
    """The grade or skill in `Senior days` or `Design (hrs)`."""
    return re.sub(r"[ _(]+(days|hours|hrs|fte)\)?$", "", header, flags=re.I)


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
        draft.columns[column] = {"constant": without_unit(header)}
        own = header.removeprefix(without_unit(header)).strip(" _()")
        draft.columns["hours"] = {"from": header, "unit": own or unit or "hours"}
        draft.columns |= {h: IGNORE for h in headers if h != header and h != without_unit(h)}
        draft.leave_out(header, ["", "0", "-"], "")
    return drafts


def _timing(draft: Draft) -> None:
    week_numbers(draft)
    if draft.found.periods:
        return
    if "start" in draft.found and "end" in draft.found:
        draft.take("from", "start")
        draft.take("to", "end")
    elif "start" in draft.found and in_weeks(draft.found):
        draft.take("from", "start")
        draft.columns["weeks"] = {"from": draft.found.first("duration")}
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
    _headcount(draft)
    _remaining(draft)


def _remaining(draft: Draft) -> None:
    """What is left of a total. `Days left` beside hours may be those until the deadline."""
    found, header = draft.found, draft.found.first("remaining")
    unit = "days" if "days" in header.casefold() else "hours"
    totals = [found.first(unit), *[found.first("estimate")] * (unit == "hours")]
    if header and set(draft.headers_of("hours")) & set(totals):
        draft.take("remaining", "remaining", unit=unit)


def _headcount(draft: Draft) -> None:
    """A number of people multiplies work that is each person's; alone, it is so many FTE."""
    found, work = draft.found, "".join(draft.headers_of("hours"))
    if not (heads := found.first("headcount")):
        return
    if not work and not found.periods:
        if in_weeks(found) and "start" not in found:
            draft.take("hours", "duration", unit="weeks")
            draft.columns["headcount"] = {"from": heads}
        else:
            draft.take("hours", "headcount", unit="FTE")
        draft.guesses.append(f"each of the people under {heads} is taken as full time")
    elif _EACH_PERSON.search(work):
        draft.columns["headcount"] = {"from": heads}
    elif has_total_word(work):
        draft.columns[heads] = IGNORE
    elif work and _is_one_persons_pace(draft, work):
        draft.columns["headcount"] = {"from": heads}
        draft.guesses.append(
            f"{work} is taken as each person's, so {heads} multiplies it; if it is for all of "
            f"them, write `{heads}: ignore` in place of `headcount`"
        )
    elif set(found.values("headcount")) != {"1"}:
        draft.guesses.append(
            f"a row's work is taken as that of all its people; if it is each one's, add "
            f"`headcount: {{from: {heads}}}`"
        )


def _is_one_persons_pace(draft: Draft, header: str) -> bool:
    """Whether every row is a rate that one person could work."""
    rule = draft.columns["hours"]
    unit = rule.get("unit", "") if isinstance(rule, dict) else ""
    measure = read_measure(unit or header_unit(header)) or Measure()
    style = Style(True, False) if "," in "".join(draft.sample.filled(header)) else PLAIN_STYLE
    style = replace(style, measure=measure)
    try:
        return all(
            _PACE.value(cell, style) <= _LONGEST_WEEK
            and (measure.is_rate or (split_measure(cell)[1] or Measure()).is_rate)
            for cell in set(draft.sample.filled(header))
        )
    except CellError:
        return False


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
