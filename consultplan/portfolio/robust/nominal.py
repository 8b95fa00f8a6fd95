"""The plan with the best NPV, or the reasons why the mandatory projects cannot all be done."""

import math
from dataclasses import dataclass, replace

from consultplan.errors import OutOfTime
from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.impossible import why_impossible
from consultplan.portfolio.input.problem import Starts
from consultplan.portfolio.packing.search import best_within_limits
from consultplan.portfolio.packing.solving import solve_sparse
from consultplan.portfolio.robust.obstacles import crowded_out, plain_obstacles
from consultplan.portfolio.robust.retiming import tidied
from consultplan.portfolio.robust.search_context import SearchContext
from consultplan.portfolio.schedule.milp import SolvedSchedule, npv_model
from consultplan.portfolio.schedule.plain import PlainModel
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.solver import Model, work_count
from consultplan.wording import some

PLAIN_NODES_BY_STARTS = 2_000_000
"""`--method plain` stops at this many nodes × starts, if it has no proof by then."""
MOST_NOTES = 5
"""Impossible projects that get a note of their own; the rest share one."""


@dataclass(frozen=True)
class NominalSchedule:
    """The schedule with the best NPV found, whether that is proven, and a bound on any NPV."""

    starts: Starts
    proven: bool = False
    bound: float = math.inf
    engine: str = "search"
    obstacles: tuple[str, ...] = ()
    """Why there is no plan, if there is none."""


def nominal_plan(context: SearchContext) -> NominalSchedule:
    """Schedule for the best NPV, ignoring risk, and note the projects that can never be done."""
    problem = context.problem
    choices = PlanRecipe.nominal(problem).choices(problem)
    impossible = why_impossible(problem, choices)
    context.run.keep_model(lambda: _main_model(context, choices))
    if obstacles := plain_obstacles(problem, impossible):
        return NominalSchedule({}, obstacles=obstacles)
    found = NominalSchedule(*_best_schedule(context, choices))
    _note_impossible(context, impossible)
    if problem.mandatory <= found.starts.keys():
        return found
    if not found.proven:
        raise OutOfTime(
            "no plan with every mandatory project was found; raise --time-limit or --effort"
        )
    return replace(found, obstacles=(crowded_out(problem, choices, found.starts),))


def _best_schedule(context: SearchContext, choices: Choices) -> SolvedSchedule:
    problem, scheduler, settings = context.problem, context.exact.scheduler, context.settings
    shortcut = scheduler.without_solver(choices)
    if settings.method == "plain":
        answer = _by_the_plain_model(context, choices)
    elif shortcut is not None:
        return SolvedSchedule(shortcut, True, problem.npv(shortcut))
    else:
        run = context.run.share(0.6 if settings.ignores_risk else 0.3)
        start = scheduler.quick(choices)
        answer = best_within_limits(
            problem, start, run, settings.seed, context.effort, settings.gap
        )
        answer = answer._replace(starts=tidied(problem, answer.starts))
    if shortcut is None and problem.limits.users:
        context.screen_roughly(answer.starts, answer.proven)
    ceiling = problem.npv(choices.begun)
    ceiling += sum(max(problem.best_from[j, first], 0.0) for j, first in choices.first.items())
    bound = float(min(ceiling, answer.bound))
    close = bound - problem.npv(answer.starts) <= (settings.gap + 1e-9) * abs(bound)
    whole = problem.mandatory <= answer.starts.keys()
    return answer._replace(bound=bound, proven=answer.proven or (close and whole))


def _by_the_plain_model(context: SearchContext, choices: Choices) -> SolvedSchedule:
    """The whole model on the user's solver, with no start and none of our own methods."""
    problem, settings, run = context.problem, context.settings, context.run.share(0.8)
    plain = PlainModel(problem, problem.mandatory)
    nodes = work_count(PLAIN_NODES_BY_STARTS / max(choices.size, 1), settings.effort)
    solution = run.optimise(plain.model, settings.gap, nodes)
    if solution.status == "infeasible":
        return solve_sparse(choices, choices.begun, run, settings.gap, nodes)
    if not solution.found:
        raise OutOfTime(
            "the solver found no plan; raise --time-limit or --effort, or use --method nominal"
        )
    starts = plain.starts(solution.values)
    return SolvedSchedule(starts, solution.status == "optimal", solution.bound, solution.engine)


def _main_model(context: SearchContext, choices: Choices) -> Model:
    """Step variables keep links short, but know the staff only by the bottlenecks met so far."""
    if context.settings.method == "plain" or context.problem.limits.staff:
        return PlainModel(context.problem, context.problem.mandatory).model
    return npv_model(choices).model


def _note_impossible(context: SearchContext, impossible: dict[int, str]) -> None:
    impossible = {j: why for j, why in impossible.items() if not context.problem.projects[j].out}
    for reason in list(impossible.values())[:MOST_NOTES]:
        context.run.note(reason)
    if rest := [context.problem.projects[j].name for j in impossible][MOST_NOTES:]:
        context.run.note(f"Nor can {some(rest, most=20)}")
