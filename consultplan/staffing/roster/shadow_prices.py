"""What one more hour of each skill would save.

An LP's duals are not unique where a skill has no demand or is exactly covered, so this works from
the plan: the hour goes to the package that gains most, or frees someone for their other skills.
"""

import numpy as np

from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.pricing.newsvendor import top_prices

_PAST = 1e-7  # Looking a hair past a booking keeps rounding from making it look short.


def shadow_prices(problem: Problem, plan: StaffingPlan) -> np.ndarray:
    """What one more standard hour would save, by skill and period.

    The plan's staffing must be the best for its schedule.
    """
    bill, staff, work = problem.bill, problem.staff, plan.work(problem)
    work = work + _PAST * bill.size.mean
    prices = np.zeros((problem.skills, problem.periods))
    saving = np.where(work < bill.ceiling, bill.saving(work), 0.0)
    np.maximum.at(prices.reshape(-1), problem.cells(plan.period), saving)
    skill, period = problem.packages.skill[plan.package], plan.row_periods(problem)
    efficiency, top = staff.efficiency[plan.person, skill], top_prices(problem)[skill]
    # A chain of hand-overs passes through each skill at most once.
    for _ in range(problem.skills):
        before = prices.copy()
        freed = staff.wages(prices)[plan.person, period] / efficiency
        np.maximum.at(prices, (skill, period), np.minimum(freed, top))
        if np.allclose(prices, before):
            break
    return prices
