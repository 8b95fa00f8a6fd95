"""What a firm does with a week's plan. It shares no code with the product's replay.

1. People work their planned hours, cut in proportion if they are ill or overbooked. Hours on a role
   that has not started, or has no work left, are not worked.
2. With hours to spare, they catch up on roles that they know, the earliest due first. Nobody runs
   ahead of the timetable unless the plan says so.
3. A role that is over a day behind when its project is due borrows one idle colleague.

An overrun comes to light late: a fraction f through its dates, a team thinks that its role needs
the estimate plus f of the difference. Whoever is new to a project first reads in, unbilled.
"""

from collections import Counter, defaultdict

from benchmarks.mondays.firms import (
    BILL_RATE,
    COST_RATE,
    LEAD_WEEKS,
    WARM_UP,
    GeneratedFirm,
    Project,
    Role,
    hours_in,
)
from benchmarks.mondays.known import Engagement, Entry, Known, WeekPlan

READING_IN = 4.0
_DAY, _DUST = 8.0, 1e-6
_LAST_PUSH = 2.0
"""A role with less than this left is finished in the evening, and the hours are logged."""


class World:
    """The state of one firm under one policy. Nothing in it is random."""

    def __init__(self, firm: GeneratedFirm) -> None:
        self.firm, self.week = firm, -WARM_UP
        self.projects = {p.name: p for p in firm.projects if firm.fates[p.name].won}
        self.effort = {r: h for name in self.projects for r, h in firm.fates[name].effort.items()}
        self.timesheets: list[Entry] = []
        self.done: Counter[Role] = Counter()
        self.finished: set[Role] = set()
        self.finish: dict[str, int] = {}
        self.weekly: defaultdict[str, Counter[int]] = defaultdict(Counter)
        """Hours and money, by their name and then by week."""
        self._knows: set[tuple[str, str]] = set()
        self._free: dict[str, float] = {}
        self._hours: Counter[tuple[str, Role]] = Counter()

    def start(self, project: str) -> int:
        return self.firm.fates[project].close + LEAD_WEEKS

    def due(self, name: str) -> int:
        """The last week that is on time."""
        return self.start(name) + self.projects[name].weeks - 1 + self.projects[name].grace

    def known(self) -> Known:
        firm, week = self.firm, self.week
        engagements = [self._engagement(p) for p in firm.projects if p.heard <= week]
        absences = [absence for absence in firm.absences if absence.known_from <= week]
        timesheets, finished = list(self.timesheets), frozenset(self.finished)
        return Known(week, firm.people, absences, engagements, timesheets, finished, firm.history)

    def _engagement(self, project: Project) -> Engagement:
        fate = self.firm.fates[project.name]
        if fate.close > self.week:
            close = max(project.expected_close, self.week + 1)
            return Engagement(project, "open", close + LEAD_WEEKS)
        status = "done" if project.name in self.finish else "signed" if fate.won else "lost"
        return Engagement(project, status, self.start(project.name))

    def live(self, plan: WeekPlan) -> None:
        """Work through one week."""
        week, people = self.week, self.firm.people
        self._free = {p.name: hours_in(p, self.firm.absences, week) for p in people}
        self._hours = Counter()
        self.weekly["present"][week] = sum(self._free.values())
        roles = [r for r in self.effort if r not in self.finished and self._elapsed(r) > 0]
        roles.sort(key=lambda role: self.due(role.project))
        planned = {(p, r): h for (w, p, r), h in plan.hours.items() if w == week and r in roles}
        earned = self._earned()
        self._follow(planned)
        self.weekly["as planned"][week] = self._hours.total()
        self._catch_up(roles, planned)
        self._borrow(roles)
        self._close(roles)
        self.weekly["idle"][week] = sum(self._free.values())
        self.weekly["revenue"][week] = self._earned() - earned
        self.weekly["pay"][week] = sum(8 * p.days * COST_RATE[p.grade] for p in people)
        self.week += 1

    def _follow(self, planned: dict[tuple[str, Role], float]) -> None:
        booked: Counter[str] = Counter()
        for (person, _), hours in planned.items():
            booked[person] += hours
        share = {p: min(1.0, self._free[p] / hours) for p, hours in booked.items() if hours}
        for person, role in sorted(
            planned, key=lambda k: (self.due(k[1].project), k[0], str(k[1]))
        ):
            hours = planned[person, role] * share.get(person, 0.0)
            self._work(person, role, min(hours, self._left(role)))

    def _catch_up(self, roles: list[Role], planned: dict[tuple[str, Role], float]) -> None:
        before = {(entry.person, entry.role) for entry in self.timesheets}
        for role in roles:
            for holders in (planned, before):
                for person in self._free:
                    if (person, role) in holders:
                        self._work(person, role, self._behind(role))

    def _borrow(self, roles: list[Role]) -> None:
        for role in roles:
            if self.due(role.project) <= self.week and self._behind(role) > _DAY:
                able = [p.name for p in self.firm.people if p.can_do(role)]
                idlest = max(able, key=self._free.__getitem__, default=None)
                if idlest and self._free[idlest] >= _DAY:
                    self._work(idlest, role, self._behind(role))

    def _work(self, person: str, role: Role, hours: float) -> None:
        reading = 0.0 if (person, role.project) in self._knows else READING_IN
        hours = min(hours, self._free[person] - reading)
        if hours > _DUST:
            self._knows.add((person, role.project))
            self.weekly["reading in"][self.week] += reading
            self._free[person] -= hours + reading
            self._hours[person, role] += hours
            self.done[role] += hours

    def _close(self, roles: list[Role]) -> None:
        week = self.week
        for person, role in list(self._hours):
            if not self._is_retainer(role) and _DUST < (left := self._left(role)) < _LAST_PUSH:
                self._hours[person, role] += left
                self.done[role] += left
                self.weekly["overtime"][week] += left
        self.timesheets += [Entry(week, *key, hours) for key, hours in self._hours.items()]
        for role in roles:
            if self._elapsed(role) >= 1 if self._is_retainer(role) else self._left(role) <= _DUST:
                self.finished.add(role)
        for name, project in self.projects.items():
            if name not in self.finish:
                self.weekly["late cost"][week] += project.late_cost * (week > self.due(name))
                if self.finished.issuperset(project.roles):
                    self.finish[name] = week

    def _is_retainer(self, role: Role) -> bool:
        return self.projects[role.project].billing == "retainer"

    def _elapsed(self, role: Role) -> float:
        """The fraction of its dates that will have passed by Friday."""
        return min(1.0, (self.week + 1 - self.start(role.project) - role.offset) / role.weeks)

    def _left(self, role: Role) -> float:
        if self._is_retainer(role):
            return role.pace - sum(h for (_, r), h in self._hours.items() if r == role)
        return self.effort[role] - self.done[role]

    def _behind(self, role: Role) -> float:
        if self._is_retainer(role):
            return self._left(role)
        elapsed = self._elapsed(role)
        believed = role.estimate + elapsed * (self.effort[role] - role.estimate)
        return min(elapsed * believed - self.done[role], self._left(role))

    def _earned(self) -> float:
        """To date: a fixed fee in step with true progress, and hours up to their budget."""
        earned = 0.0
        for project in self.projects.values():
            burn = sum(self.done[role] * BILL_RATE[role.grade] for role in project.roles)
            whole = sum(self.effort[role] * BILL_RATE[role.grade] for role in project.roles)
            fixed = project.billing == "fixed"
            earned += project.fee * burn / whole if fixed else min(burn, project.fee)
        return earned
