"""Random portfolios: groundwork that loses money, and earners that depend on it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from consultplan.portfolio.settings import GeneratorSettings

GROUNDWORK_SHARE = 0.4
"""The share of projects that earn next to nothing, and so pay only as prerequisites."""


def generate(settings: GeneratorSettings) -> dict[str, Any]:
    """An instance's tables, with every figure drawn uniformly from `settings.seed`."""
    random = np.random.default_rng(settings.seed)
    size = settings.projects
    names = [f"J{j}" for j in range(size)]
    groundwork = round(GROUNDWORK_SHARE * size)

    def between(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, size).round(2)

    projects = {
        "project": names,
        "cost": between(1, 4),
        "revenue": np.where(np.arange(size) < groundwork, between(0, 2), between(6, 24)),
        "duration": random.integers(2, 8, size),
        "overrun_cost": between(0.1, 0.8),
        "overrun_duration": random.integers(1, 5, size),
        "p_fail": between(0.04, 0.35),
        "p_delay": between(0.05, 0.4),
        "p_fail_after_delay": between(0.1, 0.5),
    }
    links = [
        (names[j], rule, ";".join(names[i] for i in sorted(others)))
        for j in range(1, size)
        for rule, others in _links(random, settings, j, earns=j >= groundwork)
    ]
    return {
        "format": 1,
        "calendar": {"unit": "month", "periods": settings.periods},
        "projects": pd.DataFrame(projects),
        "links": pd.DataFrame(links, columns=["project", "rule", "others"]),
        "robust-portfolio": {"discount": settings.discount, "bad_luck": settings.bad_luck},
    }


def _links(
    random: np.random.Generator, settings: GeneratorSettings, j: int, earns: bool
) -> Iterator[tuple[str, np.ndarray]]:
    """Links point to earlier projects only, so they form no cycle."""
    if earns and j > 1 and random.random() < settings.alternatives:
        yield "requires_any", random.choice(j, min(j, int(random.integers(2, 4))), replace=False)
    elif earns:
        yield "requires", random.choice(j, 1)
    if random.random() < settings.clashes:
        yield "not_with", random.choice(j, 1)
