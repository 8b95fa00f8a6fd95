"""Generated histories whose truth is known."""

import numpy as np
import pandas as pd

from consultplan.firm.estimates.history import PastWork


def median_ratio(estimate):
    return (estimate / 10) ** -0.2


def generated(rows=1200, seed=0, shared=0.1, spread=0.5, projects=60):
    """Log ratios are normal about `median_ratio`; `shared` of their variance is by project."""
    generator = np.random.default_rng(seed)
    project = np.sort(generator.integers(projects, size=rows))
    estimate = generator.lognormal(np.log(10), 1, rows)
    luck = shared**0.5 * generator.normal(size=projects)[project]
    luck += (1 - shared) ** 0.5 * generator.normal(size=rows)
    start = np.datetime64("2024-01-01") + project * 10 + generator.integers(20, size=rows)
    return pd.DataFrame(
        {
            "project": [f"p{number}" for number in project],
            "skill": "",
            "task": [f"t{number}" for number in range(rows)],
            "estimate": estimate,
            "actual": estimate * median_ratio(estimate) * np.exp(spread * luck),
            "start": start.astype(str),
            "end": (start + np.timedelta64(5, "D")).astype(str),
        }
    )


def past_work(frame):
    kinds = (str,) * 3 + (float,) * 2 + ("M8[D]",) * 2
    return PastWork(*(np.array(frame[c].tolist(), k) for c, k in zip(frame, kinds, strict=True)))
