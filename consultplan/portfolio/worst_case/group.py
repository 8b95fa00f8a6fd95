"""Replays bad luck on a group of projects: each setback lands, and the group re-plans."""

from dataclasses import dataclass, field
from functools import cached_property

from consultplan.portfolio.input.choices import Choices
from consultplan.portfolio.input.problem import LuckStory, Problem, Starts
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.portfolio.worst_case.loss_curve import LossCurve
from consultplan.portfolio.worst_case.repair import keeps_links, repaired_starts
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
        if (kept := self._unchanged(hit, setback)) is not None:
            return kept
        choices = self.choices(hit)
        starts, proven = self.scheduler.best(choices)
        if not proven:
            self.sound = False
            starts = min(starts, repaired_starts(self.problem, hit, setback), key=choices.rank)
        value = self.problem.values.item
        gain = sum(value(j, s) for j, s in starts.items() - hit.starts.items())
        gain -= sum(value(j, s) for j, s in hit.starts.items() - starts.items())
        return hit._replace(starts=starts, value=hit.value + gain, settled=True)

    def _unchanged(self, hit: GroupState, setback: Setback) -> GroupState | None:
        """The state as it stands, if its plan still works and a re-plan has nothing to gain."""
        problem = self.problem
        if not keeps_links(problem, hit, setback.project):
            return None
        # A failure or a delay only takes options away, so a best plan is still the best.
        if hit.settled:
            return hit
        self.scheduler.meter.spent += len(hit.starts) / 2
        value, best = problem.values.item, problem.best_from.item
        waiting = [(j, start) for j, start in hit.starts.items() if start >= hit.now]
        whole = len(hit.starts) + len(hit.lost) == len(self.starts)
        if not whole or any(value(j, s) < 0 and j not in problem.mandatory for j, s in waiting):
            return None
        if hit.starts.items() <= hit.before.items() and all(
            value(j, s) >= best(j, max(hit.now, problem.projects[j].first)) for j, s in waiting
        ):
            return hit._replace(settled=True)
        if self.scheduler.rough and not problem.linked:
            # Only retiming could gain, and a list schedule seldom packs as well as the plan did.
            self.sound = False
            return hit
        return None

    def choices(self, state: GroupState) -> Choices:
        """The re-planning question: what has begun stays, and the other members are open."""
        problem = self.problem
        begun = {j: start for j, start in state.starts.items() if start < state.now}
        ends = {j: start + problem.durations[j] for j, start in begun.items()}
        for j in state.delayed:
            ends[j] += problem.projects[j].overrun_duration
        waiting = [j for j in self.members if j not in begun and j not in state.lost]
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
        if kind == "lost":
            first = self.problem.projects[j].first
            return Setback(first, j, False, lost=True) if first >= 0 else None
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
