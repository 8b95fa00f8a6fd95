"""Run the compiled search as two independent chains, on two cores if there are two."""

import numpy as np

from consultplan.assignment.columns import Floats
from consultplan.assignment.packing.flat import FlatProblem
from consultplan.assignment.packing.loops import MOST_RUINED, anneal
from consultplan.assignment.steady.bound import RoleOutlook
from consultplan.assignment.steady.role import HeldHours
from consultplan.assignment.steady.roster import RoleBook, RoleTeam
from consultplan.solver import Run

# Energy is counted in placements. These were set on firm-90, with and without its deals.
_COVERABLE, _OVERLOADED = (0.25, 0.08, 1 / 8), (0.8, 0.1, 1 / 22)
"""The first and last temperature, and the energy of an open hour."""
_SIGNED = 12.0  # how far a signed hour outweighs a deal's, in a firm that staffs both
_STEPS_A_CALL = 4000  # so that the clock and Ctrl-C are seen several times a second
_FEWEST_CALLS = 10  # each at a temperature of its own
_CHAINS = 2


def packed(
    book: RoleBook,
    teams: list[RoleTeam],
    outlooks: list[RoleOutlook],
    scarcity: Floats,
    steps: int,
    rng: np.random.Generator,
    run: Run,
) -> list[HeldHours]:
    """The hours of the better chain. Of `teams`, only duties and `same_team` roles are kept.

    `scarcity` is the LP's price of each person and period, which steers people to their best work.
    """
    signed = np.array([role.signed for role in book.roles])
    hot, cold, open_hour = _OVERLOADED if scarcity.any() else _COVERABLE
    weights = open_hour * np.where(signed & ~signed.all(), _SIGNED, 1.0)
    fewest, chances = [o.placements for o in outlooks], [o.chances for o in outlooks]
    flat = FlatProblem(book, teams, fewest, chances, weights, scarcity)
    heats = np.geomspace(hot, cold, max(steps // _STEPS_A_CALL, _FEWEST_CALLS)).tolist()

    def chain(seeds: list[int]) -> tuple[float, list[HeldHours]]:
        plan = flat.empty_teams()
        space = flat.working_space(plan, MOST_RUINED)
        for call, (heat, seed) in enumerate(zip(heats, seeds, strict=True)):
            run.progress("Forming teams", call / len(heats))
            anneal(flat.roles, plan, *space, steps // len(heats), heat, seed)
            if run.out_of_time or (plan.energy <= flat.roles.fewest).all():
                break
        return plan.energy.sum(), flat.hours_of(plan)

    seeds = rng.integers(2**31, size=(_CHAINS, len(heats))).tolist()
    return min(run.map(chain, seeds), key=lambda outcome: outcome[0])[1]
