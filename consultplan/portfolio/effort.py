"""Searches end on work done, so that runs repeat; the clock only enforces `--time-limit`."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

MILLION = 1_000_000


@dataclass
class Meter:
    """Work done so far, in units of roughly one simple Python statement run ten times."""

    spent: float = 0.0


@dataclass(frozen=True)
class Allowance:
    """How far a search may run: to a reading of the meter, or to a time on the clock."""

    meter: Meter
    work_end: float = math.inf
    clock_end: float = math.inf

    @property
    def over(self) -> bool:
        return self.meter.spent >= self.work_end or self.out_of_time

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self.clock_end

    def share(self, fraction: float) -> Allowance:
        """A part of the work and of the time that are left."""
        now, spent = time.monotonic(), self.meter.spent
        return Allowance(
            self.meter,
            spent + fraction * (self.work_end - spent),
            now + fraction * (self.clock_end - now),
        )

    def at_most(self, work: float) -> Allowance:
        return Allowance(self.meter, min(self.work_end, self.meter.spent + work), self.clock_end)

    def renewed(self, work: float) -> Allowance:
        """This much work, even past the present allowance, within the same time."""
        return Allowance(self.meter, self.meter.spent + work, self.clock_end)
