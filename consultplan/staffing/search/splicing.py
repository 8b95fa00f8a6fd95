"""Two schedules spliced in time, by partition crossover.

Where both have done the same steps by the end of a period, what comes before is independent of
what comes after. So each stretch between such points can come from whichever is cheaper there.
"""

import numpy as np

from consultplan.staffing.arrays import total_by
from consultplan.staffing.roster.period_costs import Ledger


def spliced(ledger: Ledger, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """A schedule that costs no more than either, unless that would break a link."""
    problem, steps = ledger.problem, np.arange(old.size)
    leave, arrive = (
        np.bincount(end(old, new), minlength=problem.periods) for end in (np.minimum, np.maximum)
    )
    is_crossed = np.cumsum(leave - arrive) > 0
    stretch = np.r_[0, np.cumsum(~is_crossed[:-1])]

    def by_stretch(period: np.ndarray) -> np.ndarray:
        timing = total_by(period, problem.timing.at(steps, period), problem.periods)
        return np.bincount(stretch, timing + [quote.cost for quote in ledger.quotes(period)])

    child = np.where((by_stretch(new) < by_stretch(old))[stretch[old]], new, old)
    return child if problem.links.kept_by(child) else min(old, new, key=ledger.cost)
