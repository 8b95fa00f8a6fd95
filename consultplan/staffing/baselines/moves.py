"""The ways in which the local search changes a schedule (§3.4.2)."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.random import Generator

from consultplan.staffing.input.steps import Steps

PERTURBATION = 0.15  # Swaps in one perturbation, as a share of the movable projects.


def k_moves(steps: Steps, period: np.ndarray, cost: np.ndarray, k: int) -> Iterator[np.ndarray]:
    """Shift k steps by a period each: those next in line by `cost`, in the dearest period first."""
    by_period = np.bincount(period, cost)
    for when in np.argsort(-by_period, kind="stable")[: np.count_nonzero(by_period)]:
        movable = np.flatnonzero((period == when) & (steps.earliest < steps.latest))
        line = movable[np.argsort(-cost[movable], kind="stable")]
        for first in range(line.size - k + 1):
            chosen = line[first : first + k]
            for targets in product(*(_beside(steps, step, when) for step in chosen)):
                neighbour = period.copy()
                for step, target in zip(chosen, targets, strict=True):
                    _shift(steps, neighbour, step, target)
                yield neighbour


def _beside(steps: Steps, step: int, when: int) -> list[int]:
    return [t for t in (when - 1, when + 1) if steps.earliest[step] <= t <= steps.latest[step]]


def _shift(steps: Steps, period: np.ndarray, step: int, target: int) -> None:
    """Move a step, and push the rest of its project along as far as their order demands."""
    project = steps.project[step]
    own = steps_of(steps, project)
    unbroken = target + own - step
    if steps.may_pause[project]:
        push = np.maximum if target > period[step] else np.minimum
        ahead = (own - step) * (target - period[step]) >= 0
        unbroken = np.where(ahead, push(period[own], unbroken), period[own])
    period[own] = unbroken


def perturbed(steps: Steps, period: np.ndarray, random: Generator) -> np.ndarray:
    """Swap the schedules of random pairs of projects, each repaired to fit its new owner."""
    period = period.copy()
    movable = np.unique(steps.project[steps.earliest < steps.latest])
    others = np.flatnonzero(steps.count)
    for _ in range(math.ceil(PERTURBATION * movable.size) if others.size > 1 else 0):
        one = random.choice(movable)
        partners = movable if movable.size > 1 else others
        other = random.choice(partners[partners != one])
        mine, theirs = steps_of(steps, one), steps_of(steps, other)
        period[mine], period[theirs] = (
            _fitted(steps, one, period[theirs]),
            _fitted(steps, other, period[mine]),
        )
    return period


def _fitted(steps: Steps, project: int, schedule: np.ndarray) -> np.ndarray:
    """Another project's start and pauses, within this one's length, window and pause rule."""
    own = steps_of(steps, project)
    place = np.arange(own.size)
    copied = np.minimum(place, schedule.size - 1) * steps.may_pause[project]
    return np.clip(schedule[copied] + place - copied, steps.earliest[own], steps.latest[own])


def steps_of(steps: Steps, project: int) -> np.ndarray:
    """A project's steps, in order."""
    return steps.head[project] + np.arange(steps.count[project])
