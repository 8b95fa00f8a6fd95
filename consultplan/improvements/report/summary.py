"""The plan in a sales lead's words: a headline, and what is shown below it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Bar, Exhibit, Facts, Gantt, Listing, Story
from consultplan.improvements.check import MeasuredPlan
from consultplan.improvements.input.problem import Problem
from consultplan.improvements.report.charts import load_fan, utilisation_chart
from consultplan.improvements.settings import Settings
from consultplan.wording import amount, count, percent, some, with_article

DRIVERS_TOLD = 3
"""Keeps the summary short; `drivers.csv` has them all."""
REMARK_WIDTH = 50
"""Keeps a row of the outlook within 80 columns."""


@dataclass(frozen=True)
class SalesSummary:
    """Puts the figures and tables of a measured plan into words and listings."""

    problem: Problem
    settings: Settings
    measured: MeasuredPlan
    figures: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]

    def headline(self) -> str:
        """What to sell and at what risk, and how many periods are too full."""
        figures, noun = self.figures, self.problem.firm.calendar.noun
        full = figures["periods_too_full"]
        too_full = f" {count(full, noun)} {'is' if full == 1 else 'are'} too full to sell in."
        too_full = too_full if full else ""
        if not figures["total_hours"]:
            what = "No offer fits" if self.problem.offers else "There are no hours to sell"
            return f"{what} at a risk of {_chance(self.settings.risk)}.{too_full}"
        what = f"{_hours(figures['total_hours'])} hours"
        if self.problem.offers:
            offers = count(figures["offers_sold"], "offer")
            what = f"{offers} for {amount(figures['revenue'])} ({what})"
        risk = with_article(_chance(figures["risk_open_periods"]))
        where = f"{'open ' if full else ''}{noun}"
        if self.settings.method == "joint":
            return f"Sell {what}, with {risk} chance that any {where} is overbooked.{too_full}"
        return f"Sell {what}, with {risk} chance of overbooking in the riskiest {where}.{too_full}"

    def exhibits(self) -> list[Exhibit]:
        """What is shown below the headline, in order."""
        exhibits = [self._facts(), *self._offers(), self._outlook(), *self._by_skill()]
        exhibits.append(load_fan(self.problem, self.tables["outlook"]))
        exhibits.append(utilisation_chart(self.problem, self.measured))
        if causes := [*self._overloads(), *self._drivers()]:
            exhibits.append(Story("What drives the risk", causes))
        return exhibits

    def _facts(self) -> Facts:
        figures, noun = self.figures, self.problem.firm.calendar.noun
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
                (f"Risk in the worst {noun}", self._measured("risk_worst_period")),
                (
                    f"Risk in any {noun}",
                    f"{self._measured('risk_any_period')}; "
                    f"{percent(figures['risk_any_period_before'], 1)} if nothing is sold",
                ),
                ("Proven", f"within {gap} of {best}" if figures["gap"] else best),
            ],
        )

    def _measured(self, risk: str) -> str:
        return f"{percent(self.figures[risk], 1)} ± {percent(self.figures[f'{risk}_se'], 1)}"

    def _offers(self) -> list[Exhibit]:
        sold = self.tables.get("offers")
        if sold is None or sold.empty:
            return []
        labels = self.problem.firm.calendar.labels
        bars = [Bar(row.offer, row.start, row.end, row.skill) for row in sold.itertuples()]
        return [Gantt("Offers to sell", bars, labels, rows_on_screen=10)]

    def _outlook(self) -> Listing:
        outlook, firm = self.tables["outlook"], self.problem.firm
        pooled = len(firm.skills) == 1
        # With skills, which ones to sell says more than the firm's totals, and needs the width.
        totals = {"Capacity": "capacity", "P50": "load_p50", "P90": "load_p90"} if pooled else {}
        columns = {
            firm.calendar.noun.capitalize(): firm.calendar.labels,
            **{heading: outlook[column] for heading, column in totals.items()},
            "Sell": outlook["hours"],
            "Risk": outlook["risk"],
            "" if pooled else "Hours by skill": [self._remark(t) for t in range(len(outlook))],
        }
        formats = {**dict.fromkeys([*totals, "Sell"], self._hours_format), "Risk": ".0%"}
        title = "Outlook, with full-price load at P50 and P90" if pooled else "Outlook"
        return Listing(title, pd.DataFrame(columns), formats, rows_on_screen=26)

    def _remark(self, period: int) -> str:
        row, pooled = self.tables["outlook"].iloc[period], len(self.problem.firm.skills) == 1
        if row["too_full"]:
            short = row["short_skill"] and not pooled
            return f"too full: short of {row['short_skill']}" if short else "too full"
        sold = {} if pooled else self._skills_sold(self.measured.hours[period])
        return _as_many_as_fit([f"{skill} {_hours(hours)}" for skill, hours in sold.items()])

    def _skills_sold(self, hours: np.ndarray) -> dict[str, float]:
        """Most hours first."""
        order = np.argsort(-hours, kind="stable")
        return {
            self.problem.firm.kinds.labels[skill]: hours[skill] for skill in order if hours[skill]
        }

    def _by_skill(self) -> list[Exhibit]:
        calendar, skills = self.problem.firm.calendar, self.problem.firm.kinds.labels
        if len(skills) == 1 or not self.measured.hours.any():
            return []
        frame = pd.DataFrame(self.measured.hours, columns=list(skills))
        frame = frame[list(self._skills_sold(self.measured.hours.sum(axis=0)))]
        frame.insert(0, "", calendar.labels)
        formats = dict.fromkeys(skills, self._hours_format)
        return [Listing("Hours to sell, by skill", frame, formats, screen=False)]

    @property
    def _hours_format(self) -> str:
        return ",.0f" if self.problem.capacity.max() >= 100 else ".1f"

    def _overloads(self) -> Iterator[str]:
        outlook, firm = self.tables["outlook"], self.problem.firm
        short = outlook[outlook["overload_hours"] > 0]
        if not short.empty:
            worst = int(short["overload_hours"].idxmax())
            skills = (
                short.groupby("short_skill")["overload_hours"].sum().sort_values(ascending=False)
            )
            lacking = f", above all in {some(skills.index[:3])}" if len(firm.skills) > 1 else ""
            yield (
                f"At this risk, full-price work is {_hours(skills.sum())} hours over capacity"
                f"{lacking}; {firm.calendar.phrase(worst)} is the worst."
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
                    f"{row.project} is {_hours(row.extra_hours)} hours above its average "
                    f"when {when} is overbooked."
                )


def _hours(hours: float) -> str:
    return amount(round(hours, 0 if hours >= 10 else 1)) if hours >= 0.1 else "under 0.1"


def _as_many_as_fit(parts: list[str]) -> str:
    for shown in range(len(parts), 0, -1):
        rest = [f"{len(parts) - shown} more"] if shown < len(parts) else []
        if len(text := ", ".join(parts[:shown] + rest)) <= REMARK_WIDTH or shown == 1:
            return text
    return ""


def _chance(chance: float) -> str:
    return f"{round(100 * chance, 1):g}%"
