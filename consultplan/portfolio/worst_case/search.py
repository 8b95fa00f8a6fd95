"""The worst case of a whole plan, by decomposition into independent groups.

Branch and bound gives each group's loss against bits, and a multiple-choice knapsack shares the
budget among them. Greedy and over-pruned passes come first, to give the proof a good incumbent.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from consultplan.portfolio.input.luck import SLACK, story_bits
from consultplan.portfolio.input.problem import LuckStory
from consultplan.portfolio.worst_case.branch_and_bound import WorstCaseSearch
from consultplan.portfolio.worst_case.greedy import greedy_story, quick_losses, replayed_losses
from consultplan.portfolio.worst_case.loss_curve import LossCurve, LossPoint
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.solver import WorkBudget

QUICK_TRUST = 0.3
"""How far a quick look trusts the ceilings. At 0.3 it takes a fiftieth of a proof's work."""


class WorstCase(NamedTuple):
    """The worst story found. Unless `proven`, a worse one may exist."""

    value: float
    story: LuckStory
    proven: bool


def worst_of(plan: PortfolioPlan, stories: Iterable[LuckStory]) -> WorstCase:
    """The worst of these stories for a plan, or none at all if each would help it."""
    story = min([(), *stories], key=plan.value_after)
    return WorstCase(plan.value_after(story), story, proven=False)


def greedy_worst(plan: PortfolioPlan, budget: float, allowance: WorkBudget) -> WorstCase:
    """The paper's greedy search, which replays every event that it considers."""
    return worst_of(plan, [greedy_story(plan, budget, allowance, replayed_losses)])


def quick_worst(plan: PortfolioPlan, budget: float, allowance: WorkBudget) -> WorstCase:
    """The paper's quick search, which estimates the losses, and leaves out delays."""
    return worst_of(plan, [greedy_story(plan, budget, allowance, quick_losses)])


def exact_worst(
    plan: PortfolioPlan,
    budget: float,
    allowance: WorkBudget,
    known: LuckStory = (),
    floor: float = -math.inf,
) -> WorstCase:
    """Prove the worst case if the allowance lasts, but stop at any story worth under `floor`.

    Cheap looks come first: the worse the story in hand, the more the proof can skip.
    """
    verdict = worst_of(plan, [known, quick_worst(plan, budget, allowance.share(0.5)).story])
    for trust, share in ((QUICK_TRUST, 0.1), (0.5, 0.2), (1.0, 0.8)):
        verdict = search_groups(plan, budget, allowance.share(share), trust, verdict.story, floor)
        if verdict.proven or verdict.value < floor:
            return verdict
    return worst_of(plan, [verdict.story, greedy_worst(plan, budget, allowance).story])


def search_groups(
    plan: PortfolioPlan,
    budget: float,
    allowance: WorkBudget,
    trust: float,
    known: LuckStory,
    floor: float,
) -> WorstCase:
    """One pass of branch and bound over every group, starting from the story `known`.

    The smaller groups get their whole curve of loss against bits. The largest is searched only for
    the story that does most harm together with theirs.
    """
    joint, finished = LossCurve(), True
    parts = plan.split(known)
    for place, group in enumerate(plan.groups):
        curve = group.curves.get(budget)
        if curve is None:
            part = parts.get(group, ())
            curve = LossCurve([LossPoint(story_bits(plan.problem, part), group.loss(part), part)])
            if place == len(plan.groups) - 1:
                enough = plan.npv - floor + SLACK * abs(floor)
                finished &= WorstCaseSearch(
                    group, budget, curve, allowance, joint, enough, trust
                ).run()
            elif (
                WorstCaseSearch(group, budget, curve, allowance.share(0.5), trust=trust).run()
                and trust == 1
            ):
                group.curves[budget] = curve
            else:
                finished = False
        allowance.spend(len(joint.points) * len(curve.points))
        joint = joint.plus(curve, budget)
    worst = joint.points[-1]
    sound = all(group.sound for group in plan.groups)
    return WorstCase(plan.npv - worst.loss, worst.story, finished and trust == 1 and sound)
