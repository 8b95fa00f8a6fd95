"""How estimates run at other firms, for a firm with no history of its own.

The figures are quantiles of actual ÷ estimate in public data: SiP (Jones and Cullum), CESAW
(Software Engineering Institute), JOSSE, and Kitchenham et al. `benchmarks/estimates.py typical`
prints them.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from consultplan.firm.estimates.dependence import USUAL_MONTH, USUAL_PROJECT, Dependence
from consultplan.firm.sizes.curves import SCORES, QuantileCurves

HOURS = (1.0, 8.0, 60.0, 2000.0)
CHANCES = (0.005, 0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98, 0.995)
RATIOS = (
    (0.061, 0.13, 0.35, 0.7, 0.95, 1.2, 2.2, 6.0, 11.0),
    (0.026, 0.083, 0.27, 0.58, 0.97, 1.2, 1.8, 3.9, 6.7),
    (0.01, 0.023, 0.098, 0.39, 0.81, 1.1, 1.6, 2.7, 3.7),
    (0.28, 0.46, 0.64, 0.77, 0.96, 1.1, 1.3, 1.8, 2.1),
)
"""By `HOURS` and `CHANCES`."""
# Firms differ from each other about as much as one firm's projects do.
_DEPENDENCE = Dependence(USUAL_PROJECT, USUAL_MONTH, firm=USUAL_PROJECT)


@dataclass(frozen=True)
class TypicalLesson:
    """The `Lesson` of the public data. It knows sizes, in hours, and no skill or project."""

    dependence: Dependence = _DEPENDENCE

    def curves(
        self, estimate: np.ndarray, skill: np.ndarray, project: np.ndarray
    ) -> tuple[QuantileCurves, np.ndarray]:
        """The table's logarithms, interpolated in log size and in normal score."""
        sizes, curve = np.unique(np.log(estimate).round(1), return_inverse=True)
        by_size = np.array([np.interp(sizes, np.log(HOURS), row) for row in np.log(RATIOS).T]).T
        scores = [NormalDist().inv_cdf(chance) for chance in CHANCES]
        knots = [np.interp(SCORES, scores, row) for row in by_size]
        return QuantileCurves(np.exp(np.reshape(knots, (-1, SCORES.size)))), curve
