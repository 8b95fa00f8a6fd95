"""The neighbourhoods of the search: which people to plan afresh together.

Related removal: draw a cell that is uncovered or costly, then free a few people who work on it,
could serve it, or could relieve someone who can.
"""

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Bools, Floats, rank_within
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.assignment.search.relaxation import RelaxedPlan

_OTHER_SHORT_CELLS = 6  # opened too, so that hours which a step frees can be put to use
# How likely a person is to be drawn, beside 1 for someone who has the troubled cell's skill.
_ANYONE, _RELATED, _INVOLVED, _INVITED = 0.03, 0.4, 20.0, 1e6


def districts(sub: Subproblem, hours: Floats, size: int, rng: np.random.Generator) -> list[Bools]:
    """Split the slots into groups of about `size` that mostly share their projects."""
    options = sub.options
    main = (rank_within(options.slot, hours) == 0) & (hours > NOISE)
    # Cells are in order of project. People without work are dealt out at random.
    home = rng.uniform(0, len(sub.cells), len(sub.slots))
    home[options.slot[main]] = options.cell[main]
    count = -(-len(sub.slots) // size)
    district = np.argsort(np.argsort(home, kind="stable")) * count // len(sub.slots)
    return [district == number for number in range(count)]


def neighbourhood(
    sub: Subproblem,
    relaxed: RelaxedPlan,
    hours: Floats,
    goal: str,
    size: int,
    rng: np.random.Generator,
    invited: int = -1,
) -> Bools:
    """The options of some people who could mend one troubled cell between them."""
    options, able = sub.options, sub.ceiling > 0
    # Those whose load differs from the LP's lie on the chains of swaps that lead to its optimum.
    straying = np.abs(sub.by_slot(hours - relaxed.hours)) > DUST
    trouble = _trouble(sub, hours, straying, goal) + NOISE
    focus = _draw(trouble * (sub.by_cell(able) > 0), 1, rng)
    weight = _helpfulness(sub, hours, focus[options.cell] & able, straying, rng)
    theirs = _draw(weight + _INVITED * (sub.slots.person == invited), size, rng)[options.slot]
    short = (sub.uncovered(hours) > DUST) * sub.by_cell(theirs)
    cells = sub.by_cell(theirs * (hours + options.previous)) > NOISE
    cells |= focus | _draw(short, _OTHER_SHORT_CELLS, rng)
    return theirs & cells[options.cell]


def _trouble(sub: Subproblem, hours: Floats, straying: Bools, goal: str) -> Floats:
    """How much each cell is to blame for the goal that lags."""
    options, used = sub.options, hours > NOISE
    if goal == "signed_short":
        return sub.uncovered(hours) * sub.cells.urgent
    if goal == "shortfall":
        return sub.uncovered(hours)
    if goal in ("overrun", "moved"):
        return sub.by_cell(sub.moved(hours))
    if goal == "cost":
        paid = options.newcomer * bool(sub.handover_cost)
        return sub.by_cell(used * (0.05 + straying[options.slot] + paid))
    return np.maximum(sub.by_cell(used * options.joining) - 0.9, 0)


def _helpfulness(
    sub: Subproblem, hours: Floats, here: Bools, straying: Bools, rng: np.random.Generator
) -> Floats:
    """[slot]: `here` marks the options on the troubled cell."""
    options, slots = sub.options, sub.slots
    qualified = sub.by_slot(here) > 0
    helper = _draw(qualified.astype(float), 1, rng)
    helpers_cells = sub.by_cell(helper[options.slot]) > 0
    related = sub.by_slot(helpers_cells[options.cell]) > 0
    has_room = slots.free > sub.by_slot(hours) + DUST
    continuing = options.newcomer[here].any() & ~options.newcomer
    involved = sub.by_slot(here & ((hours > NOISE) | (options.previous > 0) | continuing)) > 0
    weight = (_ANYONE + qualified + _RELATED * related) * (1 + has_room + 2 * straying)
    return (weight + _INVOLVED * involved) * np.isin(slots.period, slots.period[helper])


def _draw(weight: Floats, count: int, rng: np.random.Generator) -> Bools:
    """Up to `count` items, each as likely as its weight."""
    keys = weight / rng.exponential(size=weight.size)
    drawn = np.zeros(weight.size, dtype=bool)
    drawn[np.argsort(-keys, kind="stable")[:count]] = True
    return drawn & (weight > 0)
