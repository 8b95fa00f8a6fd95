"""What an hour earns and costs, and the faults of rates that the objective cannot do without."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from consultplan.assignment.input.columns import Bools, Floats
from consultplan.errors import Fault, quoted
from consultplan.firm.firm import Firm
from consultplan.firm.staff.people import by_ability


@dataclass(frozen=True)
class ProfitRates:
    """The rates behind profit and cost; NaN wherever the instance does not say."""

    bill_rate: Floats  # [skill]
    external_rate: Floats  # [skill]
    cost_rate: Floats  # [person]
    stated_profit: Floats  # [person, skill]
    margin: float | None

    def profit(self, efficiency: Floats) -> Floats:
        """[person, skill]: profit per standard hour."""
        if self.margin is None:
            speed = np.where(efficiency > 0, efficiency, np.nan)
            derived = self.bill_rate - self.cost_rate[:, None] / speed
        else:
            derived = self.margin * self.bill_rate
        return np.where(np.isnan(self.stated_profit), derived, self.stated_profit)


def read_rates(firm: Firm, margin: float | None) -> ProfitRates:
    """The firm's rates. A `margin` stands in for cost rates in working out profit."""
    stated = np.full(firm.people.efficiency.shape, np.nan)
    if firm.tables["abilities"].given and firm.skills == firm.tables.names("skills"):
        stated = by_ability(firm.tables, "profit")
    cost_rate = firm.tables["people"]["cost_rate"]
    return ProfitRates(
        firm.by_skill("bill_rate"), firm.by_skill("external_rate"), cost_rate, stated, margin
    )


def missing_costs(firm: Firm, rates: ProfitRates, needed: Bools, why: str) -> Iterator[Fault]:
    """`needed` marks the abilities, as [person, skill], whose cost must be known."""
    people, blank = firm.tables["people"], needed.any(axis=1) & np.isnan(rates.cost_rate)
    if blank.any() and np.isnan(rates.cost_rate).all():
        yield Fault(f"needs a `cost_rate` for each person, {why}", people.raw.source)
    else:
        yield from people.faults(blank, "cost_rate", f"is blank, but is needed {why}")


def missing_profits(firm: Firm, rates: ProfitRates, needed: Bools) -> Iterator[Fault]:
    """The rates that are lacking for the profit of the `needed` abilities."""
    unstated = needed & np.isnan(rates.stated_profit)
    why = "to work out profit where `abilities` gives no `profit`"
    skills = firm.tables["skills"]
    for skill in np.flatnonzero(unstated.any(axis=0) & np.isnan(rates.bill_rate)).tolist():
        if skills.given and firm.skills == firm.tables.names("skills"):
            yield skills.fault(skill, "bill_rate", f"is blank, but is needed {why}")
        else:
            yield Fault(f"{quoted(firm.skills[skill])} needs a `bill_rate` in `skills`, {why}")
    if rates.margin is None:
        yield from missing_costs(firm, rates, unstated, f"{why} and no `margin` is set")
