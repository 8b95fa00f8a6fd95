"""The best schedule under tight limits: independent searches, and the plain model for the bound.

A small model goes to the solver first, which mostly proves it. Otherwise one search gives the
solver its start, and further searches run beside the solver. More effort only adds searches and
nodes to the same ones, so it never gives a worse schedule, and `--jobs` changes nothing.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.portfolio.packing.annealing import annealed
from consultplan.portfolio.packing.genetic import evolved
from consultplan.portfolio.packing.solving import solve_plain, solve_sparse
from consultplan.portfolio.schedule.milp import SolvedSchedule
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.solver import Run, WorkBudget, WorkMeter, work_count

SEARCHES, SHORT_SEARCHES = 4, 7
"""At effort 1, and with few projects. On folio-25 about half the coolings end 1% to 2% too low."""
FEW_PROJECTS = 50
"""Up to this many, a cooling takes about half a second."""
FEW_STARTS = 100
"""With no more starts to choose from, the solver mostly has a proof before numba has loaded."""
NODES_BY_STARTS = 20_000
"""The solver stops at this many nodes × starts. More mostly buys a tighter bound."""
MOST_LINK_TERMS = 30_000
"""Past this the plain model's link rows are too dense: j3013-1's first node takes over 25 s."""
LIST_WORK = 4_000_000
"""Work for one genetic search. With this much, most reach 60 periods or fewer on j3013-1."""


def best_within_limits(
    problem: Problem, known: Starts, run: Run, seed: int, effort: float, gap: float
) -> SolvedSchedule:
    """The best schedule that any engine finds, never worse than `known`, with the best bound."""
    choices = _own_choices(problem)
    solve, nodes = _solver_for(choices), _nodes(choices, effort)
    searches = SHORT_SEARCHES if are_short(problem) else SEARCHES
    seeds = [f"{seed} {number}" for number in range(work_count(searches, effort))]
    search = partial(_search, _own_choices(problem).problem, known, run=run)
    found = [] if choices.size <= FEW_STARTS else [search(seeds.pop(0), run=run.share(0.5))]
    solving = partial(solve, choices, found[0].starts if found else known, gap=gap, nodes=nodes)
    if found and not (choices.needs or problem.mandatory):
        jobs = [partial(solving, run=run), *(partial(search, seed) for seed in seeds)]
        found += run.map(operator.call, jobs)
    else:  # A proof is likely enough, or the searches dear enough, to wait for the solver.
        found.append(solving(run=run.share(0.6)))
        found += run.map(search, [] if found[-1].proven else seeds, processes=bool(choices.needs))
    best = min(found, key=lambda answer: choices.rank(answer.starts)[:2])
    return best._replace(
        proven=any(answer.proven for answer in found), bound=min(answer.bound for answer in found)
    )


def are_short(problem: Problem) -> bool:
    """Whether searches of this problem cost so little that more of them are run."""
    return len(problem.projects) <= FEW_PROJECTS and not any(problem.needs)


def good_within_limits(problem: Problem, known: Starts, seed: str | None, run: Run) -> Starts:
    """A good schedule from one search, or without a `seed` from the solver. It gives no bound."""
    choices = _own_choices(problem)
    if seed is None:
        return _solver_for(choices)(choices, known, run, 0.0, _nodes(choices, 1.0)).starts
    return _search(problem, known, seed, run).starts


def _search(problem: Problem, known: Starts, seed: str, run: Run) -> SolvedSchedule:
    choices = _own_choices(problem)
    starts = annealed(choices, known, seed, run)
    if choices.needs:
        allowance = WorkBudget.of(LIST_WORK, 1.0, run, choices.problem.limits.meter)
        starts = evolved(choices, starts, seed, allowance)
    return SolvedSchedule(starts, False, math.inf)


def _own_choices(problem: Problem) -> Choices:
    """The question with bottlenecks and a meter of its own, so that searches share nothing."""
    own = replace(problem, limits=replace(problem.limits, meter=WorkMeter()))
    return PlanRecipe.nominal(own).choices(own)


def _nodes(choices: Choices, effort: float) -> int:
    return work_count(NODES_BY_STARTS / max(choices.size, 1), effort)


def _solver_for(choices: Choices) -> Callable[..., SolvedSchedule]:
    projects = choices.problem.projects
    width = {j: projects[j].last - projects[j].first + 1 for j in choices.first}
    scopes = [rule.scope for rule in choices.rules]
    terms = sum(width[scope[0]] * width[j] for scope in scopes for j in scope) // 2
    return solve_plain if terms <= MOST_LINK_TERMS else solve_sparse
