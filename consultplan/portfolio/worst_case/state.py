"""Where a group stands at one moment of a story."""

from __future__ import annotations

from typing import NamedTuple

from consultplan.portfolio.input.problem import Event, Problem, Starts, Story


class Blow(NamedTuple):
    """Bad news at a project's scheduled end. `delay_fail` is two blows."""

    time: int
    project: int
    fails: bool


class State(NamedTuple):
    starts: Starts
    before: Starts
    """The plan before `now`. Blows at one time show together, so changes count from here."""
    now: int
    delayed: frozenset[int]
    failed: frozenset[int]
    value: float
    """The NPV if there is no more bad luck."""
    settled: bool
    """Whether `starts` is a best re-plan. The opening plan, with its backups, may not be."""

    def after(self, problem: Problem, blow: Blow) -> State:
        """The blow has landed, and nobody has responded yet."""
        j, start = blow.project, self.starts[blow.project]
        delayed = self.delayed if blow.fails else self.delayed | {j}
        failed = self.failed | {j} if blow.fails else self.failed
        was = problem.value(j, start, j in self.delayed)
        value = self.value - was + problem.value(j, start, j in delayed, blow.fails)
        before = self.before if blow.time == self.now else self.starts
        return State(self.starts, before, blow.time, delayed, failed, value, self.settled)

    @property
    def story(self) -> Story:
        events = [Event(j, "delay_fail" if j in self.failed else "delay") for j in self.delayed]
        return tuple(sorted(events + [Event(j, "fail") for j in self.failed - self.delayed]))
