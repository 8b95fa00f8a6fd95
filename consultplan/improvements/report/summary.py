"""The plan in a sales lead's words: a headline, and what is shown below it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Exhibit, Facts, Listing, Story
from consultplan.improvements.check import MeasuredPlan
from consultplan.improvements.input.problem import Problem
from consultplan.improvements.plan import SalesPlan
from consultplan.improvements.report import selling
from consultplan.improvements.report.charts import load_fan, utilisation_chart
from consultplan.improvements.report.selling import hours_in_words
from consultplan.improvements.settings import Settings
from consultplan.wording import amount, count, percent, some, with_article

DRIVERS_TOLD = 3
"""Keeps the summary short; `drivers.csv` has them all."""
ENGINES = {"cbc": "the CBC solver", "highs": "the HiGHS solver", "search": "our own search"}


@dataclass(frozen=True)
class SalesSummary:
    """Puts the figures and tables of a measured plan into words and listings."""

    problem: Problem
    settings: Settings
    measured: MeasuredPlan
    figures: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]
    plan: SalesPlan

    def headline(self) -> str:
        """What to sell and at what risk, and how many periods are too full."""
        figures, noun = self.figures, self.problem.firm.calendar.noun
        full = figures["periods_too_full"]
        too_full = f" {count(full, noun)} {'is' if full == 1 else 'are'} too full to sell in."
        too_full = too_full if full else ""
        if not figures["total_hours"]:
            what = "No offer fits" if self.problem.offers else "There are no hours to sell"
            return f"{what} at a risk of {_chance(self.settings.risk)}.{too_full}"
        what = f"{hours_in_words(figures['total_hours'])} hours"
        if self.problem.offers:
            offers = count(figures["offers_sold"], "offer")
            what = f"{offers} for {amount(figures['revenue'])} ({what})"
        risk = with_article(_chance(figures["risk_open_periods"]))
        where = f"{'open ' if full else ''}{noun}"
        if self._beside_shortage:
            when = f"any {noun}" if self.settings.method == "joint" else f"the riskiest {noun}"
            chance = f"with {risk} chance that they crowd out full-price work in {when}"
            return f"Sell {what}, {chance}.{too_full}{self._short_anyway()}"
        if self.settings.method == "joint":
            return f"Sell {what}, with {risk} chance that any {where} is overbooked.{too_full}"
        return f"Sell {what}, with {risk} chance of overbooking in the riskiest {where}.{too_full}"

    @property
    def _beside_shortage(self) -> bool:
        """The risk that is limited differs from the whole chance of overbooking."""
        measured, is_open = self.measured, self.plan.is_open
        differs = (measured.overbooked != measured.worsened)[is_open].any()
        return self.settings.risk_of == "added" and bool(differs)

    def _short_anyway(self) -> str:
        short = self.plan.is_open & (self.plan.overload > 0)
        if not short.any():
            return ""
        periods = count(int(short.sum()), self.problem.firm.calendar.noun)
        return f" Even if nothing is sold, {periods} may be short of {self._scarcest(short)[0]}."

    def _scarcest(self, among: np.ndarray) -> list[str]:
        """What those periods lack, the most hours first."""
        hours = pd.Series(self.plan.overload[among]).groupby(self.plan.short_skill[among]).sum()
        labels = self.problem.firm.kinds.labels
        return [labels[kind] for kind in hours.sort_values(ascending=False, kind="stable").index]

    def exhibits(self) -> list[Exhibit]:
        """What is shown below the headline, in order: first what to sell."""
        problem, hours = self.problem, self.measured.hours
        exhibits = [
            *selling.offers_chart(problem, self.tables.get("offers")),
            *selling.hours_by_month(problem, hours),
            self._facts(),
            self._outlook(),
            *selling.hours_by_period(problem, hours),
        ]
        exhibits.append(load_fan(self.problem, self.tables["outlook"]))
        exhibits.append(utilisation_chart(self.problem, self.measured))
        if causes := [*self._overloads(), *self._drivers()]:
            exhibits.append(Story("What drives the risk", causes))
        return exhibits

    def _facts(self) -> Facts:
        figures = self.figures
        missed = "missed" if figures["utilisation_shortfall"] > 1e-9 else "met"
        gap = percent(math.ceil(figures["gap"] * 1e3) / 1e3, 1)
        best = f"the best plan on {count(figures['scenarios'], 'scenario')}"
        return Facts(
            "",
            [
                (
                    "Mean utilisation",
                    f"{percent(figures['mean_utilisation'], 1)}, from "
                    f"{percent(figures['mean_utilisation_before'], 1)}; "
                    f"target of {_chance(self.settings.target_utilisation)} {missed}",
                ),
                *self._risks(),
                ("Proven", f"within {gap} of {best}" if figures["gap"] else best),
                ("Found by", ENGINES[self.plan.engine]),
            ],
        )

    def _risks(self) -> Iterator[tuple[str, str]]:
        noun = self.problem.firm.calendar.noun
        before = f"{percent(self.figures['risk_any_period_before'], 1)} if nothing is sold"
        in_any = f"{self._measured('risk_any_period')}; {before}"
        if self._beside_shortage:
            yield "Risk that selling adds", self._measured("risk_open_periods")
            yield f"Shortage in any {noun}", in_any
        else:
            yield f"Risk in the worst {noun}", self._measured("risk_worst_period")
            yield f"Risk in any {noun}", in_any

    def _measured(self, risk: str) -> str:
        return f"{percent(self.figures[risk], 1)} ± {percent(self.figures[f'{risk}_se'], 1)}"

    def _outlook(self) -> Listing:
        outlook, firm = self.tables["outlook"], self.problem.firm
        pooled = len(firm.skills) == 1
        # With skills, which ones to sell says more than the firm's totals, and needs the width.
        totals = (
            {"Capacity": "capacity", "Usual": "load_p50", "Heavy": "load_p90"} if pooled else {}
        )
        columns = {
            firm.calendar.noun.capitalize(): firm.calendar.labels,
            **{heading: outlook[column] for heading, column in totals.items()},
            "Sell": outlook["hours"],
            "Risk": outlook["risk_added" if self._beside_shortage else "risk"],
            "" if pooled else "Hours by skill": [self._remark(t) for t in range(len(outlook))],
        }
        formats = dict.fromkeys([*totals, "Sell"], selling.hours_format(self.problem))
        formats["Risk"], title = ".0%", "Outlook"
        if pooled:
            title += ", with the usual full-price load and a heavy one (1 chance in 10)"
        elif self._beside_shortage:
            title += ", with the risk that selling adds"
        return Listing(title, pd.DataFrame(columns), formats, rows_on_screen=26)

    def _remark(self, period: int) -> str:
        labels, short = self.problem.firm.kinds.labels, self.plan.short_skill[period]
        if not self.plan.is_open[period]:
            named = short >= 0 and len(labels) > 1
            return f"too full: short of {labels[short]}" if named else "too full"
        hours = self.measured.hours[period]
        return selling.skills_in_words(self.problem, hours) if len(labels) > 1 else ""

    def _overloads(self) -> Iterator[str]:
        overload, firm = self.plan.overload, self.problem.firm
        if overload.any():
            lacking = f", above all in {some(self._scarcest(overload > 0)[:3])}"
            yield (
                f"At this risk, full-price work is {hours_in_words(overload.sum())} hours over "
                f"capacity{lacking if len(firm.skills) > 1 else ''}; "
                f"{firm.calendar.phrase(int(overload.argmax()))} is the worst."
            )

    def _drivers(self) -> Iterator[str]:
        for row in self.tables["drivers"].head(DRIVERS_TOLD).itertuples():
            when = self.problem.firm.calendar.phrase(row.period - 1)
            if row.risk_if_won > row.risk_if_lost:
                odds = with_article(_chance(row.win_probability))
                yield (
                    f"{row.project}, {odds} deal: {when} has a risk of "
                    f"{percent(row.risk_if_won)} if it is won, {percent(row.risk_if_lost)} if lost."
                )
            else:
                yield (
                    f"{row.project} is {hours_in_words(row.extra_hours)} hours above its average "
                    f"when {when} is overbooked."
                )


def _chance(chance: float) -> str:
    return f"{round(100 * chance, 1):g}%"
