"""Bad luck, and what it costs in bits: an event of probability 2**-b costs b bits."""

import math

from consultplan.portfolio.input.problem import EventKind, LuckStory, PortfolioProject, Problem

KINDS: tuple[EventKind, ...] = ("fail", "delay", "delay_fail")

SLACK = 1e-9
"""Bits that differ by less than this are equal, so that two halves fit a budget of 2."""


def probability(project: PortfolioProject, kind: EventKind) -> float:
    """The chance of an event. That of `delay` includes the delays that end in failure."""
    if kind == "fail":
        return project.p_fail
    delay = (1 - project.p_fail) * project.p_delay
    return delay if kind == "delay" else delay * project.p_fail_after_delay


def bits(project: PortfolioProject, kind: EventKind) -> float:
    """What an event takes from the budget of bad luck; infinite if it cannot happen."""
    chance = probability(project, kind)
    return abs(math.log2(chance)) if chance > 0 else math.inf


def story_bits(problem: Problem, story: LuckStory) -> float:
    """The bits of all a story's events, which are independent."""
    return sum((bits(problem.projects[j], kind) for j, kind in story), 0.0)


def mean_bits(project: PortfolioProject) -> float:
    """The bad luck that a project meets on average."""
    fail, delay, both = (probability(project, kind) for kind in KINDS)
    chances = zip(KINDS, (fail, delay - both, both), strict=True)
    return sum(chance * bits(project, kind) for kind, chance in chances if chance > 0)
