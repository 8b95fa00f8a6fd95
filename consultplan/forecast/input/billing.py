"""How each project is paid for, and how much of that lies in the past."""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.forecast.input.workload import WorkQueues
from consultplan.wording import some


@dataclass(frozen=True)
class Billing:
    """By project, but for the rates. *Burn* is hours at bill rates, however they are billed."""

    fixed: np.ndarray
    budget: np.ndarray
    """The fee, or the most that may be billed; NaN for none."""
    past_hours: np.ndarray
    past_burn: np.ndarray
    earned: np.ndarray
    """Revenue from before the calendar."""
    unrated: np.ndarray
    """Some of its work has no bill rate, so its burn is not known."""
    bill: np.ndarray
    """[kind]: what a standard hour earns when none of our people does it."""
    external: np.ndarray
    """[kind]: what it then costs; NaN where it cannot be bought."""

    @property
    def to_earn(self) -> np.ndarray:
        """The rest of the fee or the budget; infinite without one."""
        return np.where(np.isnan(self.budget), np.inf, self.budget - self.earned)


def read_billing(firm: Firm, work: WorkQueues, buy_in: bool) -> Billing:
    """With no word on `billing`, a `revenue` is a fixed fee, and other work is billed by time."""
    projects, rows, progress = firm.projects, firm.rows, firm.progress
    budget, bill = projects.terms.revenue, np.nan_to_num(firm.rates.bill)
    fixed = ~np.isnan(budget) & (projects.terms.billing != "time")

    def summed(by_row: np.ndarray) -> np.ndarray:
        return np.bincount(rows.project, by_row, len(projects))

    # Hours spent on winning a deal are no part of its work.
    past = (progress.logged + progress.assumed) * ~projects.unsigned[rows.project]
    burn = summed(past * bill[rows.kind])
    # A rate's past is past, however many hours were logged on it.
    done = np.where(rows.rate, np.maximum(progress.planned - progress.left, 0), past)
    done, left = summed(done) * ~projects.unsigned, summed(progress.left)
    share = np.divide(done, done + left, out=1.0 * projects.begun, where=done + left > 0)
    billing = Billing(
        fixed=fixed,
        budget=budget,
        past_hours=(progress.worked + summed(progress.assumed)) * ~projects.unsigned,
        past_burn=burn,
        earned=np.where(fixed, budget * share, np.fmin(burn, budget)),
        unrated=work.by_project @ np.isnan(firm.rates.bill[work.kind]) > 0,
        bill=bill,
        external=firm.rates.external,
    )
    _warn_of_gaps(firm, work, billing)
    _check_outside_rates(firm, work, buy_in)
    return billing


def _warn_of_gaps(firm: Firm, work: WorkQueues, billing: Billing) -> None:
    projects = firm.projects
    live = projects.signed | projects.open
    has_work = projects.among(work.project)
    gaps = {
        "these are billed `fixed` but have no `revenue`, so they count as billed by time": (
            (projects.terms.billing == "fixed") & ~billing.fixed
        ),
        "work with no `bill_rate` earns nothing, so revenue is too low on": (
            billing.unrated & ~billing.fixed
        ),
        "a fee is earned as work is done, so none is counted where there is no demand": (
            billing.fixed & ~has_work & (billing.to_earn > 0.005)
        ),
    }
    for text, found in gaps.items():
        if (found & live).any():
            firm.source.warn(f"{text}: {some(np.array(projects.names)[found & live])}")
    if (blank := np.isnan(firm.rates.cost)).all():
        firm.source.note("pay and margin are unknown: they need a `cost_rate` in `people`")
    elif blank.any():
        names = some(np.array(firm.people.names)[blank])
        firm.source.warn(f"the margin is too high, as no `cost_rate` gives the pay of {names}")


def _check_outside_rates(firm: Firm, work: WorkQueues, buy_in: bool) -> None:
    bought = work.kind[buy_in | work.bought_in[work.cell].any(axis=1)]
    if not (buy_in or bought.size):
        firm.source.ignore("skills.external_rate")
    unpriced = np.isnan(firm.rates.external[bought])
    if buy_in and bought.size and unpriced.all():
        raise InputError(Fault("needs an `external_rate` in `skills`", "--buy-in"))
    if unpriced.any():
        names = some(dict.fromkeys(firm.skills[kind] for kind in bought[unpriced]))
        firm.source.warn(f"with no `external_rate`, these are not bought in but wait: {names}")
