"""How a steady plan is made: in rounds, each of which starts from the best plan so far.

A round packs, tidies, and drops placements that are not worth making. If hours are open, an LP
then finds the best hours for the teams. On a small firm the solver gets the whole model, to prove
the plan or beat it. No round depends on `--effort`, which only says how many there are, so more
effort never gives a worse plan.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, repeat

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.plain.roles import GOALS
from consultplan.assignment.search.move_cap import moved_in_all
from consultplan.assignment.settings import Settings
from consultplan.assignment.steady.annealing import RosterAnnealing, outlook_of
from consultplan.assignment.steady.book import role_book
from consultplan.assignment.steady.bound import fewest_placements, least_shortfall
from consultplan.assignment.steady.replanning import standing_shortfall
from consultplan.assignment.steady.resting import worked_and_resting
from consultplan.assignment.steady.role import HeldHours
from consultplan.assignment.steady.roster import RoleTeam, Roster, held_shifts
from consultplan.assignment.steady.scoring import moved_hours, roster_score
from consultplan.assignment.steady.solving import (
    best_hours_for,
    covering_by_period,
    proven_goals,
    solve_whole,
)
from consultplan.assignment.steady.starting import completed, fitted, pruned
from consultplan.errors import OutOfTime
from consultplan.solver import Run, WorkBudget

_ROUNDS = (0.1, 0.9)  # the effort of the first rounds; each later one has 1
_PACKING, _TIDYING = 130, 45
"""Roles recruited for, per role and unit of effort. Twice the packing saves 1% on firm-90."""
_MOST_ROLES = 1000  # counted for the budget, which keeps ten times firm-90 near a minute
_REPLANNING = 0.4  # of the budget; few roles are in trouble then
_SMALL, _WORTH_A_PROOF = 400, 6000
"""Options up to which the solver is asked: always, and when a shortfall would end the run."""
_NODES = 300  # for each goal and unit of effort


@dataclass(frozen=True)
class SteadyPlan:
    """A steady plan, and what is proven about it."""

    worked: Shifts  # bookings included
    resting: Shifts
    doubt: str | None  # the highest goal in which it is not proven best
    least_shortfall: float
    shortfall_without_rules: float
    least_placements: int  # of plans that cover as much of each role
    engine: str
    hurried: bool


class SteadySearch:
    """Holds the best plan so far, and the bounds."""

    def __init__(self, problem: Problem, settings: Settings, run: Run) -> None:
        self._problem, self._settings, self._run = problem, settings, run
        previous = problem.previous.held if problem.previous else Shifts.joined([])
        stands = problem.previous and settings.allow_shortfall
        self._standing = standing_shortfall(problem) if stands else np.zeros(len(problem.work))
        self.book = role_book(problem, previous, self._standing)
        self._teams = fitted(self.book, [role.previous for role in self.book.roles])
        self.stillest = self._worked(self._teams)[0]
        """The plan that keeps all of the previous one that can stand, and adds nothing."""
        if np.isfinite(problem.max_moved_hours):
            spare = max(problem.max_moved_hours - moved_in_all(problem, self.stillest), 0)
            moved = sum(map(moved_hours, self.book.roles, self._teams))
            self.book = replace(self.book, moves_allowed=moved + spare)
        self._score, self._engine = roster_score(self.book, self._teams), "search"
        self._bounds: dict[str, float] = {}

    def searched(self) -> SteadyPlan:
        """The default method."""
        self._offer(pruned(self.book, completed(self.book, self._teams)))
        for number, effort in enumerate(_rounds(self._settings.effort)):
            if self._run.out_of_time or not self.book.roles:
                break
            self._anneal(effort, np.random.default_rng([self._settings.seed, number]))
            self._seek_cover()
            self._seek_proof(effort, number)
        return self._plan()

    def solved(self) -> SteadyPlan:
        """`--method plain`: the solver's plan of the whole model."""
        if self.book.roles:
            found = solve_whole(self.book, self._run, gap=self._settings.gap)
            if found.hours is None:
                raise OutOfTime
            self._bounds, self._engine = found.bounds, found.engine
            self._offer(self._adopted(found.hours), found.engine)
        return self._plan()

    def _anneal(self, effort: float, rng: np.random.Generator) -> None:
        book, teams = self.book, self._teams
        size = min(len(book.roles), _MOST_ROLES) * effort
        size *= _REPLANNING if self._problem.previous else 1.0
        for tidying, work, share in ((False, _PACKING, 0.7), (True, _TIDYING, 0.8)):
            self._run.progress("Evening out the work" if tidying else "Forming teams")
            budget = WorkBudget(self._run.share(share), end=math.ceil(work * size))
            teams = RosterAnnealing(book, self._outlooks, teams, rng, tidying).run(budget)
            self._hurried |= budget.out_of_time
        self._offer(pruned(book, teams))

    _hurried = False

    def _seek_cover(self) -> None:
        if not self._may_cover_more():
            return
        self._run.progress("Covering what is left")
        if hours := best_hours_for(self.book, self._teams, self._run.share(0.5)):
            self._offer(self._adopted(hours))
        if self._is_undecided() and not self._run.out_of_time:
            plan = self._problem, self._settings, self.book, self._teams
            self._offer(self._adopted(covering_by_period(*plan, self._run.share(0.5))))

    def _seek_proof(self, effort: float, number: int) -> None:
        options = sum(np.count_nonzero(room) for room in self._rooms)
        limit = _WORTH_A_PROOF if self._is_undecided() else _SMALL * max(number, 1)
        proven = proven_goals(self._score, self._known_bounds())
        if len(proven) == len(GOALS) or options > limit or self._standing.any():
            return
        self._run.progress("Proving the plan")
        nodes = math.ceil(_NODES * effort * max(number, 1))
        found = solve_whole(self.book, self._run.fastest().share(0.5), nodes, proven=proven)
        self._bounds = found.bounds
        if found.hours is not None:
            teams, rng = self._adopted(found.hours), np.random.default_rng(self._settings.seed)
            if roster_score(self.book, teams).beats(self._score._replace(blemishes=-np.inf)):
                budget = WorkBudget(self._run, end=_TIDYING * len(teams))
                tidied = RosterAnnealing(self.book, self._outlooks, teams, rng, True).run(budget)
                self._offer(pruned(self.book, tidied), found.engine)

    def _adopted(self, hours: list[HeldHours]) -> list[RoleTeam]:
        return pruned(self.book, completed(self.book, fitted(self.book, hours)))

    def _offer(self, teams: list[RoleTeam], engine: str | None = None) -> None:
        """Keep the plan if it is the best so far. A little cover is no reason to move people."""
        score, problem = roster_score(self.book, teams), self._problem
        if not score.beats(self._score):
            return
        gain = max(
            self._score.signed_short - score.signed_short, self._score.shortfall - score.shortfall
        )
        if (
            score.moved
            > self._score.moved + DUST
            < self._score.moved + gain
            < self._score.moved + problem.steady.placement_hours
        ):
            return
        if (
            np.isfinite(cap := problem.max_moved_hours)
            and moved_in_all(problem, self._worked(teams)[0]) > cap + DUST
        ):
            return
        self._teams, self._score, self._engine = teams, score, engine or self._engine

    def _worked(self, teams: list[RoleTeam]) -> tuple[Shifts, Shifts]:
        return worked_and_resting(self._problem, held_shifts(self.book, teams))

    @cached_property
    def _rooms(self) -> list[Floats]:
        empty = Roster(self.book)
        return [empty.room_for(role) for role in self.book.roles]

    @cached_property
    def _outlooks(self) -> list:
        return list(map(outlook_of, self.book.roles, self._rooms))

    @cached_property
    def _least_shortfall(self) -> float:
        return least_shortfall(self.book, self._run)

    def _may_cover_more(self) -> bool:
        short = self._score.shortfall
        return short > 0 and (
            short > self._least_shortfall + DUST or 0 < self._score.signed_short < short
        )

    def _is_undecided(self) -> bool:
        """A shortfall would end the run, and nothing proves it."""
        proven = sum(self._bounds.get(goal, 0.0) for goal in GOALS[:2])
        return (
            not self._settings.allow_shortfall
            and self._score.shortfall > 0
            and max(self._least_shortfall, proven) < DUST
        )

    def _known_bounds(self) -> dict[str, float]:
        """For each goal, the least that a plan can have if it is as good in those above."""
        score, outlooks = self._score, self._outlooks
        least = self._least_shortfall if score.shortfall else 0.0
        own = dict.fromkeys(GOALS, 0.0)
        if not any(role.signed != self.book.roles[0].signed for role in self.book.roles):
            own["signed_short" if score.signed_short else "deals_short"] = least
        else:
            own["deals_short"] = max(least - score.signed_short, 0)
        own["unheld"] = sum(outlook.unheld for outlook in outlooks)
        if score.shortfall <= sum(outlook.shortfall for outlook in outlooks) + DUST:
            own["placements"] = sum(outlook.placements for outlook in outlooks)
        return {goal: max(bound, self._bounds.get(goal, bound)) for goal, bound in own.items()}

    def _plan(self) -> SteadyPlan:
        score, bounds = self._score, self._known_bounds()
        proven = proven_goals(score, bounds)
        fewest = sum(
            fewest_placements(role, room, team.left.hours)
            for role, room, team in zip(self.book.roles, self._rooms, self._teams, strict=True)
        )
        if len(proven) >= len(GOALS) - 1:
            fewest = max(fewest, math.ceil(bounds["placements"] - DUST))
        doubt = next((goal for goal in GOALS if goal not in proven), None)
        without_rules = self._least_shortfall if score.shortfall else 0.0
        least = max(without_rules, bounds["signed_short"] + bounds["deals_short"])
        if self._standing.any():
            whole = role_book(self._problem, Shifts.joined([]))
            least = without_rules = least_shortfall(whole, self._run)
            doubt = doubt if score.shortfall + self._standing.sum() <= least + DUST else GOALS[0]
        hurried = self._hurried or self._run.out_of_time
        return SteadyPlan(
            *self._worked(self._teams), doubt, least, without_rules, fewest, self._engine, hurried
        )


def _rounds(effort: float) -> Iterator[float]:
    """The first round, and as many more as the effort pays for."""
    sizes = chain(_ROUNDS, repeat(1.0))
    for size, spent in zip(chain(_ROUNDS, repeat(1.0)), accumulate(sizes), strict=False):
        if size < spent > effort + NOISE:
            return
        yield size
