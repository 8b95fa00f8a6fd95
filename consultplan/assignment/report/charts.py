"""The charts and listings of a result."""

from collections.abc import Iterator, Mapping

import pandas as pd

from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.input.problem import Problem
from consultplan.exhibits import Curves, Exhibit, Listing
from consultplan.firm.plans.utilisation import utilisation, utilisation_histogram, utilisation_map

_BENCH_ROWS, _ROWS, _TEAM_ROWS = 4, 6, 12  # on screen, so that the summary stays short
_NET = "Saving after pay"


def who_does_what(problem: Problem, tables: Mapping[str, pd.DataFrame]) -> list[Exhibit]:
    """Each role's people with their dates and usual hours, and then the roles left open."""
    rows, calendar = tables["placements"], problem.firm.calendar
    dated, several = "_start" if calendar.start else "", calendar.periods > 1
    span = {f"period{dated}": "From", f"last_period{dated}": "To"} if several else {}
    usual = f"Hours a {calendar.noun}" if several else "Hours"
    headings = {"project": "Project", "role": "Role", "person": "Person", **span}
    listing = _headed(_with_role(rows), {**headings, "usual_hours": usual})
    shown: list[Exhibit] = [Listing("Who does what", listing, rows_on_screen=_TEAM_ROWS)] * bool(
        len(rows)
    )
    if len(roles := tables["roles"].query("shortfall_hours > 0")):
        roles = _with_role(roles.sort_values("shortfall_hours", ascending=False, kind="stable"))
        headings = {"project": "Project", "role": "Role", "shortfall_hours": "Hours open"}
        listing = _headed(roles, {**headings, "demand_hours": "Of"})
        shown.append(Listing("Open roles", listing, rows_on_screen=_ROWS))
    return shown


def _with_role(table: pd.DataFrame) -> pd.DataFrame:
    pairs = zip(table["skill"], table["grade"], strict=True)
    return table.assign(role=[f"{skill} ({grade})" if grade else skill for skill, grade in pairs])


def changes_listing(changes: pd.DataFrame) -> Listing:
    """The differences from the previous plan."""
    headings = {
        "period_start" if "period_start" in changes else "period": "When",
        "person": "Person",
        "project": "Project",
        "skill": "Skill",
        "previous_hours": "Was",
        "hours": "Now",
    }
    return Listing("What changes", _headed(changes, headings), rows_on_screen=_ROWS)


def remedies_listing(remedies: pd.DataFrame) -> Listing:
    """The remedies, with their saving where outside rates are known."""
    headings = {"advice": "Remedy", "hours_saved": "Hours saved", "hours_left": "Left"}
    if remedies["net_saving"].notna().any():
        headings["net_saving"] = _NET
    title = "What would help, each proved by a re-solve"
    return Listing(title, _headed(remedies, headings), {_NET: ",.0f"}, _ROWS, cost_columns=(_NET,))


def people_exhibits(
    problem: Problem, checked: CheckedShifts, tables: Mapping[str, pd.DataFrame]
) -> Iterator[Exhibit]:
    """Utilisation, the bench, and load against capacity."""
    firm, periods = problem.firm, tables["periods"]
    shares = {"Share": utilisation(checked.load, firm.people.available).ravel()}
    several = firm.calendar.periods > 1
    yield utilisation_histogram(
        "Utilisation" + (f", each person and {firm.calendar.noun}" * several), shares
    )
    if len(bench := tables["bench"]):
        dated = "_start" if firm.calendar.start else ""
        span = {f"period{dated}": "From", f"last_period{dated}": "To"} if several else {}
        headings = {"person": "Person", "skills": "Skills", **span, "idle_hours": "Idle"}
        yield Listing("On the bench", _headed(bench, headings), rows_on_screen=_BENCH_ROWS)
    yield utilisation_map(firm, checked.load)
    if several:
        lines = {
            "Capacity": periods["capacity"].tolist(),
            "Hours worked": periods["hours"].tolist(),
        }
        yield Curves(
            "Load against capacity", firm.calendar.labels, lines, firm.calendar.noun, "hours"
        )


def _headed(table: pd.DataFrame, headings: Mapping[str, str]) -> pd.DataFrame:
    return table[list(headings)].rename(columns=headings)
