"""Bad luck, and what it costs in bits: an event of probability 2**-b costs b bits."""

import math

from consultplan.portfolio.input.problem import EventKind, LuckStory, Problem
from consultplan.portfolio.input.project import PortfolioProject

KINDS: tuple[EventKind, ...] = ("fail", "delay", "delay_fail")
"""What can go wrong with a project that has begun."""
EVERY_KIND: tuple[EventKind, ...] = (*KINDS, "lost")

SLACK = 1e-9
"""Bits that differ by less than this are equal, so that two halves fit a budget of 2."""
LONG_SHOT = 0.25
"""A deal with no better chance is never counted on: losing it takes none of the budget.

At its true price, a fraction of a bit, it could put one more real setback just out of the budget's
reach. A plan would then prefer it to a likely deal for no better reason than that.
"""


def probability(project: PortfolioProject, kind: EventKind) -> float:
    """The chance of an event. That of `delay` includes the delays that end in failure."""
    if kind == "lost":
        return 1 - project.win
    if kind == "fail":
        return project.win * project.p_fail
    delay = project.win * (1 - project.p_fail) * project.p_delay
    return delay if kind == "delay" else delay * project.p_fail_after_delay


def bits(project: PortfolioProject, kind: EventKind) -> float:
    """What an event takes from the budget of bad luck; infinite if it cannot happen."""
    if kind == "lost" and project.win <= LONG_SHOT:
        return 0.0
    chance = probability(project, kind)
    return abs(math.log2(chance)) if chance > 0 else math.inf


def story_bits(problem: Problem, story: LuckStory) -> float:
    """The bits of all a story's events, which are independent."""
    return sum((bits(problem.projects[j], kind) for j, kind in story), 0.0)


def mean_bits(project: PortfolioProject) -> float:
    """The bad luck that a project meets on average."""
    fail, delay, both, lost = (probability(project, kind) for kind in EVERY_KIND)
    chances = zip(EVERY_KIND, (fail, delay - both, both, lost), strict=True)
    return sum(chance * bits(project, kind) for kind, chance in chances if chance > 0)
