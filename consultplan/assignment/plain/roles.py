"""The textbook model of `steady`: a fixed charge for each person in each role.

An *option* is a person in a role in a period. With x its hours beyond those that are fixed, e the
person's efficiency and y whether they are placed in the role at all:

    demand      Σ e·x + short = need + the hours that flexible totals put in the period
    totals      Σ of those hours + short = the total
    capacity    Σ x / reach ≤ room, for each person and period
    placement   x ≤ most · y

Team rules add a binary for each option and for each person on a project. The goals of `RosterScore`
are minimised in turn, and each is then held.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.assignment.columns import DUST, NOISE, Bools, Columns, Floats, Ints, total
from consultplan.assignment.steady.bound import least_work
from consultplan.assignment.steady.role import HeldHours, Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster
from consultplan.assignment.steady.scoring import RESTING, move_weight, role_score
from consultplan.solver import Model

GOALS = ("signed_short", "deals_short", "unheld", "moved", "placements")
_LEVEL = 2.0  # in the last goal, an hour's change from one period to the next, beside `Role.charge`
_RANK_WEIGHT = 100.0  # in the written model, how far each goal outweighs the next


@dataclass(frozen=True)
class _Options(Columns):
    """Sorted by role, person and period."""

    role: Ints
    member: Ints
    person: Ints
    project: Ints
    period: Ints
    cell: Ints
    speed: Floats
    reach: Floats
    least: Floats
    most: Floats
    fixed: Floats
    previous: Floats
    charge: Floats
    pace: Floats


class RolesModel:
    """With `teams`, only the hours of those teams are chosen, which makes it an LP."""

    def __init__(self, book: RoleBook, teams: list[RoleTeam] | None = None) -> None:
        self.model, self._book, self._terms = (
            Model("assign_staff_steady"),
            book,
            book.roles[0].terms,
        )
        self._whole, self._starts = teams is None, [RoleTeam.fixed(role) for role in book.roles]
        empty = Roster(book)
        parts = [
            _options_of(number, role, empty.room_for(role), teams[number] if teams else None)
            for number, role in enumerate(book.roles)
        ]
        self._options = o = _Options(*map(np.concatenate, zip(*parts, strict=True)))
        self._goals: dict[str, list[tuple[Ints, Floats | float]]] = {
            g: [] for g in (*GOALS, "ties")
        }
        self.constants = dict.fromkeys(GOALS, 0.0)
        """What each goal amounts to when every variable is 0."""
        in_steps = self._whole and self._terms.step > DUST
        self._unit = self._terms.step if in_steps else 1.0
        low, high = o.least * (not self._whole) * (o.fixed == 0), o.most
        self._x = self.model.variables("hours", len(o), low, high / self._unit, integer=in_steps)
        self.placed = np.empty(0, dtype=np.int64)
        self._capacity()
        self._demand(in_steps)
        self._duties()
        self._stay_put()
        if self._whole:
            self._placements()
            self._team_rules()

    def goal(self, name: str) -> Floats:
        """A goal's cost vector."""
        costs = np.zeros(self.model.cost.size)
        for variables, cost in self._goals[name]:
            costs[variables] += cost
        return costs

    def hold(self, name: str, value: float) -> None:
        """Forbid plans that do worse than `value` in a goal."""
        costs = self.goal(name)
        row = self.model.rows(f"keep_{name}", 1, "<=", value - self.constants[name] + DUST / 5)
        self.model.add(row, np.flatnonzero(costs), costs[costs != 0])

    def weighted(self) -> Model:
        """One model for other solvers to read, with weights standing in for the order of goals."""
        for name in GOALS:
            if (costs := self.goal(name)).any():
                self.model.cost = _RANK_WEIGHT * self.model.cost + costs
        return self.model

    def hours_in(self, values: Floats) -> list[HeldHours]:
        """A solution as each role's hours, fixed ones included."""
        held = [{m: hours.copy() for m, hours in role.fixed.items()} for role in self._book.roles]
        hours = values[self._x] * self._unit
        for at in np.flatnonzero(hours > DUST).tolist():
            number, member = int(self._options.role[at]), int(self._options.member[at])
            role = self._book.roles[number]
            row = held[number].setdefault(member, np.zeros(role.need.size))
            row[self._options.period[at] - role.span.start] += hours[at]
        return [dict(sorted(own.items(), key=lambda item: -item[1].sum())) for own in held]

    def add_ties(self) -> None:
        """The last goal: level hours, the right people, and everyone near their target."""
        o, model, x, book = self._options, self.model, self._x, self._book
        runs_on = (np.diff(o.period) == 1) & (np.diff(o.person) == 0) & (np.diff(o.role) == 0)
        at = np.flatnonzero(runs_on & (np.abs(np.diff(o.pace)) < DUST))
        aims = np.nan_to_num(book.target) * book.available - book.load
        level = model.rows("level", at.size, "==", o.fixed[at] - o.fixed[at + 1])
        load = model.rows("load", aims.size, "==", aims)
        model.add(level, x[at + 1], self._unit)
        model.add(level, x[at], -self._unit)
        model.add(load[o.person], x, self._unit)
        for name, rows, cost in (("change", level, _LEVEL), ("off_target", load, 0.5)):
            for sign in (1.0, -1.0):
                distance = model.variables(name, rows.size)
                model.add(rows, distance, sign)
                self._goals["ties"].append((distance, cost))
        self._goals["ties"].append((x, o.charge * self._unit))

    def _capacity(self) -> None:
        o, room = self._options, self._book.room
        slots, slot = np.unique(o.person * room.shape[1] + o.period, return_inverse=True)
        rows = self.model.rows("capacity", slots.size, "<=", room.take(slots) + NOISE / 1000)
        self.model.add(rows[slot], self._x, self._unit / o.reach)

    def _demand(self, in_steps: bool) -> None:
        """A row for each cell and each flexible total. Rounding may miss either a little."""
        o, model, roles = self._options, self.model, self._book.roles
        count = max(int(role.cells.max()) for role in roles) + 1
        low, high, signed, pressing = ([0.0] * count for _ in range(4))
        flows: list[tuple[int, int]] = []
        for role, start in zip(roles, self._starts, strict=True):
            most = np.append(start.left.by_period, start.left.of_totals)
            least = least_work(role, most) if in_steps else most
            most = most + in_steps * (most > 0) * self._terms.step * max(
                role.speed.max(initial=1) - 1, 0
            )
            new = range(len(low), len(low) + len(role.totals))
            for row, pace in zip(new, role.totals, strict=True):
                flows += [(row, cell) for cell in role.cells[pace > 0].tolist()]
            flags = (signed, role.signed), (pressing, role.pressing and not role.duties)
            marks = [(column, 0 * most + flag) for column, flag in flags]
            for column, values in ((low, least), (high, most), *marks):
                column += [0.0] * len(new)
                for row, value in zip([*role.cells.tolist(), *new], values.tolist(), strict=True):
                    if row >= 0:
                        column[row] = value
        rows = model.rows("demand", len(low), "<=", high)
        model.row_low[rows] = low
        model.add(rows[o.cell], self._x, o.speed * self._unit)
        short, moved = (
            model.variables("short", len(low), high=low),
            model.variables("put", len(flows)),
        )
        model.add(rows, short)
        model.add(rows[np.array(flows, dtype=int).reshape(-1, 2)].T, moved, [[1.0], [-1.0]])
        self._goals["signed_short"].append((short, np.array(signed)))
        self._goals["deals_short"].append((short, 1 - np.array(signed)))
        self._goals["unheld"].append((short, np.array(pressing)))

    def _duties(self) -> None:
        o = self._options
        for number, (role, start) in enumerate(zip(self._book.roles, self._starts, strict=True)):
            if role.duties:
                theirs = (o.role == number) & np.isin(o.member, role.duties)
                self._goals["unheld"].append((self._x[theirs], -self._unit * o.speed[theirs]))
                self.constants["unheld"] += role_score(role, start, None).unheld

    def _stay_put(self) -> None:
        o, model, roles = self._options, self.model, self._book.roles
        had, weight = np.flatnonzero(o.previous > DUST), np.array(list(map(move_weight, roles)))
        lost = model.variables("moved", had.size)
        rows = model.rows("stay_put", had.size, ">=", o.previous[had])
        model.add(rows, self._x[had], self._unit)
        model.add(rows, lost)
        self._goals["moved"].append((lost, weight[o.role[had]]))
        at_stake = [role_score(*pair, None).moved for pair in zip(roles, self._starts, strict=True)]
        gone = np.array(at_stake) / weight - total(o.role[had], o.previous[had], len(roles))
        self.constants["moved"] = float(gone @ weight)
        if np.isfinite(allowed := self._book.moves_allowed):
            model.add(model.rows("max_moved_hours", 1, "<=", allowed - gone.sum() + DUST / 5), lost)

    def _placements(self) -> None:
        o, roles = self._options, self._book.roles
        pairs, self._placement = np.unique([o.role, o.member], axis=1, return_inverse=True)
        pinned = np.array(
            [member in roles[role].fixed for role, member in pairs.T.tolist()], dtype=bool
        )
        self.placed = self._switches("placed", self._placement.ravel(), pinned)
        self._goals["placements"].append((self.placed, 1.0 * ~pinned))
        self.constants["placements"] = sum(len(role.fixed) for role in roles)

    def _team_rules(self) -> None:
        o, model, terms, book = self._options, self.model, self._terms, self._book
        same_team = [
            n for n, role in enumerate(book.roles) if role.same_team and len(role.fixed) < 2
        ]
        if o.least.any() or np.isfinite(terms.max_people) or same_team:
            on = self._switches("on", np.arange(len(o)), np.zeros(len(o), dtype=bool))
            rows = model.rows("min_booking", len(o), ">=", 0.0)
            model.add(rows, self._x, self._unit)
            model.add(rows, on, -o.least)
            for number in same_team:
                self._no_swaps(number, on)
        if np.isfinite(terms.max_people):
            fixed = np.concatenate(
                [role.cells[hours > 0] for role in book.roles for hours in role.fixed.values()]
                + [o.cell[:0]]
            )
            self._at_most(
                "max_people_per_demand", terms.max_people, fixed, o.cell, on, o.fixed == 0
            )
        if book.seats:
            seats, seat = np.unique([o.project, o.person, o.period], axis=1, return_inverse=True)
            new = np.array([not book.seats[j][p, t] for j, p, t in seats.T.tolist()], dtype=bool)
            seated = self._switches("on_project", seat.ravel(), ~new)
            fixed = np.concatenate([np.flatnonzero(own) for own in book.seats.values()])
            slot = seats[1] * book.room.shape[1] + seats[2]
            self._at_most("max_projects_per_person", terms.max_projects, fixed, slot, seated, new)

    def _no_swaps(self, number: int, on: Ints) -> None:
        """Of two holders, one works whenever the other does, unless some holder is away."""
        o, model, role = self._options, self.model, self._book.roles[number]
        own = np.flatnonzero(o.role == number)
        members, first, member = np.unique(o.member[own], return_index=True, return_inverse=True)
        fixed = role.matrix(role.fixed, members.tolist()) > 0
        works = model.variables("works", fixed.shape, low=fixed, high=fixed)
        period = o.period[own] - role.span.start
        works[member, period] = np.where(fixed[member, period], works[member, period], on[own])
        placed = self.placed[self._placement.ravel()[own[first]]]
        held = model.rows("placed_means_working", members.size, ">=", 0.0)
        model.add(held[:, None], works)
        model.add(held, placed, -1.0)
        excused = role.away[[m for m in role.fixed if m not in members]].any(axis=0)
        one, other = np.triu_indices(members.size, 1)
        leads = model.binaries("works_more", one.size)
        for more, less, sign, limit in ((one, other, 1.0, 1.0), (other, one, -1.0, 0.0)):
            rows = model.rows("same_team", (one.size, role.need.size), "<=", limit + excused)
            model.add(rows, works[less])
            model.add(rows, works[more], -1.0)
            model.add(rows, leads[:, None], sign)
            model.add(rows[:, None], placed[:, None], -1.0 * role.away[members])

    def _switches(self, name: str, group: Ints, always: Bools) -> Ints:
        """A binary for each group of options, without which they get no hours."""
        switches = self.model.variables(name, always.size, low=always, high=1.0, integer=True)
        rows = self.model.rows(f"needs_{name}", group.size, "<=", 0.0)
        self.model.add(rows, self._x, self._unit)
        self.model.add(rows, switches[group], -self._options.most)
        return switches

    def _at_most(
        self, rule: str, limit: float, fixed: Ints, group: Ints, switches: Ints, counted: Bools
    ) -> None:
        """At most `limit` in each group are on, counting those that are `fixed`."""
        groups, place = np.unique(group, return_inverse=True)
        taken = np.bincount(fixed, minlength=group.max(initial=0) + 1)[groups]
        rows = self.model.rows(rule, groups.size, "<=", np.maximum(limit - taken, 0))
        self.model.add(rows[place], switches, counted)


def _options_of(number: int, role: Role, room: Floats, team: RoleTeam | None) -> list[np.ndarray]:
    """The columns of `_Options` for one role; with a `team`, only where its members may work."""
    everyone, terms = list(range(role.people.size)), role.terms
    whole = role.need + sum((pace > 0) * pace.sum() for pace in role.totals)
    most = np.minimum(room, terms.ceil(whole / role.speed[:, None]))
    fixed, previous = role.matrix(role.fixed, everyone), role.matrix(role.previous, everyone)
    if team:
        works = role.matrix(team.by_member, everyone) > 0
        limited = (
            role.same_team or role.least.any() or min(terms.max_people, terms.max_projects) < np.inf
        )
        most *= works if limited else works.any(axis=1, keepdims=True)
    member, period = at = np.nonzero(most > NOISE)
    return [
        *(np.full(member.size, number), member, role.people[member]),
        *(np.full(member.size, role.project), period + role.span.start, role.cells[period]),
        *(role.speed[member], role.reach[at], np.clip(role.least - fixed, 0, most)[at], most[at]),
        *(fixed[at], np.maximum(previous - fixed, 0)[at]),
        *(role.charge[member] + RESTING * role.rests[at], role.pace[period]),
    ]
