"""A checked plan as figures and tables."""

import math
from typing import Any

import numpy as np

from consultplan.assignment.advice.advise import MOVE_CAP
from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.columns import DUST, NOISE
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.teams import handovers, team_sizes
from consultplan.assignment.report.advice_tables import advice_tables
from consultplan.assignment.report.charts import changes_listing
from consultplan.assignment.report.findings import AssignmentFindings
from consultplan.assignment.report.summary import exhibits, headline
from consultplan.assignment.report.tables import Tables, assignments_table, plan_tables
from consultplan.assignment.search.move_cap import moved_in_all
from consultplan.assignment.settings import Settings
from consultplan.assignment.spec import SPEC
from consultplan.errors import OutOfTime
from consultplan.firm.plans.allocations import changes_table, moved_hours, named
from consultplan.firm.plans.backdrop import Backdrop
from consultplan.firm.plans.utilisation import utilisation
from consultplan.result import Result, Status
from consultplan.wording import amount


def report(problem: Problem, settings: Settings, findings: AssignmentFindings) -> Result:
    """The result. It is `optimal` only if no ranked goal is in doubt by more than `--gap`."""
    checked, figures = findings.checked, _cover_figures(problem, findings)
    tables = advice_tables(problem, checked.uncovered, findings.advice)
    status: Status = "infeasible"
    if not findings.refused:
        tables = plan_tables(problem, checked, findings.fingerprints, findings.prices) | tables
        figures = {
            **_money_figures(problem, findings, len(tables["placements"])),
            **figures,
            **_people_figures(problem, checked, tables),
        }
        close_enough = figures["gap"] is not None and figures["gap"] <= settings.gap + 1e-9
        settled = not findings.doubts or (
            findings.doubts <= {"cost", "placements"} and close_enough
        )
        if problem.steady and findings.doubts and checked.shortfall:
            settled = False  # the bound on placements holds only for the same open roles
        status = "optimal" if settled else "feasible"
    shortages = findings.advice.shortages
    return Result(
        SPEC,
        status,
        headline(problem, status, figures, shortages),
        figures,
        tables,
        exhibits(problem, checked, status, figures, tables, shortages),
        engine=findings.engine,
        backdrop=None if findings.refused else Backdrop.of(problem.firm),
    )


def cap_too_low(problem: Problem, checked: CheckedShifts, forced: float) -> Result:
    """Even the plan that changes least moves more than `max_moved_hours`."""
    assert problem.previous
    cap, moved = problem.max_moved_hours, moved_in_all(problem, checked.shifts)
    if forced <= cap + DUST:
        raise OutOfTime(
            f"the stillest plan found moves {amount(moved)} hours, and the search ended before it "
            f"could prove that none keeps within {amount(cap)}. Raise --max-moved-hours or --effort"
        )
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
    is_open = (projects.win_probability < 1) & ~projects.closed
    bought_in = np.minimum(work.bought_in, np.maximum(work.demand - work.booked, 0)).sum()
    resting = problem.delivered(findings.checked.resting).sum()
    settled = not findings.doubts & {"overrun", "shortfall", "signed_short", "deals_short"}
    return {
        "demand_hours": work.demand.sum(),
        "covered_hours": work.demand.sum() - bought_in - shortfall - resting,
        "bought_in_hours": bought_in,
        "shortfall_hours": shortfall,
        "shortfall_bound": shortfall if settled else min(findings.least_shortfall, shortfall),
        "shortfall_without_rules": findings.shortfall_without_rules,
        "causes": list(
            dict.fromkeys(c for row in findings.advice.shortages for c in row.cause.split(" and "))
        ),
        "deals_included": list(named(projects.names, np.flatnonzero(is_open & problem.staffed))),
        "deals_left_out": list(
            named(projects.names, np.flatnonzero(~problem.staffed & ~projects.closed))
        ),
        "resting_hours": resting,
    }


def _money_figures(
    problem: Problem, findings: AssignmentFindings, placements: int
) -> dict[str, Any]:
    checked, bound = findings.checked, findings.bound
    value = checked.cost if problem.objective == "min-cost" else checked.profit
    value = placements if problem.steady else value
    if bound is not None and math.isclose(bound, value, rel_tol=1e-8, abs_tol=NOISE):
        bound = value
    return {
        "objective": problem.objective,
        "profit": checked.profit,
        "cost": checked.cost,
        "bound": bound,
        "gap": None if bound is None else abs(bound - value) / max(abs(bound), abs(value), NOISE),
        "placements_bound": bound if problem.steady else None,
    }


def _people_figures(problem: Problem, checked: CheckedShifts, tables: Tables) -> dict[str, Any]:
    available, sizes = problem.firm.people.available, team_sizes(problem, checked.shifts)
    changes = tables.get("changes")
    return {
        "assigned_hours": checked.load.sum(),
        "booked_hours": problem.firm.bookings.hours.sum(),
        "utilisation": checked.load.sum() / max(available.sum(), NOISE),
        "peak_utilisation": np.nan_to_num(utilisation(checked.load, available)).max(initial=0),
        "bench_hours": tables["bench"]["idle_hours"].sum(),
        "mean_team_size": sizes.mean() if len(sizes) else 0.0,
        "largest_team": int(sizes.to_numpy().max(initial=0)),
        "handovers": int(handovers(problem, checked.shifts).sum()),
        "moved_hours": 0.0 if changes is None else moved_hours(changes),
        "changed_bookings": 0 if changes is None else len(changes),
        "roles": len(tables["roles"]),
        "placements": len(tables["placements"]),
    }
