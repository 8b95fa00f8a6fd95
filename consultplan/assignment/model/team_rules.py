"""The team rules in a model: as binaries, or as the little that an LP can say of them."""

import numpy as np

from consultplan.assignment.columns import NOISE, Bools, Floats, Ints
from consultplan.assignment.model.formulation import HoursModel

# An efficiency such as 1/7 is written to a few decimals; that must not make a job too long.
_ROUNDING = 1e-5


def limit_fractionally(form: HoursModel) -> None:
    """Count an option as used in proportion to its hours, which every valid plan satisfies."""
    sub, model = form.sub, form.model
    options, seats = sub.options, sub.seats
    if np.isfinite(sub.cells.places_left).any():
        rows = model.rows("team_size", len(sub.cells), "<=", sub.cells.places_left)
        model.add(rows[options.cell], form.hours, ~options.booked * _inverse(sub.ceiling))
    if np.isfinite(sub.slots.projects_left).any():
        most = np.minimum(sub.by_seat(sub.ceiling), sub.slots.free[seats.slot])
        rows = model.rows("projects", len(sub.slots), "<=", sub.slots.projects_left)
        model.add(rows[options.slot], form.hours, (~seats.booked * _inverse(most))[options.seat])


class TeamBinaries:
    """A binary for each option and seat that a rule or a charge has to count."""

    def __init__(self, form: HoursModel, count_options: bool = False) -> None:
        self._form, sub, options, seats = form, form.sub, form.sub.options, form.sub.seats
        self._seated = self._member = np.empty(0, dtype=np.int64)
        if count_options or sub.handover_cost or np.isfinite(sub.cells.places_left).any():
            self._member = self._switch("member", np.arange(len(sub.options)), sub.ceiling)
            left = sub.cells.places_left
            self._limit("max_people_per_demand", left, options.cell, self._member, options.booked)
            form.charge("cost", self._member, np.where(options.newcomer, sub.handover_cost, 0.0))
            form.charge("friction", self._member, sub.options.joining)
        if np.isfinite(sub.slots.projects_left).any() or sub.seats.least.any():
            most = np.minimum(sub.by_seat(sub.ceiling), sub.slots.free[sub.seats.slot])
            self._seated = self._switch("on_project", sub.options.seat, most)
            self._min_booking()
            left = sub.slots.projects_left
            self._limit("max_projects_per_person", left, seats.slot, self._seated, seats.booked)

    def values_of(self, hours: Floats) -> Floats:
        """The plan as a point of the model, binaries included, for a solver to start from."""
        values = self._form.values_of(hours)
        if self._member.size:
            values[self._member] = hours > NOISE
        if self._seated.size:
            values[self._seated] = self._form.sub.by_seat(hours) > NOISE
        return values

    def hours_in(self, values: Floats) -> Floats:
        """A solver's hours, without those that leak past a switch that is all but off."""
        hours = values[self._form.hours]
        if self._member.size:
            hours = hours * values[self._member]
        if self._seated.size:
            hours = hours * values[self._seated][self._form.sub.options.seat]
        return hours

    def cover_everything(self) -> None:
        """With no shortfall, a cell with one place goes whole to one person.

        Saying so turns capacity into knapsacks, for which solvers have strong cuts.
        """
        form = self._form
        sub, model, options = form.sub, form.model, form.sub.options
        sole = (sub.cells.places_left == 1) & (sub.by_cell(options.booked) == 0)
        sole &= sub.cells.need > NOISE
        model.high[form.short] = np.where(sole, _ROUNDING * sub.cells.need, 0.0)
        if not sole.any():
            return
        whole = np.flatnonzero(sole[options.cell])
        length, most = (
            (sub.cells.need[options.cell] / options.efficiency)[whole],
            sub.ceiling[whole],
        )
        length = np.where((1 - _ROUNDING) * length <= most, np.minimum(length, most), length)
        member = self._member[whole]
        takers = model.rows("one_taker", len(sub.cells), "==", sole)
        model.add(takers[options.cell[whole]], member)
        tied = model.rows("whole_or_nothing", whole.size, "==", 0.0)
        model.add(tied, form.hours[whole])
        model.add(tied, member, -length)
        model.row_high[form.capacity] += _ROUNDING * sub.by_slot(
            np.isin(np.arange(len(options)), whole) * sub.ceiling
        ).clip(0, sub.slots.free)

    def _switch(self, name: str, group: Ints, most: Floats) -> Ints:
        model = self._form.model
        switch = model.variables(name, most.size, high=most > 0, integer=True)
        rows = model.rows(f"needs_{name}", most.size, "<=", 0.0)
        model.add(rows[group], self._form.hours)
        model.add(rows, switch, -most)
        return switch

    def _min_booking(self) -> None:
        sub, model = self._form.sub, self._form.model
        if sub.seats.least.any():
            rows = model.rows("min_booking", len(sub.seats), ">=", 0.0)
            model.add(rows[sub.options.seat], self._form.hours)
            model.add(rows, self._seated, -sub.seats.least)

    def _limit(self, rule: str, left: Floats, group: Ints, switches: Ints, booked: Bools) -> None:
        """At most `left` switches of each group may be on, beyond those that are `booked`."""
        if np.isfinite(left).any():
            rows = self._form.model.rows(rule, left.size, "<=", left)
            self._form.model.add(rows[group], switches, ~booked)


def _inverse(values: Floats) -> Floats:
    return np.divide(1.0, values, out=np.zeros(values.size), where=values > NOISE)
