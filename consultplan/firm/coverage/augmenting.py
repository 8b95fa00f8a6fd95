"""Divide people's time among skills, for thousands of loads in turn, by generalised maximum flow.

The method is Onaga's highest-gain augmenting paths. Moving somebody from one skill to another is
an arc, whose gain is the ratio of their two efficiencies. Label-correcting search prices each
skill by what an hour of it can bring to a skill that is short; hours then move along those paths
from skills that have some to spare. When none can, the shortfall is the least possible, and the
prices are the duals that prove it. Each load starts from the division that met the one before.
"""

from typing import NamedTuple

import numpy as np

from consultplan.solver.compiled import compiled, inlined

PROOFS_KEPT = 16
"""Recent prices, which prove most overbooked loads so without moving anybody."""
_BETTER = 1 + 1e-10
"""Gains that differ by less are equal, so that rounding starts no circle of moves."""


class MoveNetwork(NamedTuple):
    """Who can move between which skills. Arcs are sorted by the skill that they lead to."""

    efficiency: np.ndarray
    """People × skills."""
    arc: np.ndarray
    """[to, from]: the arc, or -1."""
    first_arc: np.ndarray
    origin: np.ndarray
    first_mover: np.ndarray
    movers: np.ndarray
    """Each arc's people, the highest gain first."""

    @classmethod
    def of(cls, efficiency: np.ndarray) -> "MoveNetwork":
        """From people × skills, with 0 for a skill that somebody lacks."""
        skills, able = efficiency.shape[1], efficiency > 0
        both = able[:, :, None] & able[:, None, :] & ~np.eye(skills, dtype=bool)
        person, to, origin = np.nonzero(both)
        pair = to * skills + origin
        order = np.lexsort((efficiency[person, origin] / efficiency[person, to], pair))
        pairs, first = np.unique(pair[order], return_index=True)
        arc = np.full((skills, skills), -1)
        arc.flat[pairs] = np.arange(pairs.size)
        first_arc = np.searchsorted(pairs, np.arange(skills + 1) * skills)
        parts = arc, first_arc, pairs % skills, np.r_[first, pair.size], person[order]
        return cls(np.ascontiguousarray(efficiency), *(part.astype(np.int64) for part in parts))


class _Division(NamedTuple):
    time: np.ndarray
    """People × skills: the hours spent."""
    supply: np.ndarray
    mover: np.ndarray
    """[arc]: the best of its people who have hours to move, or -1."""
    gain: np.ndarray
    price: np.ndarray
    onward: np.ndarray
    """[skill]: the next skill on its best path to a shortage, or -1."""
    carrier: np.ndarray
    """[skill]: who moves there."""
    queue: np.ndarray
    queued: np.ndarray


def divide(
    network: MoveNetwork, hours: np.ndarray, needs: np.ndarray, tolerance: float, least: bool
) -> tuple[np.ndarray, np.ndarray]:
    """For `needs` (loads × skills), the hours that each skill lacks, and their prices.

    With `least` the shortfall is the least possible. Without, it only tells whether that passes
    `tolerance`, which is quicker.
    """
    efficiency, arcs = network.efficiency, network.origin.size
    time, skills = np.zeros(efficiency.shape), efficiency.shape[1]
    time[np.arange(len(time)), efficiency.argmax(axis=1)] = hours
    by_arc = np.empty(arcs, dtype=np.int64), np.empty(arcs)
    paths = np.zeros((4, skills), dtype=np.int64)
    division = _Division(time, (time * efficiency).sum(axis=0), *by_arc, np.zeros(skills), *paths)
    lacking, prices = np.zeros(needs.shape), np.zeros(needs.shape)
    proofs = np.zeros((0 if least else PROOFS_KEPT, skills + 1))
    _divide_each(network, division, np.ascontiguousarray(needs), tolerance, proofs, lacking, prices)
    return lacking, prices


@compiled
def _divide_each(
    network: MoveNetwork,
    division: _Division,
    needs: np.ndarray,
    tolerance: float,
    proofs: np.ndarray,
    lacking: np.ndarray,
    prices: np.ndarray,
) -> None:
    """A row of `proofs` is a list of prices, and then what everyone's time is worth at them."""
    skills, found, tiny = needs.shape[1], 0, tolerance / 100
    for to in range(skills):
        for arc in range(network.first_arc[to], network.first_arc[to + 1]):
            _choose_mover(network, division, arc, to)
    for load in range(len(needs)):
        beyond = 0.0
        for proof in range(min(found, len(proofs))):
            beyond = -proofs[proof, skills]
            for skill in range(skills):
                beyond += proofs[proof, skill] * needs[load, skill]
            if beyond > tolerance:
                break
        if beyond > tolerance:
            lacking[load, 0] = beyond
            continue
        if not _meet(network, division, needs[load], tiny):
            continue
        worth = 0.0
        for skill in range(skills):
            lacking[load, skill] = max(needs[load, skill] - division.supply[skill], 0.0)
            prices[load, skill] = division.price[skill]
            worth += division.price[skill] * division.supply[skill]
        if len(proofs):
            for skill in range(skills):
                proofs[found % len(proofs), skill] = division.price[skill]
            proofs[found % len(proofs), skills] = worth
            found += 1


