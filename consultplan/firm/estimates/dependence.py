"""How overruns go together: a Gaussian copula with a factor for the project, month and firm.

Rows of one project correlate only a little, but over many rows that little makes most of a total's
variance. The firm's factor is what we do not know of the average itself.
"""

from dataclasses import dataclass

import numpy as np

USUAL_PROJECT, USUAL_MONTH = 0.08, 0.02  # Shares of the variance on the public sets.
DRIFT = 0.01  # However long its history, a firm's habits move by about this share.


@dataclass(frozen=True)
class Dependence:
    """The share of a row's normal score's variance that each factor has."""

    project: float
    month: float
    firm: float

    def levels(
        self, own: np.ndarray, project: np.ndarray, month: np.ndarray, firm: np.ndarray
    ) -> np.ndarray:
        """Uniform levels that go together, from independent standard normal draws."""
        from scipy.special import ndtr

        rest = 1 - self.project - self.month - self.firm
        shared = self.project**0.5 * project + self.month**0.5 * month + self.firm**0.5 * firm
        return ndtr(rest**0.5 * own + shared)
