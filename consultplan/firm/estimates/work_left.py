"""What is left of work that has begun and is still open.

Being open says that it takes more than the hours worked so far, so its size is the learnt one cut
off below those hours. Work that has used its estimate is therefore far from done, not done.
"""

import numpy as np

from consultplan.firm.sizes.curves import QuantileCurves

# Past this level too few tasks are left to learn from. From there on, the work left is taken to
# grow in step with the work done, as it does under a Pareto tail.
_LAST_LEVEL = 0.95
# More open tasks are minutes from done than a cut-off curve says. Stretching the normal scores
# below the median by this brings the misses on that side of CESAW's time logs from 13% to 9%.
_NEARLY_DONE = 1.15


def beyond(
    curves: QuantileCurves, curve: np.ndarray, used: np.ndarray, levels: np.ndarray
) -> np.ndarray:
    """[row, level]: quantiles of the work left after that `used`, as shares of the estimate."""
    from scipy.special import ndtr, ndtri

    levels = np.minimum(levels, ndtr(_NEARLY_DONE * ndtri(levels)))
    farthest = curves.quantile(curve, np.full(curve.shape, _LAST_LEVEL))
    known = np.minimum(used, farthest)
    passed = 1 - curves.survival(curve, known)[:, None]
    left = curves.quantile(curve[:, None], passed + (1 - passed) * levels) - known[:, None]
    return np.maximum(left, 0.0) * np.maximum(used / farthest, 1.0)[:, None]
