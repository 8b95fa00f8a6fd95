"""What each period earns and costs, booked to calendar months."""

import numpy as np

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.input.workload import summing
from consultplan.forecast.replay.outcomes import MonthOutcomes, PeriodOutcomes, ShortHours
from consultplan.forecast.replay.sharing import DUST, WorkPeriod


class MoneyLedger:
    """Takes the periods of the calendar in order. Arrays by project are [project, future]."""

    def __init__(self, problem: Problem, futures: int) -> None:
        self._problem = problem
        kinds, table = problem.billing.bill.size, problem.timetable
        self.months = MonthOutcomes(*np.zeros((6, len(problem.timeline.months), futures)))
        self.months.pay[:] = problem.workforce.salaries[:, None]
        periods = problem.timeline.calendar.periods
        self.periods = PeriodOutcomes(*np.zeros((2, periods, futures)))
        self.kinds = ShortHours(*np.zeros((5, kinds, periods)))
        self.revenue, self.short = np.zeros((2, len(table), futures))
        self._by_kind = summing(problem.work.kind, kinds)
        self._signed = table.signed[problem.work.project]

    def enter_work(self, now: WorkPeriod, carried: np.ndarray) -> None:
        """Hours worked, contractors' pay, and hours short."""
        problem, period, kinds = self._problem, now.period, self.kinds
        people = problem.workforce
        self.periods.hours[period] = people.employee @ now.worked
        for month, share in problem.timeline.month_shares(period).items():
            self.months.hours[month] += share * self.periods.hours[period]
            self.months.pay[month] += share * (people.hourly_pay[:, period] @ now.worked)
        short = np.maximum(now.waiting + now.bought - carried, 0)
        short[short <= DUST] = 0.0
        self.short += problem.work.by_project @ short
        kinds.short[:, period] = self._by_kind @ short.sum(axis=1)
        kinds.signed_short[:, period] = self._by_kind @ (short.sum(axis=1) * self._signed)
        kinds.waiting[:, period] = self._by_kind @ now.waiting.sum(axis=1)
        kinds.bought[:, period] = self._by_kind @ now.bought.sum(axis=1)
        kinds.futures_short[:, period] = np.count_nonzero(self._by_kind @ short, axis=1)

    def enter_money(
        self,
        now: WorkPeriod,
        progress: np.ndarray,
        burn: np.ndarray,
        running: np.ndarray,
        days: tuple[np.ndarray, np.ndarray],
    ) -> None:
        """`progress` (a share) and `burn` count from period 0 to the end of this one.

        `running` marks the projects that were won and not finished when it began. A period that
        spans two months is shared between them by each project's first and last `days`.
        """
        problem, months = self._problem, self.months
        billing, table = problem.billing, problem.timetable
        fee = np.where(billing.fixed, billing.to_earn, 0)[:, None]
        billed = np.minimum(burn, billing.to_earn[:, None])
        so_far = np.where(billing.fixed[:, None], fee * progress, billed)
        revenue, self.revenue = so_far - self.revenue, so_far
        self.periods.revenue[now.period] = revenue.sum(axis=0)
        price = np.nan_to_num(billing.external[problem.work.kind, None])
        outside = problem.work.by_project @ (now.bought * price)
        late = running * (table.late_cost * (now.period > table.due))[:, None]
        for month, share in problem.timeline.month_shares(now.period, *days).items():
            months.revenue_signed[month] += table.signed @ (share * revenue)
            months.revenue_pipeline[month] += ~table.signed @ (share * revenue)
            months.outside_cost[month] += (share * outside).sum(axis=0)
            months.late_cost[month] += (share * late).sum(axis=0)
