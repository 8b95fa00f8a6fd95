"""The rule that a careful planner follows in a spreadsheet.

A signed role goes to the first qualified person who is free for it, its own grade first, and they
stay until it is finished. If nobody is free for all of it, the freest take what they can, and the
rest is tried again each Monday. A role that has fallen a week behind its estimate gets more hours
in the same way, and a holder who is away for over a week gets a stand-in.
"""

from collections import Counter, defaultdict

from benchmarks.mondays.firms import BILL_RATE, HORIZON, Person, Role, hours_in
from benchmarks.mondays.known import SPANS, Known, WeekPlan

_LEAST_BOOKING = 4.0


class Spreadsheet:
    def __init__(self) -> None:
        self._holders: defaultdict[Role, dict[str, float]] = defaultdict(dict)

    def plan(self, known: Known) -> WeekPlan:
        dates = _open_roles(known)
        booked: Counter[tuple[int, str]] = Counter()
        for role, weeks in dates.items():
            for person, hours in self._holders[role].items():
                booked.update({(week, person): hours for week in weeks})
        left = _estimate_left(known)
        for role, weeks in dates.items():
            is_behind = left[role] > role.pace * (len(weeks) + 1)
            pace = min(left[role] // len(weeks), 2 * role.pace) if is_behind else role.pace
            self._staff(role, pace, weeks, _qualified(known, role), booked)
        hours = self._around_leave(known, dates)
        return WeekPlan(hours, {span: _weighted_revenue(known, left, span) for span in SPANS})

    def _staff(
        self,
        role: Role,
        pace: float,
        weeks: range,
        able: list[Person],
        booked: Counter[tuple[int, str]],
    ) -> None:
        holders = self._holders[role]
        while able and (need := pace - sum(holders.values())) > 0:
            room = {p.name: 8 * p.days - max(booked[w, p.name] for w in weeks) for p in able}
            person = _first_free(room, need)
            if (hours := min(need, room[person])) < min(need, _LEAST_BOOKING):
                return
            holders[person] = holders.get(person, 0.0) + hours
            booked.update({(week, person): hours for week in weeks})

    def _around_leave(
        self, known: Known, dates: dict[Role, range]
    ) -> dict[tuple[int, str, Role], float]:
        """Bookings give way to leave; hours that nobody holds go to whoever is free that week."""
        plan: Counter[tuple[int, str, Role]] = Counter()
        long = [absence for absence in known.absences if absence.days > 5]
        for week in range(known.week, known.week + HORIZON):
            room = {p.name: hours_in(p, known.absences, week) for p in known.people}
            share = {p.name: room[p.name] / (8 * p.days) for p in known.people}
            gone = {p.name for p in known.people if not hours_in(p, long, week)}
            running = [role for role, weeks in dates.items() if week in weeks]
            for role in running:
                for person, hours in self._holders[role].items():
                    plan[week, person, role] = min(hours * share[person], room[person])
                    room[person] -= plan[week, person, role]
            for role in running:
                need = role.pace - sum(h for p, h in self._holders[role].items() if p not in gone)
                able = {p.name: room[p.name] for p in _qualified(known, role)}
                if need > 0 and able and able[person := _first_free(able, need)] >= _LEAST_BOOKING:
                    plan[week, person, role] += min(need, room[person])
                    room[person] -= min(need, room[person])
        return dict(+plan)


def _first_free(room: dict[str, float], need: float) -> str:
    """Or else the freest."""
    return max(room, key=lambda person: min(room[person], need))


def _qualified(known: Known, role: Role) -> list[Person]:
    able = [person for person in known.people if person.can_do(role)]
    return sorted(able, key=lambda person: person.grade != role.grade)


def _weeks_left(role: Role, start: int, today: int) -> range:
    """A role whose dates are over goes on, a week at a time."""
    first = start + role.offset
    return range(max(first, today), max(first + role.weeks, today + 1))


def _open_roles(known: Known) -> dict[Role, range]:
    return {
        role: _weeks_left(role, start, known.week)
        for project, status, start in sorted(known.engagements, key=lambda e: e.start)
        for role in project.roles
        if status == "signed" and role not in known.finished
    }


def _estimate_left(known: Known) -> dict[Role, float]:
    """A retainer's past hours have lapsed, worked or not."""
    worked: Counter[Role] = Counter()
    for entry in known.timesheets:
        worked[entry.role] += entry.hours
    return {
        role: role.pace * len(_weeks_left(role, start, known.week))
        if project.billing == "retainer"
        else max(role.estimate - worked[role], 0.0)
        for project, _, start in known.engagements
        for role in project.roles
    }


def _weighted_revenue(known: Known, left: dict[Role, float], span: int) -> float:
    """What is left of each estimate, at the pace and rate that were sold; deals by their chance."""
    revenue = 0.0
    for project, status, start in known.engagements:
        weight = {"signed": 1.0, "open": project.chance}.get(status, 0.0)
        for role in (role for role in project.roles if role not in known.finished):
            inside = max(known.week + span - max(start + role.offset, known.week), 0)
            revenue += weight * min(left[role], role.pace * inside) * BILL_RATE[role.grade]
    return revenue
