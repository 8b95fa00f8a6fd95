"""Which projects drive the risk: those that need more than usual when a period is overbooked."""

import math
from dataclasses import dataclass

import numpy as np

from consultplan.firm.futures.sampler import Futures, ProjectLoad
from consultplan.solver import Run

ERRORS_NEEDED = 4.5
"""Standard errors. Among thousands of projects and periods, a weaker link could be chance."""


@dataclass(frozen=True)
class RiskDriver:
    """A project that raises the risk, described in the period where it does so most."""

    project: int
    weight: float
    """Over all periods, the covariance of its load with overbooking."""
    period: int
    extra_hours: float
    risk_if_won: float
    risk_if_lost: float


def find_drivers(sample: Futures, overbooked: np.ndarray, run: Run) -> list[RiskDriver]:
    """Rank projects by the covariance of their load with `overbooked` (periods × scenarios).

    The sample is drawn again, project by project, which costs less memory than keeping it.
    """
    risk = overbooked.mean(axis=1)
    in_doubt = set(np.flatnonzero((risk > 0) & (risk < 1)).tolist())
    if not in_doubt:
        return []
    drivers = []
    for part in sample.by_project(run):
        links = {t: _link(hours, overbooked[t]) for t, hours in _by_period(part, in_doubt).items()}
        if any(links.values()):
            period = max(sorted(links), key=lambda t: links[t])
            extra = links[period] / risk[period]
            given = _risk_given(part.won, overbooked[period])
            drivers.append(RiskDriver(part.project, sum(links.values()), period, extra, *given))
    return sorted(drivers, key=lambda driver: -driver.weight)


def _by_period(part: ProjectLoad, periods: set[int]) -> dict[int, np.ndarray]:
    totals: dict[int, np.ndarray] = {}
    for (period, _), hours in part.work.items():
        if period in periods:
            totals[period] = totals[period] + hours if period in totals else hours
    return totals


def _link(hours: np.ndarray, overbooked: np.ndarray) -> float:
    """The covariance of a load with overbooking, or 0 if it could be chance."""
    unusual = hours - hours.mean()
    size, risk = hours.size, np.count_nonzero(overbooked) / hours.size
    covariance = float(unusual @ overbooked) / size
    error = math.sqrt(unusual @ unusual * risk * (1 - risk)) / size
    return covariance if covariance > ERRORS_NEEDED * error + 1e-9 else 0.0


def _risk_given(won: np.ndarray, overbooked: np.ndarray) -> tuple[float, float]:
    if won.all():
        return math.nan, math.nan
    return float(overbooked[won].mean()), float(overbooked[~won].mean())
