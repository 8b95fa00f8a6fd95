"""Benders decomposition with a shortest path as its master problem.

It proves plans for a handful of lumpy projects, where prices bound poorly and so does branching.
Staff the lattice's cheapest schedule, cut at its prices, and repeat until none can be cheaper.
"""

from contextlib import suppress

from consultplan.errors import OutOfTime
from consultplan.solver import WorkBudget
from consultplan.staffing.check import gap_between, negligible
from consultplan.staffing.lattice.graph import Lattice
from consultplan.staffing.roster.fixed_schedule import StaffedSchedule, staff_schedule
from consultplan.staffing.roster.period_costs import CostLedger

# The budget, and the work of a pass for each arc and period, in the ledger's units.
WORK, PER_ARC, PER_PERIOD = 2e6, 0.02, 150


def prove_on_lattice(
    lattice: Lattice, ledger: CostLedger, best: StaffedSchedule, gap: float, effort: float
) -> tuple[StaffedSchedule, float]:
    """A plan at least as good as `best`, and a bound."""
    problem, budget, bound = lattice.problem, WorkBudget.of(WORK, effort, ledger.run), 0.0
    lattice.cut(best.prices)
    with suppress(OutOfTime):
        while not budget.over:
            budget.progress("Proving the plan")
            budget.spend(PER_ARC * lattice.arcs + PER_PERIOD * problem.periods)
            bound, period = lattice.shortest(best.cost + negligible(problem))
            if gap_between(problem, best.cost, bound) <= gap:
                break
            if not lattice.cut(ledger.prices(period)):
                # The ledger's tabulated prices have nothing more to say about this schedule.
                rival = staff_schedule(problem, period, budget.run)
                best = min(best, rival, key=lambda staffed: staffed.cost)
                budget.spend(10 * PER_PERIOD * problem.periods)
                if not lattice.cut(rival.prices):
                    break
    return best, min(bound, best.cost)
