"""The steady plan without the deal, and the team that assign-staff fields with it."""

import math
from dataclasses import asdict, dataclass, replace

import pandas as pd

from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.check_steady import check_steady
from consultplan.assignment.input.building import build_problem
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.settings import Settings as StaffSettings
from consultplan.assignment.steady.method import SteadySearch
from consultplan.errors import Fault, InputError
from consultplan.firm.plans.allocations import allocation_table
from consultplan.firm.what_if.flags import apply_what_ifs
from consultplan.firm.what_if.moving import with_start
from consultplan.intake.changes import apply_change
from consultplan.intake.instance import Instance
from consultplan.intake.saved_plan import SavedPlan
from consultplan.output.tables import csv_text
from consultplan.result import plain
from consultplan.settings import BaseSettings
from consultplan.solver import Run
from consultplan.weekly.bid.input.lookahead import Lookahead
from consultplan.weekly.bid.input.prospect import Prospect
from consultplan.weekly.bid.weighing.starts import TriedStart

_LEFT_OPEN = "left_open"
_FULL_EFFORT = 1.0
"""That of a plain run of assign-staff, which should never find a team that a bid missed."""
_ROUNDING = 0.01
"""The share of a deal's hours that assign-staff may leave open through rounding alone."""


@dataclass(frozen=True)
class DealTeam:
    """Who would do the deal at one start."""

    table: pd.DataFrame
    open_hours: float
    """Hours that assign-staff gives to nobody: the deal's, or those that it adds elsewhere."""
    salaries: float
    """Employees' hours on it, at their cost rates; NaN if one is not known."""


def steady_plan(ahead: Lookahead, run: Run) -> SavedPlan:
    """`--previous`, or else a fresh plan of signed work."""
    instance = ahead.firm.source
    if instance.previous:
        if not instance.previous.has("assignments"):
            rule = "holds no plan of assign-staff, so --previous cannot use it"
            raise InputError(Fault(rule, instance.previous.folder))
        return instance.previous
    problem, checked = _staffed(ahead.staffing, instance, run)
    tables = {"assignments": checked.shifts, "resting": checked.resting}
    texts = {name: csv_text(_table(problem, shifts)) for name, shifts in tables.items()}
    summary = plain({"calendar": asdict(instance.calendar), _LEFT_OPEN: checked.shortfall})
    return SavedPlan("the steady plan", summary, texts, on_disk=False)


def field_team(start: TriedStart, plan: SavedPlan, run: Run) -> DealTeam:
    """As `assign-staff --win DEAL --set projects.DEAL.start=DATE --previous PLAN` would.

    If that leaves more open than it must, all teams are made afresh, and then with more effort.
    """
    deal, ahead = start.deal, start.deal.ahead
    moved = replace(_moved(deal, start.period), basis=None)
    won = replace(
        apply_what_ifs(moved, BaseSettings(win=(deal.name,))), basis=deal.firm.source.basis
    )
    teams, effort = [], ahead.staffing.effort
    harder = [(None, _FULL_EFFORT)] * (effort < _FULL_EFFORT)
    for previous, tried in [(plan, effort), (None, effort), *harder]:
        settings = replace(ahead.staffing, effort=tried)
        staffed = _staffed(settings, replace(won, previous=previous), run)
        teams.append(_team(deal, *staffed, plan.summary.get(_LEFT_OPEN, math.inf)))
        if is_full(teams[-1], start) or run.out_of_time:
            break
    return min(teams, key=lambda team: team.open_hours)


def is_full(team: DealTeam, start: TriedStart) -> bool:
    """It leaves no more open than the hours that are short, but for rounding."""
    return team.open_hours <= start.fit.hours_short + _ROUNDING * start.deal.demand.size.mean.sum()


def _team(deal: Prospect, problem: Problem, checked: CheckedShifts, open_before: float) -> DealTeam:
    firm, its_cells = deal.firm, problem.work.project == deal.project
    own = checked.shifts.take(its_cells[checked.shifts.cell])
    pay = own.hours * firm.rates.cost_by_period[own.person, problem.work.period[own.cell]]
    roles = _table(problem, own).groupby(["person", "skill", "grade"], as_index=False, dropna=False)
    table = roles.agg(hours=("hours", "sum"), first=("period", "min"), last=("period", "max"))
    for end in ("first", "last"):
        table[end] = [firm.calendar.label(period - 1) for period in table[end]]
    return DealTeam(
        table.sort_values("hours", ascending=False, kind="stable", ignore_index=True),
        open_hours=max(float(checked.uncovered[its_cells].sum()), checked.shortfall - open_before),
        salaries=float(pay[~firm.people.contractor[own.person]].sum()),
    )


def _staffed(
    settings: StaffSettings, instance: Instance, run: Run
) -> tuple[Problem, CheckedShifts]:
    """A checked steady plan of signed work alone, without the command's prices and remedies."""
    problem = build_problem(replace(instance, notes=[]), settings)
    plan = SteadySearch(problem, settings, replace(run, notes=[], on_model=None)).searched()
    if plan.hurried:
        run.note("the time limit cut short the search for teams")
    return problem, check_steady(problem, plan.worked, plan.resting)


def _table(problem: Problem, shifts: Shifts) -> pd.DataFrame:
    cells = problem.work.take(shifts.cell)
    columns = shifts.person, cells.project, cells.skill, cells.period, shifts.hours
    return allocation_table(problem.firm, *columns, detail=True)


def _moved(deal: Prospect, start: int) -> Instance:
    """The deal is first pinned where it is written, so that its `end` and rows move along."""
    instance, projects, j = deal.firm.source, deal.firm.projects, deal.project
    key = f"projects.{deal.name}"
    for column in ("earliest_start", "latest_start"):
        instance = apply_change(instance, f"{key}.{column}", "")
    if not projects.terms.rows.filled("start")[j]:
        written = int(projects.start[j] - projects.slid[j])
        instance = apply_change(instance, f"{key}.start", deal.label(written))
    return with_start(instance, f"{key}.start", deal.label(start))
