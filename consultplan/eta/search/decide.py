"""Decomposition: plan apart the teams that share nobody, and rank the options that result.

Teams are the connected components of the graph of projects, their links and able people. Costs
add up over teams, so the firm's best options are the best sums of theirs, and its bound is the sum
of theirs.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from consultplan.errors import OutOfTime
from consultplan.eta.dispatch.problem import Continuation, Shop, ShopPlan, ShopScore, tolerance
from consultplan.eta.dispatch.rules import Stranded, apparent_cost, follow
from consultplan.eta.search.branch_and_bound import lower_bound
from consultplan.eta.search.plain import DispatchModel, solver_precision
from consultplan.eta.search.team import TeamSearch
from consultplan.eta.settings import Settings
from consultplan.solver import Run

OPTIONS_SHOWN = 200
"""Caps the `options` table, and the work of combining teams."""
TASKS_IN_OPTIONS = 6_000  # every option shown is timed and checked, so large firms see fewer
FORESIGHTS = (0.4, 1, 3)
"""Look-aheads of the ATC rule, in typical tasks. Each gives the search another starting plan."""


@dataclass(frozen=True)
class DispatchDecision:
    """The options for the whole firm, and a cost that no plan can go below."""

    options: list[Continuation]
    """Best first."""
    bound: float
    engine: str = "search"

    @property
    def best(self) -> Continuation:
        """The chosen option, with its whole plan."""
        return self.options[0]


def decide(
    shop: Shop, rule_plans: Sequence[ShopPlan], settings: Settings, run: Run
) -> DispatchDecision:
    """A decision that is never worse than any of `rule_plans`, team by team."""
    starts = [*rule_plans, *_weighted_starts(shop, run)]
    if run.out_of_time:
        hasty = min(starts, key=shop.score)
        return DispatchDecision([Continuation(hasty, shop.score(hasty))], lower_bound(shop))
    groups = teams(shop)
    parts = [_split(plan, groups) for plan in starts]
    shown = min(OPTIONS_SHOWN, max(2, TASKS_IN_OPTIONS // shop.size))
    options, bound, left = [Continuation([], ShopScore(0, 0), True)], 0.0, shop.size
    engine = "search"
    for n, jobs in enumerate(groups):
        run.progress("Searching for the best assignments", 1 - left / shop.size)
        own = shop.only(jobs)
        # More than its share of the time, so that only a tight limit ever stops a small team.
        team = TeamSearch(own, own.size / shop.size, settings, run.share((own.size / left) ** 0.5))
        team.solve([part[n] for part in parts])
        options = _combined(options, _ranked(team, jobs), shown)
        bound, left = bound + min(team.bound, team.best.score.cost), left - own.size
        engine = engine if team.engine == "search" else team.engine
    return DispatchDecision(options, bound, engine)


def decide_plainly(
    shop: Shop, rule_plans: Sequence[ShopPlan], settings: Settings, run: Run
) -> DispatchDecision:
    """The plain model, solved whole and from nothing. A rule's plan stands in if that is better."""
    run.progress("Solving the plain model")
    dispatch = DispatchModel(shop)
    solution = run.optimise(dispatch.model, settings.gap)
    plan, engine = min(rule_plans, key=shop.score), "search"
    cost = shop.score(plan).cost
    solved = dispatch.plan(solution.values) if solution.found else []
    if shop.score(solved).cost <= cost + tolerance(cost) and shop.keeps_everyone_busy(solved):
        plan, engine = solved, solution.engine
    else:
        run.warn("the solver found no plan as good as the best classic rule's, so that is shown")
    score = shop.score(plan)
    bound = lower_bound(shop)
    if solution.status != "infeasible":
        bound = max(bound, solution.bound)
    if score.cost - bound <= solver_precision(shop):
        bound = score.cost
    return DispatchDecision([Continuation(plan, score, bound == score.cost)], bound, engine)


def _weighted_starts(shop: Shop, run: Run) -> list[ShopPlan]:
    plans = []
    for foresight in FORESIGHTS if shop.size <= 2_000 else (1,):
        rule = apparent_cost(foresight * shop.typical_periods)
        with suppress(Stranded, OutOfTime):
            plans.append(follow(shop, rule, run.require_time))
    return plans


def teams(shop: Shop) -> list[list[int]]:
    """Groups of jobs such that no person or link joins two of them; the smallest first."""
    crews = [{w for step in job.steps for w in step.periods} for job in shop.jobs]
    team_of = {w: {w} for w in shop.crew}
    for j, job in enumerate(shop.jobs):
        crew = crews[j].union(*(crews[k] for k in job.linked))
        if not crew <= team_of[min(crew)]:
            merged = set().union(*(team_of[w] for w in crew))
            team_of.update(dict.fromkeys(merged, merged))
    groups: dict[int, list[int]] = {}
    for j, crew in enumerate(crews):
        groups.setdefault(min(team_of[min(crew)]), []).append(j)
    return sorted(groups.values(), key=len)


def _split(plan: ShopPlan, groups: list[list[int]]) -> list[ShopPlan]:
    place = {j: (n, own) for n, jobs in enumerate(groups) for own, j in enumerate(jobs)}
    parts: list[ShopPlan] = [[] for _ in groups]
    for j, w in plan:
        parts[place[j][0]].append((place[j][1], w))
    return parts


def _ranked(team: TeamSearch, jobs: list[int]) -> list[Continuation]:
    """The team's options in the firm's job numbers, with the chosen one first."""
    floor = team.bound + tolerance(team.bound)
    found = sorted(team.options.values(), key=lambda c: (c.plan is not team.best.plan, c.score))
    return [
        Continuation([(jobs[j], w) for j, w in c.plan], c.score, c.proven or c.score.cost <= floor)
        for c in found[:OPTIONS_SHOWN]
    ]


def _combined(
    ours: list[Continuation], theirs: list[Continuation], most: int
) -> list[Continuation]:
    """The best few ways to put two teams' options together."""

    def score(a: int, b: int) -> ShopScore:
        one, other = ours[a].score, theirs[b].score
        return ShopScore(one.cost + other.cost, one.finishes + other.finishes)

    # A pair can be among the best only if few pairs beat it in both halves.
    pairs = [(a, b) for a in range(len(ours)) for b in range(min(len(theirs), most // (a + 1)))]
    best = heapq.nsmallest(most, pairs, key=lambda pair: (pair != (0, 0), score(*pair)))
    return [
        Continuation(
            ours[a].plan + theirs[b].plan, score(a, b), ours[a].proven and theirs[b].proven
        )
        for a, b in best
    ]
