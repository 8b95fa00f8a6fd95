"""The result in a manager's words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from consultplan.assignment.advice.shortage import CAPACITY, Shortage
from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.report.charts import (
    changes_listing,
    people_exhibits,
    remedies_listing,
    who_does_what,
)
from consultplan.exhibits import Exhibit, Facts, Story
from consultplan.notes import Confidential
from consultplan.wording import amount, count, percent, some

Figures = Mapping[str, Any]
_WORST_SHOWN = 3  # shortages that are spelt out; the table has the rest


def headline(problem: Problem, status: str, figures: Figures, shortages: list[Shortage]) -> str:
    """How much is covered and at what profit, or else the largest shortage."""
    demand, short = amount(figures["demand_hours"]), figures["shortfall_hours"]
    if status == "infeasible":
        proven = figures["shortfall_bound"] >= short
        least = (
            ""
            if proven
            else f" in the best plan found, {amount(figures['shortfall_bound'])} at least"
        )
        words = f"Demand cannot be covered: {_hours(short)} of {demand} hours are short{least}."
        return (
            f"{words} {_why(problem, max(shortages, key=lambda row: row.short))}"
            if shortages
            else words
        )
    if not figures["demand_hours"]:
        return "There is no demand to staff in this calendar."
    words = f"All {demand} hours of demand are covered"
    if short:
        words = (
            f"{_hours(short)} of {demand} hours of demand are left uncovered; the rest is staffed"
        )
    if figures["bought_in_hours"]:
        words += f" ({amount(figures['bought_in_hours'])} bought in)"
    if figures["resting_hours"]:
        words += f" ({amount(figures['resting_hours'])} rest during short absences)"
    if problem.previous:
        moved = figures["moved_hours"]
        return f"{words}. {amount(moved) if moved else 'No'} hours move from the previous plan."
    if problem.steady:
        placements = count(figures["placements"], "placement")
        return f"{words}: {count(figures['roles'], 'role')}, in {placements}."
    if problem.objective == "balance":
        return f"{words}, with nobody above {percent(figures['peak_utilisation'])} utilisation."
    figure = "cost" if problem.objective == "min-cost" else "profit"
    if math.isnan(figures[figure]):
        return f"{words}."
    return Confidential(f"{words}, at a {figure} of {amount(figures[figure])}.", f"{words}.")


def exhibits(
    problem: Problem,
    checked: CheckedShifts,
    status: str,
    figures: Figures,
    tables: Mapping[str, pd.DataFrame],
    shortages: list[Shortage],
) -> list[Exhibit]:
    """What follows the headline on screen and in the report, in order."""
    shown: list[Exhibit] = []
    if status != "infeasible":
        shown += who_does_what(problem, tables)
        shown.append(Facts("The plan", list(_facts(problem, status, figures))))
    if len(shortages) > (status == "infeasible"):
        shown.append(_shortage_story(problem, shortages))
    if len(remedies := tables.get("remedies", ())):
        shown.append(remedies_listing(remedies))
    if status == "infeasible":
        return [
            *shown,
            Story("Next", [*_deals(figures), "--allow-shortfall writes the best partial plan."]),
        ]
    if len(changes := tables.get("changes", ())):
        shown.append(changes_listing(changes))
    return [*shown, *people_exhibits(problem, checked, tables)]


def _facts(problem: Problem, status: str, figures: Figures) -> Iterator[tuple[str, str]]:
    for figure in ("profit", "cost"):
        if not math.isnan(figures[figure]):
            yield figure.capitalize(), Confidential(f"{figures[figure]:,.2f}")
    placements, roles = count(figures["placements"], "time"), count(figures["roles"], "role")
    yield "Placements", f"a person is put in a role {placements}, for {roles}"
    yield "Proof", _proof(problem, status, figures)
    overall, peak = percent(figures["utilisation"]), percent(figures["peak_utilisation"])
    yield "Utilisation", f"{overall} overall, {peak} at most"
    teams = f"{figures['mean_team_size']:.1f} people on average, {figures['largest_team']} at most"
    several = problem.firm.calendar.periods > 1
    yield "Teams", teams + (f"; {count(figures['handovers'], 'hand-over')}" if several else "")
    if figures["booked_hours"]:
        yield "Bookings", f"{amount(figures['booked_hours'])} hours kept"
    for line in _deals(figures):
        yield "Open deals", line


def _proof(problem: Problem, status: str, figures: Figures) -> str:
    if status == "optimal" and not figures["gap"]:
        return "no plan has fewer placements" if problem.steady else "no plan does better"
    spare = figures["shortfall_hours"] - figures["shortfall_bound"]
    cover = (
        f"at most {amount(spare)} more hours can be covered" if spare > 0 else "no plan covers more"
    )
    if figures["gap"] is None:
        return cover
    if problem.steady:
        return f"{cover}; covering as much takes at least {count(figures['bound'], 'placement')}"
    figure = "cost" if problem.objective == "min-cost" else "profit"
    gap = percent(math.ceil(figures["gap"] * 1e4) / 1e4, 2)
    return Confidential(f"{cover}; {figure} within {gap} of the best", cover)


def _deals(figures: Figures) -> Iterator[str]:
    if included := figures["deals_included"]:
        yield f"{len(included):,} staffed as if won: {some(included, 3)}"
    if left_out := figures["deals_left_out"]:
        yield f"{len(left_out):,} left out: {some(left_out, 3)} (see --include, --min-win)"


def _hours(hours: float) -> str:
    """A shortfall must never read as 0."""
    return amount(hours) if hours >= 0.01 else f"{hours:.1g}"


def _why(problem: Problem, row: Shortage) -> str:
    calendar = problem.firm.calendar
    when = f"In {calendar.phrase(row.period)}, " if calendar.periods > 1 else ""
    skills, needed = some(row.skills, 4), amount(row.needed)
    if row.cause != CAPACITY:
        cause = row.cause.replace("rules", "the rules on who works where")
        return f"{when}{_hours(row.short)} hours of {skills} stay open under {cause}."
    need = "needs" if len(row.skills) == 1 else "need"
    if not row.people:
        return f"{when}{skills} {need} {needed} hours, and nobody with the skill has time."
    have = "has" if len(row.people) == 1 else "have"
    there = amount(row.needed - row.short)
    return f"{when}{skills} {need} {needed} hours from {some(row.people, 4)}, who {have} {there}."


def _shortage_story(problem: Problem, shortages: list[Shortage]) -> Story:
    worst = sorted(shortages, key=lambda row: -row.short)[:_WORST_SHOWN]
    lines = [_why(problem, row) for row in sorted(worst, key=lambda row: row.period)]
    if smaller := len(shortages) - len(worst):
        lines.append(f"The shortage table lists {count(smaller, 'smaller one')}.")
    return Story("Where it is short", lines)
