"""State a `Problem` role by role."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, Ints, total
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.rules import SteadyRules
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.preferences import steps_down
from consultplan.assignment.steady.role import HeldHours, Role, RoleTerms
from consultplan.assignment.steady.roster import RoleBook

# Charges for an hour, on a scale where moving work from a full person to an idle one gains 1.
_GRADE_BELOW = 2.0  # for each grade that the work is below the person's
_CHEAPER_SKILL = 2.0  # times the square of the share by which it bills less than their best skill
_CONTRACTOR = 6.0  # outweighs work below one's grade, so that contractors come last
_PREFERRED = -8.0  # outweighs all the others
_DOING_IT = -6.5  # for whoever has lately worked most on the role; only `prefer` outweighs it
_DEAR = 0.02  # for the dearest person in the firm; only settles ties


def role_book(problem: Problem, previous: Shifts) -> RoleBook:
    """`previous` is the held hours to stay close to."""
    assert problem.steady
    rules, work, people = problem.steady, problem.work, problem.firm.people
    nominal = people.capacity + rules.briefly_lost
    rests = np.divide(rules.briefly_lost, nominal, out=np.zeros(nominal.shape), where=nominal > 0)
    fixed = Shifts.joined([_booked_with_rests(problem, rules, rests), problem.presence])
    roles = _RoleReader(problem, rules, rests, fixed, previous).roles()

    # An hour that is worked takes more than an hour of a period that is partly lost.
    present, presence = np.maximum(1 - rests, NOISE), problem.presence
    on_rates = problem.load(presence.take(work.rate[presence.cell]))
    worked = problem.load(problem.bookings) + problem.load(presence) - on_rates
    available, load = people.available.sum(axis=1), problem.load(fixed).sum(axis=1)
    at_grade = np.zeros(len(people), dtype=bool)
    for role in roles:
        at_grade[role.people[problem.firm.levels_down[role.people, role.kind] == 0]] = True
    usual = min(sum(role.size for role in roles) / max(available.sum(), NOISE), 1.0)
    return RoleBook(
        roles=roles,
        room=np.maximum(nominal - worked / present - on_rates, 0),
        rests=rests,
        seats=_seats(problem, fixed),
        available=available,
        target=np.where(people.contractor, np.nan, np.nan_to_num(people.target, nan=usual)),
        needs_work=at_grade & ~people.contractor & (available > 0) & (people.target != 0),
        load=load,
        moves_allowed=np.inf,
    )


def held_by_role(book: RoleBook, problem: Problem, shifts: Shifts) -> list[HeldHours]:
    """For each role, the hours that the shifts give its candidates."""
    rows = _by_role(problem, shifts, len(book.roles))
    return [
        _held(problem, own, role.people, role.span)
        for role, own in zip(book.roles, rows, strict=True)
    ]


def _booked_with_rests(problem: Problem, rules: SteadyRules, rests: Floats) -> Shifts:
    """A booking on a rate also holds the part of it that gave way to a short absence."""
    work, bookings = problem.work, problem.bookings
    share = rests[bookings.person, work.period[bookings.cell]] * work.rate[bookings.cell]
    gave_way = bookings.hours * share / np.maximum(1 - share, NOISE)
    # Somebody with room left would work a part of what they hold, which an exact booking forbids.
    full = problem.free[bookings.person, work.period[bookings.cell]] < NOISE
    gave_way *= problem.eligible(bookings.cell, bookings.person)
    gave_way *= full | ~problem.is_exact(bookings.cell, bookings.person)
    claimed = problem.covered(Shifts(bookings.cell, bookings.person, gave_way))
    need = np.maximum(work.need - problem.covered(problem.presence), 0)
    gave_way *= np.minimum(need / np.maximum(claimed, NOISE), 1)[bookings.cell]
    held = np.floor((bookings.hours + gave_way) / rules.step + NOISE) * rules.step
    return Shifts(bookings.cell, bookings.person, np.maximum(held, bookings.hours))


def _seats(problem: Problem, fixed: Shifts) -> dict[int, Ints]:
    if np.isinf(problem.rules.max_projects_per_person):
        return {}
    work, shape = problem.work, problem.firm.people.capacity.shape
    seats: dict[int, np.ndarray] = {
        project: np.zeros(shape, dtype=np.int16) for project in set(work.project.tolist())
    }
    for cell, person in zip(fixed.cell.tolist(), fixed.person.tolist(), strict=True):
        seats[int(work.project[cell])][person, work.period[cell]] += 1
    return seats


@dataclass(frozen=True)
class _RoleReader:
    problem: Problem
    rules: SteadyRules
    rests: Floats  # [person, period]: the share of it that is lost to short absences
    fixed: Shifts
    previous: Shifts

    def roles(self) -> tuple[Role, ...]:
        problem, work, limits = self.problem, self.problem.work, self.problem.rules
        terms = RoleTerms(
            *(self.rules.step, self.rules.forgiven, self.rules.placement_hours, problem.crumb),
            *(limits.max_people_per_demand, limits.max_projects_per_person),
        )
        wanted = np.maximum(work.demand - work.bought_in, 0)
        count, charges = work.role.max(initial=-1) + 1, _charges(problem)
        fixed, previous = (_by_role(problem, rows, count) for rows in (self.fixed, self.previous))
        return tuple(
            self._role(cells, wanted[cells], terms, charges, fixed[number], previous[number])
            for number, cells in enumerate(_groups(work.role, count))
        )

    @cached_property
    def _pressing(self) -> set[tuple[int, int]]:
        firm = self.problem.firm
        rows, progress = firm.rows, firm.progress
        own = progress.pressing & (progress.left > 0) & firm.projects.signed[rows.project]
        return set(zip(rows.project[own].tolist(), rows.kind[own].tolist(), strict=True))

    def _role(
        self,
        cells: Ints,
        wanted: Floats,
        terms: RoleTerms,
        charges: Floats,
        fixed: Shifts,
        previous: Shifts,
    ) -> Role:
        problem, work, firm = self.problem, self.problem.work, self.problem.firm
        project, kind = int(work.project[cells[0]]), int(work.skill[cells[0]])
        span = slice(int(work.period[cells[0]]), int(work.period[cells[-1]]) + 1)
        cell_at = np.full(span.stop - span.start, -1)
        cell_at[work.period[cells] - span.start] = cells
        need, totals = self._demand(cells, wanted, span)
        allowed = problem.eligible(cells[:1], np.arange(len(firm.people)))
        people = np.union1d(np.flatnonzero(allowed), fixed.person)
        speed = firm.people.efficiency[people, kind]
        rate, lost = work.rate[cell_at] & (cell_at >= 0), self.rests[people, span]
        usable = allowed[people, None] & (need + sum(totals) > 0)
        usable &= ~problem.is_exact(cell_at, people[:, None])
        whole = need + sum((pace > 0) * pace.sum() for pace in totals) - work.booked[cell_at]
        whole = terms.floor(np.maximum(whole, 0) / np.maximum(speed, NOISE)[:, None])
        before = _held(problem, previous, people, span)
        due = [d.person for d in problem.duties if (d.project, d.kind) == (project, kind)]
        return Role(
            project=project,
            kind=kind,
            span=span,
            cells=cell_at,
            need=need,
            totals=totals,
            signed=bool(work.signed[cells[0]]),
            pressing=(project, kind) in self._pressing,
            same_team=bool(self.rules.same_team[project]),
            terms=terms,
            people=people,
            speed=np.maximum(speed, NOISE),
            charge=charges[people, kind] + _welcome(problem, project, kind)[people],
            reach=np.where(rate, 1.0, 1 - lost) * usable,
            least=np.minimum(problem.rules.min_booking, whole),
            rests=lost * rate,
            away=self.rules.away[people, span],
            fixed=_held(problem, fixed, people, span),
            previous=before,
            duties=tuple(m for m in np.searchsorted(people, due).tolist() if m not in before),
        )

    def _demand(
        self, cells: Ints, wanted: Floats, span: slice
    ) -> tuple[Floats, tuple[Floats, ...]]:
        """What cannot move, and each flexible total, by period."""
        work, length = self.problem.work, span.stop - span.start
        whole = total(work.period[cells] - span.start, wanted, length)
        own = self.problem.flexible
        own = own.take(work.role[own.cell] == work.role[cells[0]])
        period = work.period[own.cell] - span.start
        shares = [
            total(period, own.share * (own.number == n), length) for n in np.unique(own.number)
        ]
        totals = [share * whole for share in shares]
        return (whole * (1 - sum(shares))).clip(0).round(9), tuple(t for t in totals if t.any())


def _charges(problem: Problem) -> Floats:
    """[person, kind]: how unwelcome an hour is, whatever the project."""
    firm = problem.firm
    cost = np.nan_to_num(firm.rates.cost)
    personal = _CONTRACTOR * firm.people.contractor + _DEAR * cost / max(cost.max(initial=0), NOISE)
    junior = _GRADE_BELOW * firm.levels_down
    if not firm.kinds.graded:
        junior = _CHEAPER_SKILL * steps_down(problem) ** 2
    return junior + personal[:, None]


def _welcome(problem: Problem, project: int, kind: int) -> Floats:
    """[person]: the charge, below 0, for those who are wanted in this role or are doing it.

    An earlier plan does not name the latter on a first run, or once a role outlasts its dates.
    """
    welcome = _PREFERRED * problem.firm.rules.prefer[:, project, kind]
    recent = problem.firm.progress.recent.get((project, kind), {})
    for person, hours in recent.items():
        welcome[person] += _DOING_IT * hours / max(recent.values())
    return welcome


def _groups(group: Ints, count: int) -> list[Ints]:
    order = np.argsort(group, kind="stable")
    return np.split(order, np.searchsorted(group[order], np.arange(1, count)))[:count]


def _by_role(problem: Problem, shifts: Shifts, count: int) -> list[Shifts]:
    return [shifts.take(rows) for rows in _groups(problem.work.role[shifts.cell], count)]


def _held(problem: Problem, shifts: Shifts, people: Ints, span: slice) -> HeldHours:
    """One role's shifts by candidate, the largest holder first."""
    period, length = problem.work.period[shifts.cell] - span.start, span.stop - span.start
    held = {
        int(np.searchsorted(people, person)): total(
            period, shifts.hours * (shifts.person == person), length
        )
        for person in np.intersect1d(shifts.person, people)
    }
    return dict(sorted(held.items(), key=lambda item: -item[1].sum()))
