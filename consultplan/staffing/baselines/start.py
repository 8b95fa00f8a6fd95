"""The matheuristic's first schedule."""

import numpy as np

from consultplan.solver import Run
from consultplan.staffing.baselines.equivalent import EquivalentMilp, mean_needs
from consultplan.staffing.baselines.moves import steps_of
from consultplan.staffing.input.problem import Problem

NODES = 100  # The MILP only gives a start, so it is cut off early.
TIME_SHARE = 0.6  # Leaves the rest of the time for the search.


def ev_schedule(problem: Problem, gap: float, run: Run) -> np.ndarray:
    """From the paper's expected value MILP, so that it owes nothing to our own method."""
    run.progress("Solving the expected value problem")
    equivalent = EquivalentMilp(problem, mean_needs(problem), "expected_value")
    run.keep_model(lambda: equivalent.model)
    solution = run.share(TIME_SHARE).optimise(equivalent.model, gap, NODES)
    if solution.found:
        return equivalent.schedule(solution.values)
    run.require_time()
    run.note("the solver gave no EV schedule, so the matheuristic began by levelling the load")
    levelled = levelled_schedule(problem)
    return levelled if problem.links.kept_by(levelled) else problem.soonest


def levelled_schedule(problem: Problem) -> np.ndarray:
    """The least flexible project first, each takes the delay at which its skills are least busy."""
    steps, packages, staff = problem.steps, problem.packages, problem.staff
    skills_held = np.maximum(np.count_nonzero(staff.efficiency, axis=1), 1)
    supply = np.maximum((staff.efficiency.T / skills_held) @ staff.capacity, 1e-9)
    load, period = np.zeros_like(supply), steps.earliest.copy()
    slack = np.zeros(steps.count.size, dtype=int)
    np.maximum.at(slack, steps.project, steps.latest - steps.earliest)
    for project in np.argsort(slack, kind="stable"):
        own = steps_of(steps, project)
        delays = np.arange(slack[project] + 1)[:, None]
        choices = np.minimum(steps.earliest[own] + delays, steps.latest[own])
        place, package = packages.of_steps(own)
        skill, size = packages.skill[package], problem.bill.size.mean[package]
        cells = skill, choices[:, place]
        period[own] = choices[(((load[cells] + size / 2) / supply[cells]) @ size).argmin()]
        np.add.at(load, (skill, period[own][place]), size)
    return period
