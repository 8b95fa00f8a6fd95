"""What outside help costs in each skill, tier by tier."""

import numpy as np

from consultplan.errors import Fault, quoted, raise_any
from consultplan.firm.firm import Firm
from consultplan.wording import amount, some


def read_rates(firm: Firm, fallback: float | None) -> tuple[np.ndarray, np.ndarray]:
    """By kind of work and tier: the rise in the rate, and the hours bought in before it applies.

    A blank rate is the `fallback` or else, under format 2, the revenue that the hour would earn.
    """
    rate = firm.rates.external
    needed = np.isin(np.arange(rate.size), firm.demand.skill[firm.demand.size.mean > 0])
    if fallback is not None:
        rate = np.where(np.isnan(rate), fallback, rate)
    elif firm.source.format > 1 and (blank := needed & np.isnan(rate)).any():
        rate = np.where(blank, firm.rates.bill, rate)
        names = some(dict.fromkeys(firm.skills[skill] for skill in np.flatnonzero(blank)))
        firm.source.warn(
            f"there is no `external_rate` for {names}, so an outside hour is priced at what the "
            "role bills: give each skill a rate, or all of them one with --external-rate"
        )
    unpriced = np.flatnonzero(needed & np.isnan(rate)).tolist()
    raise_any({firm.skills[skill]: _unpriced(firm, skill) for skill in unpriced}.values())
    table, faults = firm.tables["tiers"], []
    rows_by_skill = [_tier_rows(firm, skill) for skill in range(rate.size)]
    rise = np.zeros((rate.size, 1 + max(map(len, rows_by_skill))))
    rise[:, 0], threshold = np.nan_to_num(rate), np.zeros_like(rise)
    for skill, rows in enumerate(rows_by_skill):
        rates = np.r_[rise[skill, 0], table["external_rate"][rows]]
        rise[skill, 1 : rows.size + 1] = np.diff(rates)
        threshold[skill, 1 : rows.size + 1] = table["above"][rows]
        for tier in np.flatnonzero((np.diff(rates) < 0) & needed[skill]).tolist():
            rule = f"is below the rate before it, {amount(rates[tier])}; tiers may only get dearer"
            faults.append(table.fault(rows[tier], "external_rate", rule))
    raise_any(faults)
    return rise, threshold


def _tier_rows(firm: Firm, skill: int) -> np.ndarray:
    table = firm.tables["tiers"]
    rows = np.flatnonzero(table["skill"] == firm.skills[skill])
    rows = rows if rows.size else np.flatnonzero(~table.filled("skill"))
    return rows[np.argsort(table["above"][rows], kind="stable")]


def _unpriced(firm: Firm, skill: int) -> Fault:
    table, way_out = firm.rates.skill_rows, "or give one for all with --external-rate"
    if table is not None:
        rule = f"is blank, but {quoted(firm.skills[skill])} is in demand: fill it in, {way_out}"
        return table.fault(firm.kinds.skill[skill], "external_rate", rule)
    rule = f"outside help has no price: give each skill an `external_rate` in `skills`, {way_out}"
    return Fault(rule)
