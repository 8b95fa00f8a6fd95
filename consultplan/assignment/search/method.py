"""How one subproblem is planned: the LP, then the search, then a proof where one is affordable."""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.goals import GoalScore, score
from consultplan.assignment.model.layout import shifts_on
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.search.exact import improve_goal, prove, shortfall_floor
from consultplan.assignment.search.lns import NeighbourhoodSearch
from consultplan.assignment.search.plan import PeriodPlan, doubt_about
from consultplan.assignment.search.relaxation import RelaxedPlan, relax
from consultplan.assignment.settings import Settings
from consultplan.solver import Run, work_count

# Sizes are counted in options: a person who could work on a cell.
SMALL_PROBLEM = 3000  # in all periods; the solver is asked to prove the plan
_TINY_PROBLEM = 400  # in all periods; the solver also settles the ties
_NODES_TIMES_SIZE_SQUARED = 8e7  # gives d10100 80 nodes, which bring it within 1% of its optimum
_NODE_SIZES, _TIE_NODES = (100, 1500), 100
"""Sizes are clipped to this range for the node limit; ties get only a short tree."""
_SOLVES = 10_000  # of the search, in all; but each slot gets between these two:
_SOLVES_A_SLOT = (2.0, 60.0)
_STEPS_IN_VAIN = 25  # failed steps in a row that end a search, to save time once it stalls
_TRYING_HARDER = 4  # times the budget, for a shortfall that would end the run
_MOST_HARD_TRIES = 3  # failures after which later periods skip the costly tries


@dataclass
class PeriodMethod:
    """Shares the effort out among subproblems, and remembers which proofs are still worth a try."""

    settings: Settings
    size: int
    solves_a_slot: float
    nodes: int
    proving: bool
    must_cover: bool
    """A shortfall would end the run, and none is proven yet."""
    hard_tries: int = 0
    failed_proofs: int = 0
    last: tuple[Subproblem, Floats, PeriodPlan] | None = None

    @classmethod
    def sized_for(cls, problem: Problem, settings: Settings) -> "PeriodMethod":
        """A method whose budgets fit the problem's size and `--effort`."""
        able = (problem.firm.people.efficiency > 0).sum(axis=0)
        size = int(able[problem.work.skill[problem.work.need > 0]].sum())
        periods = max(len(problem.busy_periods), 1)
        solves = np.clip(_SOLVES / periods / max(len(problem.firm.people), 1), *_SOLVES_A_SLOT)
        nodes = work_count(
            _NODES_TIMES_SIZE_SQUARED / np.clip(size, *_NODE_SIZES) ** 2, settings.effort
        )
        proving = size <= SMALL_PROBLEM * settings.effort
        return cls(
            settings, size, solves * settings.effort, nodes, proving, not settings.allow_shortfall
        )

    @property
    def is_tiny(self) -> bool:
        """The whole problem is so small that the usual effort takes no time."""
        return self.size <= _TINY_PROBLEM

    def search(self, sub: Subproblem, run: Run, harder: float = 1.0) -> NeighbourhoodSearch:
        """A seeded search for the subproblem, with `harder` times the usual budget."""
        rng = np.random.default_rng([self.settings.seed, len(sub.options), int(harder)])
        # A step takes several people at once, so among few people steps soon repeat themselves.
        in_vain = min(len(sub.slots) / 2, _STEPS_IN_VAIN) * harder * self.settings.effort
        return NeighbourhoodSearch(rng, run, self.solves_a_slot * harder, in_vain)

    def plan(
        self, sub: Subproblem, run: Run, share: float, start: Floats | None = None
    ) -> PeriodPlan:
        """Plan the subproblem, and prove what can be proven.

        Only the first LP has to finish; all else keeps to its `share` of the time left.
        """
        if self.last and _repeats(sub, *self.last[:2], start):
            return replace(self.last[2], shifts=shifts_on(sub, self.last[1]))
        relaxed = relax(sub, run)
        run = run.share(share)
        hours = self.search(sub, run).plan(sub, relaxed, start)
        found = _judged(sub, hours, relaxed.bound)
        if found.doubt == "shortfall" and self.must_cover and relaxed.bound.shortfall < DUST:
            hours, found = self._covered_or_refuted(sub, relaxed, hours, run)
        if found.doubt and self._worth_proving(sub, hours, found, relaxed.bound):
            floor = found.least_shortfall
            hours, found = prove(sub, hours, relaxed.bound, self.nodes, run)
            found = replace(found, least_shortfall=max(found.least_shortfall, floor))
            self.proving &= found.doubt is None
            self.failed_proofs += found.doubt not in (None, "cost")
        if self.is_tiny and not _ties_are_settled(sub, hours, relaxed.bound):
            hours = improve_goal("friction", sub, hours, _TIE_NODES, run)[0]
        self.must_cover &= found.least_shortfall < DUST
        self.last = sub, hours, found
        return replace(found, shifts=shifts_on(sub, hours))

    def keep(self, sub: Subproblem, run: Run, share: float) -> PeriodPlan:
        """The previous plan as it stands. A proof may vouch for it, but never changes it."""
        hours, bound = sub.options.previous, relax(sub, run).bound
        found = _judged(sub, hours, bound)
        if found.doubt and self.proving:
            best, proof = prove(sub, hours, bound, self.nodes, run.share(share))
            self.proving = best is hours and proof.doubt is None
            found = replace(
                proof if best is hours else found, least_shortfall=proof.least_shortfall
            )
        elif found.doubt == "shortfall" and self.must_cover:
            found = replace(found, least_shortfall=max(shortfall_floor(sub, run), bound.shortfall))
        self.must_cover &= found.least_shortfall < DUST
        return found

    def _covered_or_refuted(
        self, sub: Subproblem, relaxed: RelaxedPlan, hours: Floats, run: Run
    ) -> tuple[Floats, PeriodPlan]:
        """Before a shortfall is blamed on the rules, either prove it or work to remove it."""
        bound = relaxed.bound
        if len(sub.options) > _TINY_PROBLEM:
            bound = bound._replace(shortfall=max(shortfall_floor(sub, run), bound.shortfall))
            # Whole jobs are knapsacks, which the solver packs far sooner than the search.
            for_solver = self.proving and (sub.cells.places_left == 1).all()
            if bound.shortfall < DUST and self.hard_tries < _MOST_HARD_TRIES and not for_solver:
                hours = self.search(sub, run, _TRYING_HARDER).plan(sub, relaxed, hours)
                self.hard_tries += score(sub, hours).shortfall > DUST
        return hours, replace(_judged(sub, hours, relaxed.bound), least_shortfall=bound.shortfall)

    def _worth_proving(
        self, sub: Subproblem, hours: Floats, found: PeriodPlan, bound: GoalScore
    ) -> bool:
        if found.doubt == "cost":
            gap = score(sub, hours).cost - bound.cost
            return self.proving and gap > self.settings.gap * abs(bound.cost)
        undecided = self.must_cover and found.doubt == "shortfall" and found.least_shortfall < DUST
        if undecided and self.hard_tries < _MOST_HARD_TRIES:
            return len(sub.options) <= SMALL_PROBLEM * self.settings.effort
        small = self.size <= SMALL_PROBLEM * self.settings.effort
        return small and self.failed_proofs < _MOST_HARD_TRIES


