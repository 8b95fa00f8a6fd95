"""Where a group stands at one moment of a story."""

from __future__ import annotations

from typing import NamedTuple

from consultplan.portfolio.input.problem import Event, LuckStory, Problem, Starts


class Setback(NamedTuple):
    """Bad news at a project's scheduled end, or at the earliest start of a deal that is lost.

    `delay_fail` is two setbacks.
    """

    time: int
    project: int
    fails: bool
    lost: bool = False


class GroupState(NamedTuple):
    """A group's schedule and value at time `now`, and the bad luck that it has met."""

    starts: Starts
    before: Starts
    """The plan before `now`. Setbacks at one time show together, so changes count from here."""
    now: int
    delayed: frozenset[int]
    failed: frozenset[int]
    value: float
    """The NPV if there is no more bad luck."""
    settled: bool
    """Whether `starts` is a best re-plan. The opening plan, with its backups, may not be."""
    lost: frozenset[int] = frozenset()

    def after(self, problem: Problem, setback: Setback) -> GroupState:
        """The setback has landed, and nobody has responded yet."""
        j, now = setback.project, setback.time
        before = self.before if now == self.now else self.starts
        if setback.lost:
            return self._without(problem, j)._replace(before=before, now=now)
        start = self.starts[j]
        delayed = self.delayed if setback.fails else self.delayed | {j}
        failed = self.failed | {j} if setback.fails else self.failed
        was = problem.value(j, start, j in self.delayed)
        value = self.value - was + problem.value(j, start, j in delayed, setback.fails)
        return GroupState(self.starts, before, now, delayed, failed, value, self.settled, self.lost)

    def _without(self, problem: Problem, deal: int) -> GroupState:
        lost = self.lost | {deal}
        if deal not in self.starts:
            return self._replace(lost=lost)
        starts = {j: start for j, start in self.starts.items() if j != deal}
        value = self.value - problem.values.item(deal, self.starts[deal])
        # It leaves room behind, which a re-plan may put to use.
        return self._replace(starts=starts, value=value, settled=False, lost=lost)

    @property
    def story(self) -> LuckStory:
        """The bad luck so far, as one event for each project that was hit."""
        events = [Event(j, "delay_fail" if j in self.failed else "delay") for j in self.delayed]
        events += [Event(j, "lost") for j in self.lost]
        return tuple(sorted(events + [Event(j, "fail") for j in self.failed - self.delayed]))
