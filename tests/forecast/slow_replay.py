"""One future at a time, in dicts and loops, from the rules in docs/forecast.md.

It shares only the firm and its luck with the replay. Projects must go by steps, in weeks with no
holidays, and every absence is one whole week or a part of one.
"""

from collections import defaultdict
from math import isnan

DUST, ROUNDING, WEEKS = 1e-7, 0.5, 110


class SlowReplay:
    def __init__(self, firm, plan, won, slip, overrun, sizes, away, buy_in):
        """`plan` is {(person, project, kind, week): hours}; `away`, {(person, week): hours}."""
        self.firm, self.plan, self.won, self.away, self.buy_in = firm, plan, won, away, buy_in
        self.steps = defaultdict(lambda: defaultdict(float))
        demand = firm.demand
        for i, hours in enumerate(sizes):
            queue = demand.project[i], demand.skill[i], bool(demand.rate[i])
            self.steps[demand.project[i]][demand.period[i], queue] += hours
        self.weeks = {j: self._weeks_of(j, overrun[j]) for j in self.steps if won[j]}
        self.ready = {j: max(weeks[0] + slip[j], 0) for j, weeks in self.weeks.items()}
        self.start, self.finish = {}, {}
        self.waiting, self.burn, self.over = (defaultdict(float) for _ in range(3))
        self.money = defaultdict(float)

    def _weeks_of(self, project, overrun):
        used = [week for week, _ in self.steps[project]]
        return [*range(min(used), max(used) + 1), *[max(used)] * overrun]

    def play(self):
        periods = self.firm.calendar.periods
        for week in range(periods + WEEKS):
            if week >= periods and len(self.finish) == len(self.weeks):
                break
            self.play_week(week)
            if week == periods - 1:
                self.money["revenue"] = sum(map(self.revenue, self.weeks))
        return self

    def revenue(self, project):
        terms = self.firm.projects.terms
        fee, steps = terms.revenue[project], self.steps[project]
        if isnan(fee) or terms.billing[project] == "time":
            return self.burn[project] if isnan(fee) else min(self.burn[project], fee)
        whole = sum(h for w in self.weeks[project] for (when, _), h in steps.items() if when == w)
        return fee * self.over[project] / whole

    def play_week(self, week):
        firm, self.week = self.firm, week
        self.inside = week < firm.calendar.periods
        self.start_projects(week)
        self.step = {
            j: self.weeks[j][week - start]
            for j, start in self.start.items()
            if week - start < len(self.weeks[j])
        }
        before, self.worked_on = dict(self.waiting), set()
        self.fresh = defaultdict(float)
        for j, step in self.step.items():
            for (when, queue), hours in self.steps[j].items():
                if when == step:
                    self.waiting[queue] += hours
                    self.fresh[queue] += hours
        everyone = range(len(firm.people))
        self.absent = {p: self.away.get((p, week), 0.0) for p in everyone}
        self.free = {p: 40.0 - self.absent[p] for p in everyone}
        for signed in (True, False):
            self.serve([q for q in sorted(self.waiting) if firm.projects.signed[q[0]] == signed])
        self.end_week(before)

    def start_projects(self, week):
        projects, links = self.firm.projects, self.firm.links
        order = sorted(self.weeks, key=lambda j: (not projects.signed[j], self.weeks[j][0]))
        for j in (j for j in order if j not in self.start and self.ready[j] <= week):
            needs = all(
                any(i in self.finish for i in clause) or not any(self.won[i] for i in clause)
                for clause in links.needs[j]
            )
            if needs and not any(
                i in self.start and i not in self.finish for i in links.clashes[j]
            ):
                self.start[j] = week

    def serve(self, queues):
        late = [q for q in queues if q[0] not in self.step and self.waiting[q] > DUST]
        self.offer({(p, q): self.free[p] for q in late for p in self.holders(q)})
        for rate in (False, True):
            planned = {
                (p, q): self.plan.get((p, *q[:2], self.step.get(q[0])), 0.0)
                for q in queues
                for p in self.holders(q)
                if q[2] == rate
            }
            unmet = self.offer(planned)
        for (p, q), hours in self.fitted(unmet, self.absent).items():
            self.rest(q, hours * self.speed(p, q))
        self.offer({(p, q): self.free[p] for q in queues for p in self.holders(q)})
        for chosen in (late, queues):
            for people, own in self.groups(queues):
                need = {q: self.waiting[q] for q in own if q in chosen}
                for (p, q), hours in self.pooled(people, need, self.free).items():
                    self.work(p, q, hours)
        for people, own in self.groups(queues):
            need = {q: min(self.waiting[q], max(self.fresh[q], 0)) for q in own if q[2]}
            for (p, q), hours in self.pooled(people, need, self.absent).items():
                self.rest(q, hours * self.speed(p, q))

    def holders(self, queue):
        return sorted({p for p, j, k, _ in self.plan if (j, k) == queue[:2]})

    def speed(self, person, queue):
        return self.firm.people.efficiency[person, queue[1]]

    def groups(self, queues):
        firm, found = self.firm, defaultdict(list)
        # Ties fall as the queues stand among all that there could be, whether begun or not.
        known = sorted({q for steps in self.steps.values() for _, q in steps})
        side = {firm.projects.signed[q[0]] for q in queues}
        for q in (q for q in known if firm.projects.signed[q[0]] in side):
            able = [
                p
                for p in range(len(firm.people))
                if self.speed(p, q) and not firm.rules.never[p, q[0], q[1]]
            ]
            for turn in {self.turn(p) for p in able}:
                found[turn, len(able), q[1], tuple(able)].append(q)
        for (turn, _, _, able), own in sorted(found.items(), key=lambda item: item[0][:3]):
            yield [p for p in able if self.turn(p) == turn], [q for q in own if q in queues]

    def turn(self, person):
        people = self.firm.people
        return 2 if people.contractor[person] else int((people.efficiency[person] > 0).sum() > 1)

    def offer(self, offers):
        """Returns what was needed and did not fit."""
        supply = defaultdict(float)
        for (p, q), hours in offers.items():
            supply[q] += hours * self.speed(p, q)
        wanted = {
            (p, q): hours * min(self.waiting[q] / supply[q], 1)
            for (p, q), hours in offers.items()
            if hours
        }
        given = self.fitted(wanted, self.free)
        for (p, q), hours in given.items():
            self.work(p, q, hours)
        return {seat: wanted[seat] - given[seat] for seat in wanted}

    @staticmethod
    def fitted(wanted, room):
        given = {}
        for person in {p for p, _ in wanted}:
            own = {seat: hours for seat, hours in wanted.items() if seat[0] == person}
            load = sum(own.values())
            taken = min(load, room[person])
            given |= {seat: hours * taken / load if load else 0.0 for seat, hours in own.items()}
            room[person] -= taken
        return given

    def pooled(self, people, need, room):
        whole = sum(need.values())
        if whole <= 0:
            return {}
        supply = sum(room[p] * self.speed(p, next(iter(need))) for p in people)
        given = {p: room[p] * min(whole / supply, 1) for p in people if supply}
        for p, hours in given.items():
            room[p] -= hours
        return {(p, q): hours * need[q] / whole for p, hours in given.items() for q in need}

    def work(self, person, queue, hours):
        work = hours * self.speed(person, queue)
        self.clear(queue, work)
        self.burn[queue[0]] += work * self.firm.rates.billed[person, queue[1]]
        self.worked_on |= {queue} if work > 0 else set()
        if self.inside and self.firm.people.contractor[person]:
            self.money["contractors"] += hours * self.firm.rates.cost[person]

    def rest(self, queue, hours):
        self.clear(queue, hours)
        self.fresh[queue] -= hours

    def clear(self, queue, hours):
        self.waiting[queue] = max(self.waiting[queue] - hours, 0)
        self.over[queue[0]] += hours

    def end_week(self, before):
        firm, week = self.firm, self.week
        for q, hours in self.waiting.items():
            if hours <= DUST or (hours < ROUNDING - DUST and q in self.worked_on):
                self.clear(q, hours)
                continue
            self.money["short"] += max(hours - before.get(q, 0), 0) * self.inside
            if self.buy_in:
                self.clear(q, hours)
                self.burn[q[0]] += hours * firm.rates.bill[q[1]]
                self.money["outside"] += hours * firm.rates.external[q[1]] * self.inside
        for j in (j for j in self.weeks if j not in self.finish):
            if self.inside and week > firm.deadlines.due[j]:
                self.money["late"] += firm.deadlines.late_cost[j]
            all_joined = j in self.start and week - self.start[j] >= len(self.weeks[j]) - 1
            if all_joined and not any(h for q, h in self.waiting.items() if q[0] == j):
                self.finish[j] = week
