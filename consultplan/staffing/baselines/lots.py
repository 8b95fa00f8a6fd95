"""Packages at their mean size, where every hour of a lot saves the same."""

from typing import NamedTuple

import numpy as np

from consultplan.staffing.input.bill import Bill


class Lots(NamedTuple):
    """One lot for each price tier that a package's mean reaches."""

    package: np.ndarray
    hours: np.ndarray
    rate: np.ndarray


def lots_at_mean(bill: Bill) -> Lots:
    """Cut each package's mean size, less its bookings, at the thresholds of its tiers."""
    beyond = beyond_thresholds(bill, bill.size.mean[:, None])[:, :, 0]
    hours = -np.diff(beyond, append=0.0)
    rate = bill.extra_rate.cumsum(axis=1)
    package, tier = np.nonzero((hours > 0) & (rate > 0))
    return Lots(package, hours[package, tier], rate[package, tier])


def beyond_thresholds(bill: Bill, sizes: np.ndarray) -> np.ndarray:
    """By package, tier and scenario: hours bought at that tier or a dearer one if nobody helps."""
    covered = bill.booked[:, None] + bill.threshold
    return np.maximum(sizes[:, None, :] - covered[:, :, None], 0.0)
