"""The worst case of a whole plan: each group is searched apart, and the budget shared out."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from consultplan.portfolio.effort import Allowance
from consultplan.portfolio.input.luck import SLACK, story_bits
from consultplan.portfolio.input.problem import Story
from consultplan.portfolio.worst_case.branch_and_bound import Search
from consultplan.portfolio.worst_case.greedy import greedy_story, quick_losses, replayed_losses
from consultplan.portfolio.worst_case.loss_curve import Curve, Point
from consultplan.portfolio.worst_case.plan import Plan

GLANCE = 0.3
"""How far a quick look trusts the ceilings. At 0.3 it takes a fiftieth of a proof's work."""


class Verdict(NamedTuple):
    """The worst story found. Unless `proven`, a worse one may exist."""

    value: float
    story: Story
    proven: bool


def worst_of(plan: Plan, stories: Iterable[Story]) -> Verdict:
    story = min([(), *stories], key=plan.value_after)
    return Verdict(plan.value_after(story), story, proven=False)


def greedy_worst(plan: Plan, budget: float, allowance: Allowance) -> Verdict:
    return worst_of(plan, [greedy_story(plan, budget, allowance, replayed_losses)])


def quick_worst(plan: Plan, budget: float, allowance: Allowance) -> Verdict:
    return worst_of(plan, [greedy_story(plan, budget, allowance, quick_losses)])


def exact_worst(
    plan: Plan, budget: float, allowance: Allowance, known: Story = (), floor: float = -math.inf
) -> Verdict:
    """Prove the worst case if the allowance lasts, but stop at any story worth under `floor`.

    Cheap looks come first: the worse the story in hand, the more the proof can skip.
    """
    verdict = worst_of(plan, [known, quick_worst(plan, budget, allowance.share(0.5)).story])
    for trust, share in ((GLANCE, 0.1), (0.5, 0.2), (1.0, 0.8)):
        verdict = search_groups(plan, budget, allowance.share(share), trust, verdict.story, floor)
        if verdict.proven or verdict.value < floor:
            return verdict
    return worst_of(plan, [verdict.story, greedy_worst(plan, budget, allowance).story])


def search_groups(
    plan: Plan, budget: float, allowance: Allowance, trust: float, known: Story, floor: float
) -> Verdict:
    """Smaller groups get their whole curve of loss against bits; the largest only the best fit."""
    joint, finished = Curve(), True
    parts = plan.split(known)
    for place, group in enumerate(plan.groups):
        curve = group.curves.get(budget)
        if curve is None:
            part = parts.get(group, ())
            curve = Curve([Point(story_bits(plan.problem, part), group.loss(part), part)])
            if place == len(plan.groups) - 1:
                enough = plan.npv - floor + SLACK * abs(floor)
                finished &= Search(group, budget, curve, allowance, joint, enough, trust).run()
            elif (
                Search(group, budget, curve, allowance.share(0.5), trust=trust).run() and trust == 1
            ):
                group.curves[budget] = curve
            else:
                finished = False
        allowance.meter.spent += len(joint.points) * len(curve.points)
        joint = joint.plus(curve, budget)
    worst = joint.points[-1]
    sound = all(group.sound for group in plan.groups)
    return Verdict(plan.npv - worst.loss, worst.story, finished and trust == 1 and sound)
