"""What an hour earns and costs, and the faults of rates that the objective cannot do without."""

from collections.abc import Iterator

import numpy as np

from consultplan.assignment.columns import Bools, Floats
from consultplan.errors import Fault, quoted
from consultplan.firm.firm import Firm


def profit_rates(firm: Firm, margin: float | None, period: int = 0) -> Floats:
    """[person, skill]: profit per standard hour, or NaN. A `margin` stands in for cost rates."""
    rates, speed = firm.rates, np.where(firm.people.efficiency > 0, firm.people.efficiency, np.nan)
    bill, cost = rates.billed_in(period), rates.cost_by_period[:, period, None]
    derived = bill - cost / speed if margin is None else margin * bill
    return np.where(np.isnan(rates.stated_profit), derived, rates.stated_profit)


def missing_costs(firm: Firm, needed: Bools, why: str) -> Iterator[Fault]:
    """`needed` marks the abilities, as [person, skill], whose cost must be known."""
    people, blank = firm.rates.person_rows, needed.any(axis=1) & np.isnan(firm.rates.cost)
    if blank.any() and np.isnan(firm.rates.cost).all():
        yield Fault(f"needs a `cost_rate` for each person, {why}", people.raw.source)
    else:
        yield from people.faults(blank, "cost_rate", f"is blank, but is needed {why}")


def missing_profits(firm: Firm, margin: float | None, needed: Bools) -> Iterator[Fault]:
    """The rates that are lacking for the profit of the `needed` abilities."""
    unstated = needed & np.isnan(firm.rates.stated_profit)
    why = "to work out profit where `abilities` gives no `profit`"
    for skill in np.flatnonzero(unstated.any(axis=0) & np.isnan(firm.rates.bill)).tolist():
        if (skills := firm.rates.skill_rows) is not None:
            yield skills.fault(
                firm.kinds.skill[skill], "bill_rate", f"is blank, but is needed {why}"
            )
        else:
            yield Fault(f"{quoted(firm.skills[skill])} needs a `bill_rate` in `skills`, {why}")
    if margin is None:
        yield from missing_costs(firm, unstated, f"{why} and no `margin` is set")
