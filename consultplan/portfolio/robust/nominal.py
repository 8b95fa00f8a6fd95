"""The plan with the best NPV, or the reasons why the mandatory projects cannot all be done."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.impossible import why_impossible
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.portfolio.robust.search_context import SearchContext
from consultplan.portfolio.schedule.milp import Optimiser, npv_model, solve_schedule
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.solver import Model, Solution, work_count
from consultplan.wording import amount, some

NODES_BY_VARIABLES = 500_000
"""The solver stops at this many nodes × variables, so a larger model gets fewer nodes."""
_LEAN_CBC = ("-cuts", "off", "-heuristics", "off", "-strong", "0")
LARGEST_SECOND_OPINION = 10_000
"""A schedule that is already proven is checked by the solver only up to this many variables."""
MOST_NOTES = 5
"""Impossible projects that get a note of their own; the rest share one."""


@dataclass(frozen=True)
class NominalSchedule:
    """The schedule with the best NPV found, whether that is proven, and a bound on any NPV."""

    starts: Starts
    proven: bool = False
    bound: float = math.inf
    obstacles: tuple[str, ...] = ()
    """Why there is no plan, if there is none."""


def nominal_plan(context: SearchContext) -> NominalSchedule:
    """Schedule for the best NPV, ignoring risk, and note the projects that can never be done."""
    problem = context.problem
    choices = PlanRecipe.nominal(problem).choices(problem)
    impossible = why_impossible(problem, choices)
    obstacles = _plain_obstacles(problem, impossible)
    found = (
        NominalSchedule({}, obstacles=obstacles) if obstacles else _best_schedule(context, choices)
    )
    # After the solve, the model holds the staff bottlenecks that decide it.
    context.run.keep_model(lambda: npv_model(choices).model)
    if obstacles:
        return found
    _note_impossible(context, impossible)
    if problem.mandatory <= found.starts.keys():
        return found
    if not found.proven:
        raise OutOfTime(
            "no plan with every mandatory project was found; raise --time-limit or --effort"
        )
    return replace(found, obstacles=(_crowded_out(problem, choices, found.starts),))


def _best_schedule(context: SearchContext, choices: Choices) -> NominalSchedule:
    problem, scheduler = context.problem, context.exact.scheduler
    shortcut = scheduler.without_solver(choices)
    variables = sum(choices.last(j) - first + 1 for j, first in choices.first.items())
    if shortcut is not None and variables > LARGEST_SECOND_OPINION:
        return NominalSchedule(shortcut, True, problem.npv(shortcut))
    if shortcut is not None:
        starts = solve_schedule(choices, _solver(context), shortcut, break_ties=False).starts
        return NominalSchedule(starts, True, problem.npv(starts))
    start = scheduler.quick(choices)
    if tight := bool(problem.limits.users):
        start = context.polished(choices, start)
    answer = solve_schedule(
        choices, _solver(context, _LEAN_CBC if tight else ()), start, break_ties=True
    )
    if tight:
        context.screen_roughly(answer.starts, answer.proven)
    ceiling = problem.npv(choices.begun)
    ceiling += sum(max(problem.value(j, first), 0.0) for j, first in choices.first.items())
    return NominalSchedule(answer.starts, answer.proven, min(ceiling, answer.bound))


def _solver(context: SearchContext, options: Sequence[str] = ()) -> Optimiser:
    run, settings = context.run.share(0.4), context.settings

    def optimise(model: Model, start: np.ndarray) -> Solution:
        nodes = work_count(NODES_BY_VARIABLES / max(model.cost.size, 100), settings.effort)
        return run.optimise(model, settings.gap, nodes, start, options)

    return optimise


def _plain_obstacles(problem: Problem, impossible: dict[int, str]) -> tuple[str, ...]:
    reasons = [f"{impossible[j]}." for j in sorted(problem.mandatory & impossible.keys())]
    fixed = {
        j: p.first for j, p in enumerate(problem.projects) if p.mandatory and p.first == p.last
    }
    if not reasons and (overload := _overload(problem, fixed)):
        reasons.append(f"The projects that cannot move are too much: {overload}.")
    return tuple(reasons)


def _crowded_out(problem: Problem, choices: Choices, starts: Starts) -> str:
    """Name the fewest mandatory projects to give up, and what the first of them runs into."""
    missing = sorted(problem.mandatory - starts.keys())
    j = missing[0]
    kept = {i: start for i, start in starts.items() if i in problem.mandatory}
    rivals = some(problem.projects[i].name for i in problem.clashes[j] if i in starts)
    alone = {j: choices.first[j]}
    cause = _overload(problem, alone) or _overload(problem, kept | alone)
    cause = cause or (
        f"it may not run beside {rivals}" if rivals else "its prerequisites find no room"
    )
    names = some(problem.projects[i].name for i in missing)
    return (
        f"The rest fit without {names}. With {problem.projects[j].name} at its earliest, {cause}."
    )


def _overload(problem: Problem, starts: Starts) -> str:
    if (breach := problem.limits.breach(starts)) is None:
        return ""
    resource, time = breach
    users = some(problem.projects[j].name for j, s in starts.items() if resource.used(j, s, time))
    return (
        f"{resource.name} for {users} would be {amount(resource.total(starts, time))} in "
        f"{problem.calendar.phrase(time)}, against a limit of {amount(resource.capacity[time])}"
    )


def _note_impossible(context: SearchContext, impossible: dict[int, str]) -> None:
    impossible = {j: why for j, why in impossible.items() if not context.problem.projects[j].lost}
    for reason in list(impossible.values())[:MOST_NOTES]:
        context.run.note(reason)
    if rest := [context.problem.projects[j].name for j in impossible][MOST_NOTES:]:
        context.run.note(f"Nor can {some(rest, most=20)}")
