"""The paper's greedy searches for a bad story.

They add the event that loses most, or most per bit, until the budget is spent. They prove nothing.
"""

from collections.abc import Callable, Iterator

from consultplan.portfolio.input.luck import EVERY_KIND, SLACK, bits
from consultplan.portfolio.input.problem import Event, LuckStory
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.solver import WorkBudget

LossEstimator = Callable[
    [PortfolioPlan, LuckStory, float, WorkBudget], Iterator[tuple[Event, float]]
]
"""The further loss from each event that fits the bits left."""


def greedy_story(
    plan: PortfolioPlan, budget: float, allowance: WorkBudget, estimate: LossEstimator
) -> LuckStory:
    """The worse of the paper's two orders: by loss, and by loss per bit."""
    stories = [_grow(plan, budget, allowance, estimate, per_bit) for per_bit in (False, True)]
    return min([(), *stories], key=plan.value_after)


def _grow(
    plan: PortfolioPlan, left: float, allowance: WorkBudget, estimate: LossEstimator, per_bit: bool
) -> LuckStory:
    story: LuckStory = ()
    while True:
        best, best_score, best_price = None, 0.0, 0.0
        for event, loss in estimate(plan, story, left + SLACK, allowance):
            price = bits(plan.problem.projects[event.project], event.kind)
            score = loss / (price + SLACK) if per_bit else loss
            if loss > SLACK * abs(plan.npv) and score > best_score:
                best, best_score, best_price = event, score, price
        if best is None:
            return story
        story, left = tuple(sorted((*story, best))), left - best_price
        if allowance.over:
            return story


def replayed_losses(
    plan: PortfolioPlan, story: LuckStory, left: float, allowance: WorkBudget
) -> Iterator[tuple[Event, float]]:
    """Section 4: replay the story with each event added."""
    hit = {event.project for event in story}
    value = plan.value_after(story)
    for j in plan.starts:
        for kind in EVERY_KIND:
            if j not in hit and bits(plan.problem.projects[j], kind) <= left and not allowance.over:
                allowance.spend(5 + len(story))
                yield (
                    Event(j, kind),
                    value - plan.value_after(tuple(sorted((*story, Event(j, kind))))),
                )


def quick_losses(
    plan: PortfolioPlan, story: LuckStory, left: float, allowance: WorkBudget
) -> Iterator[tuple[Event, float]]:
    """Section 6.2: no delays, and each project takes with it a share of what waits on it."""
    problem = plan.problem
    failed = {event.project for event in story}
    starts = dict(plan.starts)
    for group, part in plan.split(story).items():
        for _, state in group.replay(part)[-1:]:
            starts = {j: s for j, s in starts.items() if j not in group.starts} | dict(state.starts)
    allowance.spend(10 * len(starts))
    loss = dict.fromkeys(starts, 0.0)
    for j in sorted(starts.keys() - failed, key=lambda j: (-starts[j], j)):
        project = problem.projects[j]
        loss[j] += problem.value(j, starts[j]) - problem.value(j, starts[j], failed=True)
        net = loss[j] - project.cost * problem.discount ** starts[j]
        for clause in problem.needs[j]:
            providers = [i for i in clause if i in starts and i not in failed]
            for i in providers:
                loss[i] += net / len(providers)
        if bits(project, "fail") <= left:
            yield Event(j, "fail"), loss[j]
        if j in problem.deals and bits(project, "lost") <= left:
            yield Event(j, "lost"), net
