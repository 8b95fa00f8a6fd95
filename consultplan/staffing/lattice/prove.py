"""A proof for a handful of lumpy projects, where prices bound poorly and so does branching.

Staff the lattice's cheapest schedule, cut at its prices, and repeat until none can be cheaper.
"""

from contextlib import suppress

from consultplan.errors import OutOfTime
from consultplan.staffing.check import dust, gap_between
from consultplan.staffing.lattice.graph import Lattice
from consultplan.staffing.roster.fixed_schedule import Staffed, staff_schedule
from consultplan.staffing.roster.period_costs import Ledger

# In the same units as the tabu search's work.
WORK, PER_ARC, PER_PERIOD = 2e6, 0.02, 150


def work_of_pass(lattice: Lattice) -> float:
    return PER_ARC * lattice.arcs + PER_PERIOD * lattice.problem.periods


def exhaust(
    lattice: Lattice, ledger: Ledger, best: Staffed, gap: float, effort: float
) -> tuple[Staffed, float]:
    """A plan at least as good as `best`, and a bound."""
    problem, run, bound, work = lattice.problem, ledger.run, 0.0, 0.0
    lattice.cut(best.prices)
    with suppress(OutOfTime):
        while work < effort * WORK:
            run.require_time()
            run.progress("Proving the plan", work / (effort * WORK))
            work += work_of_pass(lattice)
            bound, period = lattice.shortest(best.cost + dust(problem))
            if gap_between(problem, best.cost, bound) <= gap:
                break
            ledger.reset(period)
            if not lattice.cut(ledger.prices):
                # The ledger's tabulated prices have nothing more to say about this schedule.
                rival = staff_schedule(problem, period, run)
                best = min(best, rival, key=lambda staffed: staffed.cost)
                work += 10 * PER_PERIOD * problem.periods
                if not lattice.cut(rival.prices):
                    break
    return best, min(bound, best.cost)
