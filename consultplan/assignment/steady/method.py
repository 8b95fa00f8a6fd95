"""How a steady plan is made: in rounds, each of which may replace the best plan so far.

A round packs, tidies, and drops placements that are not worth making. If hours are open, an LP
finds the best hours for the teams. On a small firm the solver then gets the whole model, to prove
the plan or beat it. No round depends on `--effort`, which only says how many there are, so more
effort never gives a worse plan.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.columns import DUST
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.packing.chains import packed
from consultplan.assignment.plain.roles import GOALS
from consultplan.assignment.search.move_cap import moved_in_all
from consultplan.assignment.search.rounds import rounds_of
from consultplan.assignment.settings import Settings
from consultplan.assignment.steady.annealing import RosterAnnealing
from consultplan.assignment.steady.book import role_book
from consultplan.assignment.steady.bound import SteadyBounds, cover_bound
from consultplan.assignment.steady.replanning import without_standing_shortfall
from consultplan.assignment.steady.resting import worked_and_resting
from consultplan.assignment.steady.role import HeldHours
from consultplan.assignment.steady.roster import RoleTeam, held_shifts
from consultplan.assignment.steady.scoring import moved_hours, roster_score
from consultplan.assignment.steady.solving import best_hours_for, covering_by_period, solve_whole
from consultplan.assignment.steady.starting import completed, fitted, levelled, pruned
from consultplan.errors import OutOfTime
from consultplan.solver import Run, WorkBudget

_PACKING, _TIDYING = 60, 30
"""Placements made, per role and unit of effort: at most about a second in all on firm-45."""
_MENDINGS, _MENDING = 4, 300  # tries at the roles that pruning opens, and placements made for each
_COMPILED_STEPS = 650  # per role and unit of effort; four times as many gain nothing on firm-90
_COMPILED_FROM = 90  # roles; a smaller firm does as well without waiting for the compiler
_MOST_ROLES = 600  # counted for a budget, or twice as many if compiled; caps a large firm's time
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
        self.book = self._whole = role_book(problem, previous)
        if problem.previous and settings.allow_shortfall:
            self.book = without_standing_shortfall(problem, self.book)
        self._standing = sum(
            a.size - b.size for a, b in zip(self._whole.roles, self.book.roles, strict=True)
        )
        self._teams = fitted(self.book, [role.previous for role in self.book.roles])
        self.stillest = self._worked(self._teams)[0]
        """The plan that keeps all of the previous one that can stand, and adds only duties."""
        if np.isfinite(problem.max_moved_hours):
            spare = max(problem.max_moved_hours - moved_in_all(problem, self.stillest), 0)
            moved = sum(map(moved_hours, self.book.roles, self._teams))
            self.book = replace(self.book, moves_allowed=moved + spare)
        self._score, self._bounds = (
            roster_score(self.book, self._teams),
            SteadyBounds(self.book, run),
        )
        self._engine, self._hurried = "search", False

    def searched(self) -> SteadyPlan:
        """The default method."""
        self._offer(pruned(self.book, completed(self.book, self._teams)))
        for number, effort in enumerate(rounds_of(self._settings.effort)):
            proven = effort > 2 and len(self._bounds.proven(self._score)) == len(GOALS)
            if self._run.out_of_time or proven or not self.book.roles:
                break
            rng = np.random.default_rng([self._settings.seed, number])
            self._offer(self._tidied(self._packed(effort, rng), effort, rng))
            self._rescue()
            self._prove(effort, rng)
        return self._plan()

    def solved(self) -> SteadyPlan:
        """`--method plain`: the solver's plan of the whole model."""
        if self.book.roles:
            found = solve_whole(self.book, self._run, gap=self._settings.gap)
            if found.hours is None:
                raise OutOfTime
            self._bounds.solved, self._engine = found.bounds, found.engine
            self._offer(self._adopted(found.hours))
        return self._plan()

    def _packed(self, effort: float, rng: np.random.Generator) -> list[RoleTeam]:
        """Rounds beyond the usual effort are worth the compiled code in a smaller firm too."""
        book, teams, bounds = self.book, self._teams, self._bounds
        self._run.progress("Forming teams")
        if self._problem.previous or len(teams) < _COMPILED_FROM / max(effort, 1):
            teams = self._annealed(teams, _PACKING * effort, rng, tidying=False)
        elif len(bounds.proven(self._score)) < len(GOALS):
            steps, clock = (
                _COMPILED_STEPS * min(len(teams), 2 * _MOST_ROLES) * effort,
                self._run.share(0.6),
            )
            scarcity = bounds.cover.scarcity if self._score.shortfall else 0 * book.room
            teams = self._adopted(
                packed(book, teams, bounds.outlooks, scarcity, int(steps), rng, clock)
            )
            self._hurried |= clock.out_of_time
        return teams

    def _tidied(
        self, teams: list[RoleTeam], effort: float, rng: np.random.Generator
    ) -> list[RoleTeam]:
        book = self.book
        self._run.progress("Evening out the work")
        teams = self._annealed(levelled(book, teams), _TIDYING * effort, rng, tidying=True)
        teams = self._pruned_and_mended(teams, rng)
        score = roster_score(book, teams)
        if self._bounds.may_cover_more(score) and (
            hours := best_hours_for(book, teams, self._run.share(0.5))
        ):
            shared = self._adopted(hours)
            if roster_score(book, shared).covers_more_than(
                score, book.roles[0].terms.placement_hours
            ):
                return levelled(book, shared)
        return teams

    def _pruned_and_mended(self, teams: list[RoleTeam], rng: np.random.Generator) -> list[RoleTeam]:
        """Dropping a placement may open a few hours, which a different team can often cover."""
        for tries_left in reversed(range(_MENDINGS)):
            before, teams = teams, pruned(self.book, teams)
            opened = sum(a.left.hours < b.left.hours for a, b in zip(before, teams, strict=True))
            if not opened or not tries_left:
                break
            work = min(_MENDING * opened / len(teams), _TIDYING / _MENDINGS)
            teams = self._annealed(teams, work, rng, tidying=True)
        return teams

    def _annealed(
        self, teams: list[RoleTeam], work: float, rng: np.random.Generator, tidying: bool
    ) -> list[RoleTeam]:
        budget = WorkBudget(
            self._run.share(0.7), end=math.ceil(work * np.clip(len(teams), 4, _MOST_ROLES))
        )
        teams = RosterAnnealing(self.book, self._bounds.outlooks, teams, rng, tidying).run(budget)
        self._hurried |= budget.out_of_time
        return teams

    def _rescue(self) -> None:
        """Before an unproven shortfall ends the run, give it to the search by period."""
        if self._is_undecided() and not self._run.out_of_time:
            self._run.progress("Covering what is left")
            plan = self._problem, self._settings, self.book, self._teams
            self._offer(self._adopted(covering_by_period(*plan, self._run.share(0.5))))

    def _prove(self, effort: float, rng: np.random.Generator) -> None:
        limit = _WORTH_A_PROOF if self._is_undecided() else _SMALL * max(effort, 1)
        if self._bounds.options > limit or self._standing > DUST:
            return
        if len(proven := self._bounds.proven(self._score)) < len(GOALS):
            self._run.progress("Proving the plan")
            solver, nodes = self._run.fastest().share(0.5), math.ceil(_NODES * effort)
            found = solve_whole(self.book, solver, nodes, proven=proven)
            self._bounds.solved = found.bounds
            if found.hours is not None:
                teams = self._adopted(found.hours)
                if roster_score(self.book, teams).beats(self._score._replace(blemishes=-np.inf)):
                    self._offer(self._tidied(teams, 1.0, rng), found.engine)

    def _is_undecided(self) -> bool:
        """A shortfall would end the run, and nothing proves it."""
        refused = self._score.shortfall > 0 and not self._settings.allow_shortfall
        return refused and self._bounds.least_shortfall(self._score) < DUST

    def _adopted(self, hours: list[HeldHours]) -> list[RoleTeam]:
        return pruned(self.book, completed(self.book, fitted(self.book, hours)))

    def _offer(self, teams: list[RoleTeam], engine: str | None = None) -> None:
        """Keep the plan if it is the best so far. A little cover is no reason to move people."""
        score, best, cap = (
            roster_score(self.book, teams),
            self._score,
            self._problem.max_moved_hours,
        )
        if not score.beats(best):
            return
        moves = score.moved > best.moved + DUST and score.unheld > best.unheld - DUST
        if moves and not score.covers_more_than(best, self.book.roles[0].terms.placement_hours):
            return
        if np.isinf(cap) or moved_in_all(self._problem, self._worked(teams)[0]) <= cap + DUST:
            self._teams, self._score, self._engine = teams, score, engine or self._engine

    def _worked(self, teams: list[RoleTeam]) -> tuple[Shifts, Shifts]:
        return worked_and_resting(self._problem, held_shifts(self.book, teams))

    def _plan(self) -> SteadyPlan:
        score, bounds = self._score, self._bounds
        doubt = next((goal for goal in GOALS if goal not in bounds.proven(score)), None)
        least, by_lp = (
            bounds.least_shortfall(score),
            bounds.cover.shortfall if score.shortfall else 0.0,
        )
        if self._standing > DUST:
            least = by_lp = cover_bound(self._whole, self._run).shortfall
            doubt = doubt if score.shortfall + self._standing <= least + DUST else GOALS[0]
        fewest, hurried = (
            bounds.least_placements(score, self._teams),
            self._hurried or self._run.out_of_time,
        )
        return SteadyPlan(
            *self._worked(self._teams), doubt, least, by_lp, fewest, self._engine, hurried
        )
