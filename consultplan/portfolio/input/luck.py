"""Bad luck, and what it costs in bits: an event of probability 2**-b costs b bits."""

import math

from consultplan.portfolio.input.problem import Kind, Problem, Project, Story

KINDS: tuple[Kind, ...] = ("fail", "delay", "delay_fail")

SLACK = 1e-9
"""Bits that differ by less than this are equal, so that two halves fit a budget of 2."""


def probability(project: Project, kind: Kind) -> float:
    if kind == "fail":
        return project.p_fail
    delay = (1 - project.p_fail) * project.p_delay
    return delay if kind == "delay" else delay * project.p_fail_after_delay


def bits(project: Project, kind: Kind) -> float:
    chance = probability(project, kind)
    return abs(math.log2(chance)) if chance > 0 else math.inf


def story_bits(problem: Problem, story: Story) -> float:
    return sum((bits(problem.projects[j], kind) for j, kind in story), 0.0)


def mean_bits(project: Project) -> float:
    """The bad luck that a project meets on average."""
    fail, delay, both = (probability(project, kind) for kind in KINDS)
    chances = zip(KINDS, (fail, delay - both, both), strict=True)
    return sum(chance * bits(project, kind) for kind, chance in chances if chance > 0)
