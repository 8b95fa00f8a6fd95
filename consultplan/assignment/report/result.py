"""A checked plan as figures and tables."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from consultplan.assignment.advice.advise import MOVE_CAP, ShortageAdvice
from consultplan.assignment.check import CheckedShifts, check
from consultplan.assignment.columns import DUST, NOISE
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.teams import handovers, team_sizes
from consultplan.assignment.report.advice_tables import advice_tables
from consultplan.assignment.report.charts import changes_listing
from consultplan.assignment.report.summary import exhibits, headline
from consultplan.assignment.report.tables import Tables, assignments_table, plan_tables
from consultplan.assignment.search.move_cap import moved_by_period
from consultplan.assignment.search.plan import AssignmentPlan
from consultplan.assignment.settings import Settings
from consultplan.assignment.spec import SPEC
from consultplan.errors import OutOfTime
from consultplan.firm.plans.allocations import changes_table, moved_hours, named
from consultplan.firm.plans.utilisation import utilisation
from consultplan.result import Result, Status
from consultplan.wording import amount


@dataclass(frozen=True)
class AssignmentFindings:
    """All that the planner found out, ready to be reported."""

    plan: AssignmentPlan
    checked: CheckedShifts
    advice: ShortageAdvice
    shortfall_without_rules: float
    bound: float | None
    prices: pd.DataFrame | None
    refused: bool  # there is a shortfall, and it is not allowed


def report(problem: Problem, settings: Settings, findings: AssignmentFindings) -> Result:
    """The result. It is `optimal` only if no ranked goal is in doubt by more than `--gap`."""
    checked, figures = findings.checked, _cover_figures(problem, findings)
    tables = advice_tables(problem, checked.uncovered, findings.advice)
    status: Status = "infeasible"
    if not findings.refused:
        tables = plan_tables(problem, checked, findings.plan.held_back, findings.prices) | tables
        figures = {
            **_money_figures(problem, findings),
            **figures,
            **_people_figures(problem, checked, tables),
        }
        close_enough = figures["gap"] is not None and figures["gap"] <= settings.gap + 1e-9
        doubts = findings.plan.doubts | ({"cost"} if problem.handover_cost else set())
        status = "optimal" if not doubts or (doubts == {"cost"} and close_enough) else "feasible"
    shortages = findings.advice.shortages
    return Result(
        SPEC,
        status,
        headline(problem, status, figures, shortages),
        figures,
        tables,
        exhibits(problem, checked, status, figures, tables, shortages),
    )


def cap_too_low(problem: Problem, fewest_moves: Shifts, forced: float) -> Result:
    """Even the plan that changes least moves more than `max_moved_hours`."""
    assert problem.previous
    cap, moved = problem.max_moved_hours, moved_by_period(problem, fewest_moves).sum()
    if forced <= cap + DUST:
        raise OutOfTime(
            f"the stillest plan found moves {amount(moved)} hours, and the search ended before it "
            f"could prove that none keeps within {amount(cap)}. Raise --max-moved-hours or --effort"
        )
    checked = check(problem, fewest_moves)
    changes = changes_table(
        problem.firm, problem.previous.rows, assignments_table(problem, checked)
    )
    figures = {
        "least_moved_hours": moved,
        "shortfall_hours": checked.shortfall,
        "causes": [MOVE_CAP],
    }
    words = (
        f"No plan keeps within max_moved_hours of {amount(cap)}: {amount(forced)} hours of the "
        "previous plan can no longer stand, even if nobody takes them over."
    )
    return Result(
        SPEC, "infeasible", words, figures, {"changes": changes}, [changes_listing(changes)]
    )


def _cover_figures(problem: Problem, findings: AssignmentFindings) -> dict[str, Any]:
    projects, work, shortfall = problem.firm.projects, problem.work, findings.checked.shortfall
    is_open = projects.win_probability < 1
    bought_in = np.minimum(work.bought_in, np.maximum(work.demand - work.booked, 0)).sum()
    settled = not findings.plan.doubts & {"overrun", "shortfall"}
    return {
        "demand_hours": work.demand.sum(),
        "covered_hours": work.demand.sum() - bought_in - shortfall,
        "bought_in_hours": bought_in,
        "shortfall_hours": shortfall,
        "shortfall_bound": shortfall if settled else min(findings.plan.least_shortfall, shortfall),
        "shortfall_without_rules": findings.shortfall_without_rules,
        "causes": list(
            dict.fromkeys(c for row in findings.advice.shortages for c in row.cause.split(" and "))
        ),
        "deals_included": list(named(projects.names, np.flatnonzero(is_open & problem.staffed))),
        "deals_left_out": list(named(projects.names, np.flatnonzero(~problem.staffed))),
    }


def _money_figures(problem: Problem, findings: AssignmentFindings) -> dict[str, Any]:
    checked, bound = findings.checked, findings.bound
    value = checked.cost if problem.objective == "min-cost" else checked.profit
    if bound is not None and math.isclose(bound, value, rel_tol=1e-8, abs_tol=NOISE):
        bound = value
    return {
        "objective": problem.objective,
        "profit": checked.profit,
        "cost": checked.cost,
        "bound": bound,
        "gap": None if bound is None else abs(bound - value) / max(abs(bound), abs(value), NOISE),
    }


def _people_figures(problem: Problem, checked: CheckedShifts, tables: Tables) -> dict[str, Any]:
    available, sizes = problem.firm.people.available, team_sizes(problem, checked.shifts)
    changes = tables.get("changes")
    return {
        "assigned_hours": checked.load.sum(),
        "booked_hours": problem.bookings.hours.sum(),
        "utilisation": checked.load.sum() / max(available.sum(), NOISE),
        "peak_utilisation": np.nan_to_num(utilisation(checked.load, available)).max(initial=0),
        "bench_hours": tables["bench"]["idle_hours"].sum(),
        "mean_team_size": sizes.mean() if len(sizes) else 0.0,
        "largest_team": int(sizes.to_numpy().max(initial=0)),
        "handovers": int(handovers(problem, checked.shifts).sum()),
        "moved_hours": 0.0 if changes is None else moved_hours(changes),
        "changed_bookings": 0 if changes is None else len(changes),
    }
