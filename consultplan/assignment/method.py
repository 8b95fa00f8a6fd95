"""How one board is planned: the LP, then the search, then a proof where one is affordable."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.board import Board
from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.exact import best_in, prove, shortfall_floor
from consultplan.assignment.goals import Score, score
from consultplan.assignment.layout import shifts_on
from consultplan.assignment.plan import Stretch
from consultplan.assignment.problem import Problem
from consultplan.assignment.relaxation import Relaxation, relax
from consultplan.assignment.search import Search
from consultplan.assignment.settings import Settings
from consultplan.solver import Run

# Sizes are counted in options: a person who could work on a cell.
SMALL_PROBLEM = 3000  # in all periods; the solver is asked to prove the plan
_TINY_PROBLEM = 400  # in all periods; the solver also settles the ties
_NODES_TIMES_SIZE = 800_000  # a node of the solver's tree takes time in proportion to the size
_NODE_SIZES, _TIE_NODES = (100, 3000), 100
_SOLVES = 10_000  # of the search, in all; but each slot gets between these two:
_SOLVES_A_SLOT = (2.0, 60.0)
_STEPS_IN_VAIN = 25
_TRYING_HARDER = 4
_MOST_HARD_TRIES = 3


@dataclass
class Method:
    """Shares the effort out among boards, and remembers which proofs are still worth a try."""

    settings: Settings
    size: int
    solves_a_slot: float
    nodes: int
    proving: bool
    must_cover: bool
    """A shortfall would end the run, and none is proven yet."""
    hard_tries: int = 0
    failed_proofs: int = 0
    last: tuple[Board, Floats, Stretch] | None = None

    @classmethod
    def sized_for(cls, problem: Problem, settings: Settings) -> "Method":
        able = (problem.firm.people.efficiency > 0).sum(axis=0)
        size = int(able[problem.work.skill[problem.work.need > 0]].sum())
        periods = max(int(problem.need.any(axis=0).sum()), 1)
        solves = np.clip(_SOLVES / periods / max(len(problem.firm.people), 1), *_SOLVES_A_SLOT)
        nodes = int(_NODES_TIMES_SIZE / np.clip(size, *_NODE_SIZES) * settings.effort)
        proving = size <= SMALL_PROBLEM * settings.effort
        return cls(
            settings, size, solves * settings.effort, nodes, proving, not settings.allow_shortfall
        )

    def search(self, board: Board, run: Run, harder: float = 1.0) -> Search:
        rng = np.random.default_rng([self.settings.seed, len(board.options), int(harder)])
        # A step takes several people at once, so on a small board steps soon repeat themselves.
        in_vain = min(len(board.slots) / 2, _STEPS_IN_VAIN) * harder * self.settings.effort
        return Search(rng, run, self.solves_a_slot * harder, in_vain)

    def plan(self, board: Board, run: Run, share: float, start: Floats | None = None) -> Stretch:
        """Only the first LP has to finish; all else keeps to its `share` of the time left."""
        if self.last and start is None and _repeats(board, *self.last[:2]):
            return replace(self.last[2], shifts=shifts_on(board, self.last[1]))
        relaxed = relax(board, run)
        run = run.share(share)
        hours = self.search(board, run).plan(board, relaxed, start)
        stretch = _judged(board, hours, relaxed.bound)
        if stretch.doubt == "shortfall" and self.must_cover and relaxed.bound.shortfall < DUST:
            hours, stretch = self._covered_or_refuted(board, relaxed, hours, run)
        if stretch.doubt and self._worth_proving(board, hours, stretch, relaxed.bound):
            floor = stretch.least_shortfall
            hours, stretch = prove(board, hours, relaxed.bound, self.nodes, run)
            stretch = replace(stretch, least_shortfall=max(stretch.least_shortfall, floor))
            self.proving &= stretch.doubt is None
            self.failed_proofs += stretch.doubt not in (None, "cost")
        if self.size <= _TINY_PROBLEM and not _ties_are_settled(board, hours, relaxed.bound):
            hours = best_in("friction", board, hours, _TIE_NODES, run)[0]
        self.must_cover &= stretch.least_shortfall < DUST
        self.last = board, hours, stretch
        return replace(stretch, shifts=shifts_on(board, hours))

    def keep(self, board: Board, run: Run, share: float) -> Stretch:
        """The previous plan as it stands. A proof may vouch for it, but never changes it."""
        hours, bound = board.options.previous, relax(board, run).bound
        stretch = _judged(board, hours, bound)
        if stretch.doubt and self.proving:
            best, proof = prove(board, hours, bound, self.nodes, run.share(share))
            self.proving = best is hours and proof.doubt is None
            stretch = replace(
                proof if best is hours else stretch, least_shortfall=proof.least_shortfall
            )
        elif stretch.doubt == "shortfall" and self.must_cover:
            stretch = replace(
                stretch, least_shortfall=max(shortfall_floor(board, run), bound.shortfall)
            )
        self.must_cover &= stretch.least_shortfall < DUST
        return stretch

    def _covered_or_refuted(
        self, board: Board, relaxed: Relaxation, hours: Floats, run: Run
    ) -> tuple[Floats, Stretch]:
        """Before a shortfall is blamed on the rules, either prove it or work to remove it."""
        bound = relaxed.bound
        if len(board.options) > _TINY_PROBLEM:
            bound = bound._replace(shortfall=max(shortfall_floor(board, run), bound.shortfall))
            if bound.shortfall < DUST and self.hard_tries < _MOST_HARD_TRIES:
                hours = self.search(board, run, _TRYING_HARDER).plan(board, relaxed, hours)
                self.hard_tries += score(board, hours).shortfall > DUST
        return hours, replace(_judged(board, hours, relaxed.bound), least_shortfall=bound.shortfall)

    def _worth_proving(self, board: Board, hours: Floats, stretch: Stretch, bound: Score) -> bool:
        if stretch.doubt == "cost":
            gap = score(board, hours).cost - bound.cost
            return self.proving and gap > self.settings.gap * abs(bound.cost)
        undecided = (
            self.must_cover and stretch.doubt == "shortfall" and stretch.least_shortfall < DUST
        )
        if undecided and self.hard_tries < _MOST_HARD_TRIES:
            return len(board.options) <= SMALL_PROBLEM * self.settings.effort
        small = self.size <= SMALL_PROBLEM * self.settings.effort
        return small and self.failed_proofs < _MOST_HARD_TRIES


def _judged(board: Board, hours: Floats, bound: Score) -> Stretch:
    """What the LP's bound alone says of a plan."""
    goal = score(board, hours).lags(bound)
    least_moved = bound.overrun + board.allowance if bound.overrun > 0 else 0.0
    doubt = None if goal == "friction" else goal
    return Stretch(shifts_on(board, hours), doubt, bound.shortfall, least_moved)


def _repeats(board: Board, last: Board, hours: Floats) -> bool:
    """The period is just like the last, so the same teams carry on with the same hours."""

    def facts(of: Board) -> tuple[np.ndarray, ...]:
        slots, cells, options = of.slots, of.cells, of.options
        limits = slots.free, slots.projects_left, slots.share, cells.need, cells.places_left
        choices = options.cell, options.seat, options.efficiency, options.cost, options.booked
        return *limits, *choices, slots.person, slots.available, options.slot, of.seats.least

    if board.options.previous.any() or last.options.previous.any():
        return False
    same = all(map(np.array_equal, facts(board), facts(last)))
    return same and not board.options.newcomer[hours > 0].any()


def _ties_are_settled(board: Board, hours: Floats, bound: Score) -> bool:
    """Every cell has one person, the most natural, and nobody works further below their grade."""
    least = np.full(len(board.cells), board.options.joining.max(initial=0))
    np.minimum.at(least, board.options.cell, board.options.joining)
    return score(board, hours).friction <= bound.friction + least.sum() + DUST
