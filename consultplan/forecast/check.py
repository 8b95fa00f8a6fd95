"""No hour and no money is lost or counted twice. Every batch of futures is held to this."""

import numpy as np

from consultplan.errors import BrokenPlan
from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replay.outcomes import HourTally, Outcomes


def check(problem: Problem, outcomes: Outcomes, tally: HourTally) -> None:
    """Raises `BrokenPlan`, naming what does not add up."""
    projects, billing = outcomes.projects, problem.billing
    accounted = tally.done + tally.rested + tally.bought + tally.waiting
    finished = np.isfinite(projects.finish)
    paid_in_full = billing.fixed[:, None] & (tally.drawn > 0) & tally.ended_inside
    to_earn = np.broadcast_to(billing.to_earn[:, None], finished.shape)
    rules = {
        "every hour is done, bought, resting or waiting": _same(accounted, tally.joined),
        "no project gets more work than was drawn": _within(tally.joined, tally.drawn),
        "a finished project has had all its work": _same(
            (accounted - tally.waiting)[finished], tally.drawn[finished]
        ),
        "a lost deal has no work": not tally.joined[~projects.won].any(),
        "the work done is the work that people did": _same(tally.done.sum(axis=0), tally.delivered),
        "nobody works past their capacity": _within(
            tally.most_worked, np.maximum(problem.workforce.capacity, _booked(problem))
        ),
        "the months hold all the projects' revenue": _same(
            outcomes.revenue, projects.revenue.sum(axis=0)
        ),
        "no revenue passes a fee or a budget": _within(np.abs(projects.revenue), np.abs(to_earn)),
        "a finished project has earned its fee": _same(
            projects.revenue[paid_in_full], to_earn[paid_in_full]
        ),
    }
    if broken := [rule for rule, holds in rules.items() if not holds]:
        raise BrokenPlan(f"the replay breaks a rule: {broken[0]}")


def _booked(problem: Problem) -> np.ndarray:
    """[person, period]. A booking may be over capacity by rounding."""
    bookings, booked = problem.firm.bookings, np.zeros(problem.workforce.capacity.shape)
    np.add.at(booked, (bookings.person, bookings.period), bookings.hours)
    return booked


def _same(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(np.allclose(first, second, rtol=1e-7, atol=1e-4))


def _within(some: np.ndarray, most: np.ndarray) -> bool:
    return bool((some <= most * (1 + 1e-7) + 1e-4).all())
