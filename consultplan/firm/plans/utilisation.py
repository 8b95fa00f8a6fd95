"""How full people are: the table and its pictures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from consultplan.exhibits import HeatMap, Histogram
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import named

# A band holds its upper edge, so that someone at a cap of 90% is not shown above it.
_EDGES = np.arange(1, 11) / 10 + 1e-5
_BINS = (*(f"{low}-{low + 10}%" for low in range(0, 100, 10)), "over 100%")


def utilisation(hours: np.ndarray, available: np.ndarray) -> np.ndarray:
    """NaN where nobody is there to be used."""
    return np.divide(hours, available, out=np.full(np.shape(hours), np.nan), where=available > 0)


def utilisation_table(
    firm: Firm, hours: np.ndarray, expected: np.ndarray | None = None
) -> pd.DataFrame:
    """From hours as [person, period]."""
    people = firm.people
    person, period = (axis.ravel() for axis in np.indices(people.available.shape))
    columns = {
        "person": named(people.names, person),
        **firm.calendar.columns(period),
        "available": people.available.ravel(),
        "capacity": people.capacity.ravel(),
        "hours": hours.ravel(),
        "utilisation": utilisation(hours, people.available).ravel(),
    }
    if expected is not None:
        columns["expected_hours"] = expected.ravel()
        columns["expected_utilisation"] = utilisation(expected, people.available).ravel()
    return pd.DataFrame(columns)


def utilisation_histogram(title: str, shares: Mapping[str, np.ndarray]) -> Histogram:
    """The share of each series' values in each band; NaN is not counted."""
    series = {}
    for name, values in shares.items():
        known = values[~np.isnan(values)]
        counts = np.bincount(np.searchsorted(_EDGES, known), minlength=len(_BINS))
        series[name] = (counts / max(known.size, 1)).tolist()
    used = np.flatnonzero(np.any(list(series.values()), axis=0))
    shown = slice(used.min(initial=len(_BINS) - 2), used.max(initial=len(_BINS) - 2) + 1)
    return Histogram(title, _BINS[shown], {k: v[shown] for k, v in series.items()}, ".0%")


def utilisation_map(firm: Firm, hours: np.ndarray) -> HeatMap:
    """A heat map of everyone's utilisation, from hours as [person, period]."""
    shares = utilisation(hours, firm.people.available)
    title = f"Utilisation by person and {firm.calendar.noun}"
    return HeatMap(title, firm.people.names, firm.calendar.labels, shares)
