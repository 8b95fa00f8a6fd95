"""Where a group stands at one moment of a story."""

from __future__ import annotations

from typing import NamedTuple

from consultplan.portfolio.input.problem import Event, LuckStory, Problem, Starts


class Setback(NamedTuple):
    """Bad news at a project's scheduled end. `delay_fail` is two setbacks."""

    time: int
    project: int
    fails: bool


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

    def after(self, problem: Problem, setback: Setback) -> GroupState:
        """The setback has landed, and nobody has responded yet."""
        j, start = setback.project, self.starts[setback.project]
        delayed = self.delayed if setback.fails else self.delayed | {j}
        failed = self.failed | {j} if setback.fails else self.failed
        was = problem.value(j, start, j in self.delayed)
        value = self.value - was + problem.value(j, start, j in delayed, setback.fails)
        before = self.before if setback.time == self.now else self.starts
        return GroupState(self.starts, before, setback.time, delayed, failed, value, self.settled)

    @property
    def story(self) -> LuckStory:
        """The bad luck so far, as one event for each project that was hit."""
        events = [Event(j, "delay_fail" if j in self.failed else "delay") for j in self.delayed]
        return tuple(sorted(events + [Event(j, "fail") for j in self.failed - self.delayed]))