@inlined
def _meet(network: MoveNetwork, division: _Division, need: np.ndarray, tiny: float) -> bool:
    """Move people until no move lessens the shortfall, and say whether any is left."""
    while _price_skills(network, division, need, tiny):
        moved = False
        for skill in range(need.size):
            spare = division.supply[skill] - need[skill]
            if division.price[skill] > 0 and spare > tiny:
                moved |= _augment(network, division, need, skill, spare)
        # With nothing spare, a skill may still give up an hour that brings another more than one.
        dearest = 0
        for skill in range(need.size):
            if division.price[skill] > division.price[dearest]:
                dearest = skill
        if not moved and (
            division.price[dearest] <= _BETTER
            or not _augment(network, division, need, dearest, np.inf)
        ):
            return True
    return False


@inlined
def _price_skills(network: MoveNetwork, division: _Division, need: np.ndarray, tiny: float) -> bool:
    """Bellman-Ford with a queue, backwards from the skills that are short, if there are any."""
    price, queue, queued, skills = division.price, division.queue, division.queued, need.size
    head = waiting = 0
    for skill in range(skills):
        price[skill], division.onward[skill], queued[skill] = 0.0, -1, 0
        if need[skill] - division.supply[skill] > tiny:
            price[skill], queue[waiting], queued[skill] = 1.0, skill, 1
            waiting += 1
    short = waiting > 0
    for _ in range(skills * skills):
        if not waiting:
            break
        to = queue[head]
        head, waiting, queued[to] = head + 1 if head + 1 < skills else 0, waiting - 1, 0
        for arc in range(network.first_arc[to], network.first_arc[to + 1]):
            origin, offered = network.origin[arc], price[to] * division.gain[arc]
            if offered > price[origin] * _BETTER:
                price[origin], division.onward[origin] = offered, to
                division.carrier[origin] = division.mover[arc]
                if not queued[origin]:
                    end = head + waiting
                    queue[end if end < skills else end - skills], queued[origin] = origin, 1
                    waiting += 1
    return short


@inlined
def _augment(
    network: MoveNetwork, division: _Division, need: np.ndarray, source: int, spare: float
) -> bool:
    """Send as much as fits along the source's path. Its value is the same at every step."""
    efficiency, time, price = network.efficiency, division.time, division.price
    value, at, steps = spare * price[source], source, 0
    while division.onward[at] >= 0 and steps < need.size:
        person = division.carrier[at]
        value = min(value, time[person, at] * efficiency[person, at] * price[at])
        at, steps = division.onward[at], steps + 1
    value, at = min(value, need[at] - division.supply[at]), source
    if value <= 0:
        return False
    for _ in range(steps):
        person, to = division.carrier[at], division.onward[at]
        hours = value / (price[at] * efficiency[person, at])
        hours = hours if hours * _BETTER < time[person, at] else time[person, at]
        _spend(network, division, person, at, -hours)
        _spend(network, division, person, to, hours)
        at = to
    return True


@inlined
def _spend(
    network: MoveNetwork, division: _Division, person: int, skill: int, hours: float
) -> None:
    before = division.time[person, skill]
    division.time[person, skill] += hours
    division.supply[skill] += hours * network.efficiency[person, skill]
    if before == 0 or division.time[person, skill] == 0:
        for to in range(division.supply.size):
            if to != skill and network.efficiency[person, to] > 0:
                _choose_mover(network, division, network.arc[to, skill], to)


@inlined
def _choose_mover(network: MoveNetwork, division: _Division, arc: int, to: int) -> None:
    origin = network.origin[arc]
    division.mover[arc], division.gain[arc] = -1, 0.0
    for place in range(network.first_mover[arc], network.first_mover[arc + 1]):
        person = network.movers[place]
        if division.time[person, origin] > 0:
            division.mover[arc] = person
            division.gain[arc] = network.efficiency[person, to] / network.efficiency[person, origin]
            break
