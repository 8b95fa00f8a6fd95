"""Common random numbers: every chance event has a stream of its own, keyed by name.

A project's luck depends on the seed and its name, not on the plan or on the other projects. So two
plans, or two runs that differ by a what-if, meet the same futures and their difference is sharp.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

# Futures drawn at a time by `one_by_one`: few calls to numpy, and little drawn in vain.
BLOCK = 250
_BATCHES = 2**31  # Above any number that a caller puts in a key.


class Purpose(IntEnum):
    """Each purpose has draws of its own, so no plan is judged on futures that shaped it."""

    PLAN = 0
    TRIM = 1
    TEST = 2


class Aspect(IntEnum):
    """What a draw decides. The numbers are part of the seed, so new ones go last."""

    WIN = 0
    SIZE = 1
    SLIP = 2
    OVERRUN = 3
    SETBACK = 4
    PROJECT_FACTOR = 5
    MONTH_FACTOR = 6
    FIRM_FACTOR = 7


@dataclass(frozen=True)
class Luck:
    """The random numbers behind `size` futures."""

    seed: int
    purpose: Purpose
    size: int
    stratified: bool = False
    """Latin hypercube sampling: `levels` has one draw from each 1/size slice of its range. A 20%
    deal is then won in exactly 20% of the futures, and no seed tips it over a risk of 20%."""
    batch: int = 0
    """Each batch has futures of its own, for a caller who cannot hold them all at once."""

    def generator(self, owner: str | int, *key: int) -> np.random.Generator:
        """The stream of a project, by name, or of something shared by all, by number.

        `key` tells one owner's streams apart: an `Aspect`, and then any numbers, such as a step.
        """
        named = (0, *owner.encode()) if isinstance(owner, str) else (1, owner)
        key = (*key, _BATCHES + self.batch) if self.batch else key
        seeds = np.random.SeedSequence([self.seed, self.purpose, *named], spawn_key=key)
        return np.random.default_rng(seeds)

    def levels(self, owner: str | int, *key: int) -> np.ndarray:
        """A uniform number in [0, 1) for each future, from the stream that `generator` gives."""
        generator = self.generator(owner, *key)
        levels = generator.random(self.size)
        if self.stratified:
            return (generator.permutation(self.size) + levels) / self.size
        return levels

    def one_by_one(self, names: Sequence[str], aspect: Aspect) -> Iterator[np.ndarray]:
        """Each future's levels by project, never stratified, for a caller who may stop early."""
        generators = [self.generator(name, aspect) for name in names]
        for first in range(0, self.size, BLOCK):
            count = min(BLOCK, self.size - first)
            yield from np.reshape([g.random(count) for g in generators], (-1, count)).T
