"""One matter for the meeting, and what its finders look at."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing.words import DateWords

LEAST_HOURS = 4.0
"""A smaller gap is settled in passing, not in a meeting."""
MOST_APART = 3
"""More matters of one kind than this are put together, so that the list stays short."""
OPPORTUNITY = 0.1
"""What could be gained, such as the worth of idle time, ranks by this share of it."""


@dataclass(frozen=True)
class Decision:
    """Plain sentences that give no cost rate away."""

    topic: str
    subject: str
    finding: str
    action: str
    stake: float
    """Money, roughly. It is for the ranking, and is never shown."""
    period: float = 0
    """When it begins to bite, from 0."""


@dataclass(frozen=True)
class Situation:
    """The answers of a plan that has teams."""

    answers: Answers
    firm: Firm

    @cached_property
    def words(self) -> DateWords:
        """Dates in the firm's calendar."""
        return DateWords.of(self.firm)

    @property
    def hour(self) -> float:
        """What a typical hour bills; 1 without rates, so that hours do the ranking."""
        known = self.firm.rates.bill[self.firm.rates.bill > 0]
        return float(np.median(known)) if known.size else 1.0
