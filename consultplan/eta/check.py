"""Checks a timetable against the input, and values it, without trusting the search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from consultplan.errors import BrokenPlan
from consultplan.eta.dispatch.problem import Slot
from consultplan.eta.input.clock import Worker
from consultplan.eta.input.projects import EtaProject
from consultplan.eta.input.staff import Person

SLACK = 1e-6
"""Periods by which times may differ through rounding alone."""


@dataclass(frozen=True)
class Timetable:
    """A plan that has passed the check, with both objectives worked out afresh."""

    slots: Sequence[Slot]
    finishes: Sequence[float]
    late_cost: float
    profit_rate: float

    @property
    def today(self) -> list[Slot]:
        """The tasks that start now, in the order of the people."""
        return sorted((slot for slot in self.slots if slot.start == 0), key=lambda s: s.worker)

    def value(self, objective: str) -> float:
        """The figure that `--objective` names."""
        return self.profit_rate if objective == "profit-rate" else self.late_cost


@dataclass(frozen=True)
class TimetableChecker:
    """The rules of a dispatch, stated on the input and apart from any search."""

    projects: Sequence[EtaProject]
    staff: Sequence[Person]
    workers: Sequence[Worker]
    excuse_holds: bool

    def check(self, slots: Sequence[Slot]) -> Timetable:
        """Value a timetable, or raise `BrokenPlan` for the first rule it breaks."""
        by_project: list[list[Slot]] = [[] for _ in self.projects]
        for slot in sorted(slots):
            by_project[slot.job].append(slot)
        broken = [*self._overlaps(slots), *self._idlers(by_project)]
        finishes, late_cost, profit_rate = [], 0.0, 0.0
        for project, own in zip(self.projects, by_project, strict=True):
            if broken := [*broken, *self._project_faults(project, own)]:
                raise BrokenPlan(f"the dispatch breaks a rule: {broken[0]}")
            finishes.append(own[-1].end + project.work[-1].later_holds)
            late = max(finishes[-1] - project.charged_from(self.excuse_holds), 0.0)
            working = sum(self._periods(project, slot.step, slot.worker) for slot in own)
            late_cost += project.late_cost * late
            profit_rate += (project.revenue - project.late_cost * late) / working
        if fault := next(self._broken_links(by_project, finishes), None):
            raise BrokenPlan(f"the dispatch breaks a rule: {fault}")
        return Timetable(slots, finishes, late_cost, profit_rate)

    def _periods(self, project: EtaProject, step: int, w: int) -> float:
        return project.work[step].working / project.speed(self.staff[w], step)

    def _can_do(self, w: int, project: EtaProject, step: int, start: float) -> bool:
        if not project.speed(self.staff[w], step):
            return False
        end = self.staff[w].worker_on(project.name).finish(start, self._periods(project, step, w))
        return end <= self.workers[w].leaves + SLACK / 1000

    def _keeper(
        self, project: EtaProject, step: int, holder: int | None, start: float
    ) -> int | None:
        """The task's named owner, else the person who had the task before, if either is bound."""
        owner = project.tasks[step].owner
        named = [w for w, person in enumerate(self.staff) if person.name == owner] if owner else []
        candidates = (w for w in (*named, holder) if w is not None)
        keeping = (w for w in candidates if not self.workers[w].hands_over)
        return next((w for w in keeping if self._can_do(w, project, step, start)), None)

    def _project_faults(self, project: EtaProject, slots: list[Slot]) -> Iterator[str]:
        if [slot.step for slot in slots] != list(range(len(project.tasks))):
            yield f"{project.name} does not have each task once"
            return
        ready, holder = project.wait, None
        for (_, step, w, start, end), work in zip(slots, project.work, strict=True):
            worker, ready = self.staff[w].worker_on(project.name), ready + work.on_hold
            able = self._can_do(w, project, step, start)
            should_end = worker.finish(start, self._periods(project, step, w)) if able else end
            if not able or worker.start(start) != start:
                yield f"{self.staff[w].name} cannot do {project.name} then"
            elif abs(should_end - end) > SLACK * max(end, 1):
                yield f"a task of {project.name} has the wrong length"
            if start < ready - SLACK * max(ready, 1):
                yield f"a task of {project.name} starts too soon"
            if self._keeper(project, step, holder, start) not in (None, w):
                yield f"{project.name} is taken from its owner"
            ready, holder = end + work.later_holds, w

    def _broken_links(self, by_project: list[list[Slot]], finishes: list[float]) -> Iterator[str]:
        names = [project.name for project in self.projects]
        start = {name: own[0].start for name, own in zip(names, by_project, strict=True)}
        finish = dict(zip(names, finishes, strict=True))

        def follows(one: str, other: str) -> bool:
            return start[one] >= finish[other] - SLACK * max(finish[other], 1)

        for project in self.projects:
            for clause in project.needs:
                if not any(follows(project.name, other) for other in clause):
                    yield f"{project.name} starts before {clause[0]} is finished"
            for other in project.clashes:
                if not (follows(project.name, other) or follows(other, project.name)):
                    yield f"{project.name} runs beside {other}"

    def _overlaps(self, slots: Sequence[Slot]) -> Iterator[str]:
        for one, other in pairwise(sorted(slots, key=lambda slot: (slot.worker, slot.start))):
            if one.worker == other.worker and other.start < one.end - SLACK:
                yield f"{self.staff[one.worker].name} has two tasks at once"

    def _idlers(self, by_project: list[list[Slot]]) -> Iterator[str]:
        busy = {own[0].worker for own in by_project if own and own[0].start == 0}
        idle = [w for w in range(len(self.staff)) if w not in busy]
        begun = {self.projects[own[0].job].name for own in by_project if own and not own[0].start}
        for project, own in zip(self.projects, by_project, strict=True):
            held = project.wait or project.work[0].on_hold or project.needs
            if own and own[0].start > 0 and not held and begun.isdisjoint(project.clashes):
                keeper = self._keeper(project, 0, None, 0.0)
                for w in (w for w in idle if keeper in (None, w)):
                    if self.staff[w].time_today(project.name) and self._can_do(w, project, 0, 0.0):
                        yield f"{self.staff[w].name} idles while {project.name} waits"