def _judged(sub: Subproblem, hours: Floats, bound: GoalScore) -> PeriodPlan:
    """What the LP's bound alone says of a plan."""
    goal = score(sub, hours).lags(bound)
    least_moved = bound.overrun + sub.allowance if bound.overrun > 0 else 0.0
    least_cost = bound.cost if goal in ("cost", "friction") else -np.inf
    return PeriodPlan(
        shifts_on(sub, hours), doubt_about(goal), bound.shortfall, least_moved, least_cost
    )


def _repeats(sub: Subproblem, last: Subproblem, hours: Floats, start: Floats | None) -> bool:
    """The period is just like the last, so the same teams carry on with the same hours."""

    def facts(of: Subproblem) -> tuple[np.ndarray, ...]:
        slots, cells, options = of.slots, of.cells, of.options
        limits = slots.free, slots.projects_left, slots.share, cells.need, cells.places_left
        choices = options.cell, options.seat, options.efficiency, options.cost, options.booked
        places = slots.person, slots.available, options.slot, of.seats.least, cells.urgent
        return *limits, *choices, *places

    if sub.options.previous.any() or last.options.previous.any():
        return False
    same = all(map(np.array_equal, facts(sub), facts(last)))
    if not same or sub.options.newcomer[hours > 0].any():
        return False
    return start is None or not score(sub, start).beats(score(sub, hours))


def _ties_are_settled(sub: Subproblem, hours: Floats, bound: GoalScore) -> bool:
    """Every cell has one person, the most natural, and nobody works further below their grade."""
    least = np.full(len(sub.cells), sub.options.joining.max(initial=0))
    np.minimum.at(least, sub.options.cell, sub.options.joining)
    return score(sub, hours).friction <= bound.friction + least.sum() + DUST
