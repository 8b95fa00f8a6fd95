"""Whom to plan afresh together."""

import numpy as np

from consultplan.assignment.board import Board
from consultplan.assignment.columns import DUST, NOISE, Bools, Floats, rank_within
from consultplan.assignment.relaxation import Relaxation

_OTHER_SHORT_CELLS = 6
# How likely a person is to be drawn, beside 1 for someone who has the troubled cell's skill.
_ANYONE, _RELATED, _INVOLVED, _INVITED = 0.03, 0.4, 20.0, 1e6


def districts(board: Board, hours: Floats, size: int, rng: np.random.Generator) -> list[Bools]:
    """Split the slots into groups of about `size` that mostly share their projects."""
    options = board.options
    main = (rank_within(options.slot, hours) == 0) & (hours > NOISE)
    # Cells are in order of project. People without work are dealt out at random.
    home = rng.uniform(0, len(board.cells), len(board.slots))
    home[options.slot[main]] = options.cell[main]
    count = -(-len(board.slots) // size)
    district = np.argsort(np.argsort(home, kind="stable")) * count // len(board.slots)
    return [district == number for number in range(count)]


def circle(
    board: Board,
    relaxed: Relaxation,
    hours: Floats,
    goal: str,
    size: int,
    rng: np.random.Generator,
    invited: int = -1,
) -> Bools:
    """The options of some people who could mend one troubled cell between them."""
    options, able = board.options, board.ceiling > 0
    # Those whose load differs from the LP's lie on the chains of swaps that lead to its optimum.
    straying = np.abs(board.by_slot(hours - relaxed.hours)) > DUST
    trouble = _trouble(board, hours, straying, goal) + NOISE
    focus = _draw(trouble * (board.by_cell(able) > 0), 1, rng)
    weight = _helpfulness(board, hours, focus[options.cell] & able, straying, rng)
    theirs = _draw(weight + _INVITED * (board.slots.person == invited), size, rng)[options.slot]
    short = (board.uncovered(hours) > DUST) * board.by_cell(theirs)
    cells = board.by_cell(theirs * (hours + options.previous)) > NOISE
    cells |= focus | _draw(short, _OTHER_SHORT_CELLS, rng)
    return theirs & cells[options.cell]


def _trouble(board: Board, hours: Floats, straying: Bools, goal: str) -> Floats:
    """How much each cell is to blame for the goal that lags."""
    options, used = board.options, hours > NOISE
    if goal == "shortfall":
        return board.uncovered(hours)
    if goal in ("overrun", "moved"):
        return board.by_cell(board.moved(hours))
    if goal == "cost":
        paid = options.newcomer * bool(board.handover_cost)
        return board.by_cell(used * (0.05 + straying[options.slot] + paid))
    return np.maximum(board.by_cell(used * options.joining) - 0.9, 0)


def _helpfulness(
    board: Board, hours: Floats, here: Bools, straying: Bools, rng: np.random.Generator
) -> Floats:
    """[slot]: `here` marks the options on the troubled cell."""
    options, slots = board.options, board.slots
    qualified = board.by_slot(here) > 0
    helper = _draw(qualified.astype(float), 1, rng)
    helpers_cells = board.by_cell(helper[options.slot]) > 0
    related = board.by_slot(helpers_cells[options.cell]) > 0
    has_room = slots.free > board.by_slot(hours) + DUST
    continuing = options.newcomer[here].any() & ~options.newcomer
    involved = board.by_slot(here & ((hours > NOISE) | (options.previous > 0) | continuing)) > 0
    weight = (_ANYONE + qualified + _RELATED * related) * (1 + has_room + 2 * straying)
    return (weight + _INVOLVED * involved) * np.isin(slots.period, slots.period[helper])


def _draw(weight: Floats, count: int, rng: np.random.Generator) -> Bools:
    """Up to `count` items, each as likely as its weight."""
    keys = weight / rng.exponential(size=weight.size)
    drawn = np.zeros(weight.size, dtype=bool)
    drawn[np.argsort(-keys, kind="stable")[:count]] = True
    return drawn & (weight > 0)
