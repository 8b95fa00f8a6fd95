"""Replays bad luck on a group of projects: each setback lands, and the group re-plans."""

from dataclasses import dataclass, field
from functools import cached_property

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import LuckStory, Problem, Starts
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.portfolio.worst_case.loss_curve import LossCurve
from consultplan.portfolio.worst_case.repair import keeps_links
from consultplan.portfolio.worst_case.state import GroupState, Setback


@dataclass(eq=False)
class ReplanGroup:
    """Selected projects that re-plan together, and apart from all others."""

    scheduler: Scheduler
    starts: Starts
    sound: bool = True
    """Every re-plan so far is proven the best, as the proof of a worst case assumes."""
    curves: dict[float, LossCurve] = field(default_factory=dict)
    """The proven loss against bits, by the budget that it was searched to."""
    _values: dict[LuckStory, float] = field(default_factory=dict)

    @property
    def problem(self) -> Problem:
        """The problem that the group's projects belong to."""
        return self.scheduler.problem

    @cached_property
    def members(self) -> tuple[int, ...]:
        """The group's projects, prerequisites first."""
        return self.problem.in_order(self.starts)

    @cached_property
    def opening(self) -> GroupState:
        """The state before any bad luck."""
        nothing: frozenset[int] = frozenset()
        value = self.problem.npv(self.starts)
        return GroupState(self.starts, self.starts, 0, nothing, nothing, value, settled=False)

    def replan_after(self, state: GroupState, setback: Setback) -> GroupState:
        """The state after one more setback and the best response to it."""
        hit = state.after(self.problem, setback)
        self.scheduler.meter.spent += 10
        # Bad luck only takes options away, so a best plan that still works is still the best.
        if state.settled and keeps_links(self.problem, hit, setback.project):
            return hit
        starts, proven = self.scheduler.best(self.choices(hit))
        self.sound &= proven
        margins, discount = self.problem.margins, self.problem.discount
        gain = sum(margins[j] * discount**s for j, s in starts.items() - hit.starts.items())
        gain -= sum(margins[j] * discount**s for j, s in hit.starts.items() - starts.items())
        return hit._replace(starts=starts, value=hit.value + gain, settled=True)

    def choices(self, state: GroupState) -> Choices:
        """The re-planning question: what has begun stays, and the other members are open."""
        problem = self.problem
        begun = {j: start for j, start in state.starts.items() if start < state.now}
        ends = {j: start + problem.durations[j] for j, start in begun.items()}
        for j in state.delayed:
            ends[j] += problem.projects[j].overrun_duration
        waiting = [j for j in self.members if j not in begun]
        choices = Choices(problem, begun, state.before, problem.mandatory, problem.durations)
        return choices.open(waiting, state.now, ends, state.failed, problem.needs)

    def replay(self, story: LuckStory) -> list[tuple[Setback, GroupState]]:
        """Each setback in time order, with the state it leaves. A dropped project is spared."""
        state, steps = self.opening, []
        to_come = dict(story)
        while setbacks := [b for j, kind in to_come.items() if (b := self._next(state, j, kind))]:
            setback = min(setbacks)
            state = self.replan_after(state, setback)
            steps.append((setback, state))
            if to_come.pop(setback.project) == "delay_fail":
                to_come[setback.project] = "fail"
        return steps

    def _next(self, state: GroupState, j: int, kind: str) -> Setback | None:
        if j not in state.starts:
            return None
        end = self.problem.end(j, state.starts[j], j in state.delayed)
        return Setback(end, j, kind == "fail") if 0 < end <= self.problem.horizon else None

    def loss(self, story: LuckStory) -> float:
        """The NPV that a story costs the group, after every re-plan."""
        if story not in self._values:
            steps = self.replay(story)
            self._values[story] = (steps[-1][1] if steps else self.opening).value
        return self.opening.value - self._values[story]
