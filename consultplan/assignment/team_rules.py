"""The team rules in a model: as binaries, or as the little that an LP can say of them."""

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, Ints
from consultplan.assignment.formulation import Formulation

# An efficiency such as 1/7 is written to a few decimals; that must not make a job too long.
_ROUNDING = 1e-5


def limit_fractionally(form: Formulation) -> None:
    """Count an option as used in proportion to its hours, which every valid plan satisfies."""
    board, model = form.board, form.model
    options, seats = board.options, board.seats
    if np.isfinite(board.cells.places_left).any():
        rows = model.rows("team_size", len(board.cells), "<=", board.cells.places_left)
        model.add(rows[options.cell], form.hours, ~options.booked * _inverse(board.ceiling))
    if np.isfinite(board.slots.projects_left).any():
        most = np.minimum(board.by_seat(board.ceiling), board.slots.free[seats.slot])
        rows = model.rows("projects", len(board.slots), "<=", board.slots.projects_left)
        model.add(rows[options.slot], form.hours, (~seats.booked * _inverse(most))[options.seat])


class Switches:
    """A binary for each option and seat that a rule or a charge has to count."""

    def __init__(self, form: Formulation, count_options: bool = False) -> None:
        self._form, board = form, form.board
        self._seated = self._member = np.empty(0, dtype=np.int64)
        if count_options or board.handover_cost or np.isfinite(board.cells.places_left).any():
            self._member = self._switch("member", np.arange(len(board.options)), board.ceiling)
            self._max_people_per_demand()
            form.charge(
                "cost", self._member, np.where(board.options.newcomer, board.handover_cost, 0.0)
            )
            form.charge("friction", self._member, board.options.joining)
        if np.isfinite(board.slots.projects_left).any() or board.seats.least.any():
            most = np.minimum(board.by_seat(board.ceiling), board.slots.free[board.seats.slot])
            self._seated = self._switch("on_project", board.options.seat, most)
            self._min_booking()
            self._max_projects_per_person()

    def values_of(self, hours: Floats) -> Floats:
        values = self._form.values_of(hours)
        if self._member.size:
            values[self._member] = hours > NOISE
        if self._seated.size:
            values[self._seated] = self._form.board.by_seat(hours) > NOISE
        return values

    def hours_in(self, values: Floats) -> Floats:
        """A solver's hours, without those that leak past a switch that is all but off."""
        hours = values[self._form.hours]
        if self._member.size:
            hours = hours * values[self._member]
        if self._seated.size:
            hours = hours * values[self._seated][self._form.board.options.seat]
        return hours

    def cover_everything(self) -> None:
        """With no shortfall, a cell with one place goes whole to one person.

        Saying so turns capacity into knapsacks, for which solvers have strong cuts.
        """
        form = self._form
        board, model, options = form.board, form.model, form.board.options
        sole = (board.cells.places_left == 1) & (board.by_cell(options.booked) == 0)
        sole &= board.cells.need > NOISE
        model.high[form.short] = np.where(sole, _ROUNDING * board.cells.need, 0.0)
        if not sole.any():
            return
        whole = np.flatnonzero(sole[options.cell])
        length = (1 - _ROUNDING) * (board.cells.need[options.cell] / options.efficiency)[whole]
        member = self._member[whole]
        takers = model.rows("one_taker", len(board.cells), ">=", sole)
        model.add(takers[options.cell[whole]], member)
        knapsacks = model.rows("whole_jobs", len(board.slots), "<=", board.slots.free)
        model.add(knapsacks[options.slot[whole]], member, length)

    def _switch(self, name: str, group: Ints, most: Floats) -> Ints:
        model = self._form.model
        switch = model.variables(name, most.size, high=most > 0, integer=True)
        rows = model.rows(f"needs_{name}", most.size, "<=", 0.0)
        model.add(rows[group], self._form.hours)
        model.add(rows, switch, -most)
        return switch

    def _min_booking(self) -> None:
        board, model = self._form.board, self._form.model
        if board.seats.least.any():
            rows = model.rows("min_booking", len(board.seats), ">=", 0.0)
            model.add(rows[board.options.seat], self._form.hours)
            model.add(rows, self._seated, -board.seats.least)

    def _max_projects_per_person(self) -> None:
        board, model = self._form.board, self._form.model
        if np.isfinite(left := board.slots.projects_left).any():
            rows = model.rows("max_projects_per_person", left.size, "<=", left)
            model.add(rows[board.seats.slot], self._seated, ~board.seats.booked)

    def _max_people_per_demand(self) -> None:
        board, model = self._form.board, self._form.model
        if np.isfinite(left := board.cells.places_left).any():
            rows = model.rows("max_people_per_demand", left.size, "<=", left)
            model.add(rows[board.options.cell], self._member, ~board.options.booked)


def _inverse(values: Floats) -> Floats:
    return np.divide(1.0, values, out=np.zeros(values.size), where=values > NOISE)
