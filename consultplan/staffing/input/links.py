"""Links between projects, as rules on a schedule.

Every link is a *clause*: a set of *orders*, "this project ends before that one starts", of which
one must hold. `requires` has one order, `requires_any` has one for each project named, and
`not_with` has the two ways round.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from consultplan.errors import quoted
from consultplan.firm.firm import Firm
from consultplan.firm.plans.hand_overs import links_between_periods

OUTSIDE = -1
"""The step of a start or a finish that lies outside the calendar, and so cannot move."""
UNLIMITED = 1 << 40

Order = tuple[int, int]
"""The project that ends first, and the one that starts after it."""
Orders = tuple[Order, ...]


class Milestone(NamedTuple):
    """Each project's start, or its finish: the period of one step, plus an offset."""

    step: np.ndarray
    offset: np.ndarray

    def under(self, period: np.ndarray) -> np.ndarray:
        """By project: when it falls under a schedule."""
        return np.append(period, 0)[self.step] + self.offset


class LinkRows(NamedTuple):
    """Linear rules: in each row, the weights of the steps that run in their periods ≤ `limit`."""

    row: np.ndarray
    step: np.ndarray
    period: np.ndarray
    weight: np.ndarray
    limit: np.ndarray
    """By row."""


@dataclass(frozen=True)
class ScheduleLinks:
    """The clauses that a schedule must keep, with each project's start and finish."""

    start: Milestone
    finish: Milestone
    clauses: tuple[Orders, ...]
    binding: tuple[Orders, ...]
    """Those that the windows alone do not keep, less the orders that the windows forbid."""

    @cached_property
    def of_project(self) -> dict[int, list[Orders]]:
        """The binding clauses that each project is in, if it is in any."""
        found: dict[int, list[Orders]] = {}
        for clause in self.binding:
            for project in sorted({project for order in clause for project in order}):
                found.setdefault(project, []).append(clause)
        return found

    def kept_by(self, period: np.ndarray) -> bool:
        """Whether a schedule within the windows keeps every link."""
        start, finish = self.start.under(period), self.finish.under(period)
        return all(any(finish[b] < start[a] for b, a in clause) for clause in self.binding)

    def room(self, project: int, period: np.ndarray) -> tuple[int, int]:
        """The first start and last finish that keep the links of a schedule, if no other moves."""
        start, finish = self.start.under(period), self.finish.under(period)
        first, last = -UNLIMITED, UNLIMITED
        for clause in self.of_project.get(project, ()):
            holding = [(b, a) for b, a in clause if finish[b] < start[a]]
            if any(project not in order for order in holding):
                continue
            if holding[0][1] == project:
                first = max(first, min(finish[before] for before, _ in holding) + 1)
            else:
                last = min(last, start[holding[0][1]] - 1)
        return first, last

    def rows(self, earliest: np.ndarray, latest: np.ndarray) -> LinkRows:
        """The binding clauses as time-indexed rows, for steps with these windows.

        In each period in which one of a clause's later projects may start: if all of them have
        started, one of its earlier projects has finished.
        """
        terms: list[tuple[int, int, int, int]] = []
        limits: list[int] = []
        opens, closes = self.start.under(earliest), self.start.under(latest)
        for clause in self.binding:
            befores, afters = (sorted(set(side)) for side in zip(*clause, strict=True))
            for when in range(opens[afters].max(), closes[afters].max() + 1):
                events = [(self.start, project, when, 1) for project in afters]
                events += [(self.finish, project, when - 1, -1) for project in befores]
                limit = len(afters) - 1
                for milestone, project, by, weight in events:
                    step, by = int(milestone.step[project]), by - int(milestone.offset[project])
                    if by >= (0 if step == OUTSIDE else latest[step]):
                        limit -= weight
                    elif step != OUTSIDE:
                        in_time = range(earliest[step], by + 1)
                        terms += [(len(limits), step, period, weight) for period in in_time]
                limits.append(limit)
        row, steps, periods, weights = np.array(terms, dtype=int).reshape(-1, 4).T
        return LinkRows(row, steps, periods, weights, np.array(limits, dtype=float))


def read_clauses(firm: Firm) -> list[Orders]:
    """The firm's links. A project that is done keeps nobody waiting; a lost one never runs."""
    projects, links, clauses = firm.projects, links_between_periods(firm), []
    done, live = projects.done, ~(projects.lost | projects.done)
    for after in np.flatnonzero(live).tolist():
        for needed in (list(clause) for clause in links.needs[after]):
            if done[needed].any():
                continue
            if live[needed].any():
                clauses.append(tuple((before, after) for before in needed if live[before]))
            else:
                lost = " or ".join(quoted(projects.names[before]) for before in needed)
                name = quoted(projects.names[after])
                firm.source.warn(
                    f"{name} requires {lost}, which is lost; it is planned all the same"
                )
    runs = live & (projects.length > 0)
    pairs = ((a, b) for a, own in enumerate(links.clashes) for b in own if a < b)
    return clauses + [((a, b), (b, a)) for a, b in pairs if runs[a] and runs[b]]


def warn_of_links(firm: Firm, given_up: list[Orders]) -> None:
    """A warning for each clause that the plan will not keep."""
    names = [quoted(name) for name in firm.projects.names] if given_up else []
    for clause in given_up:
        if clause[0][::-1] in clause:
            rule = "{} is `not_with` {}".format(*(names[project] for project in clause[0]))
        else:
            rule = f"{names[clause[0][1]]} requires {' or '.join(names[b] for b, _ in clause)}"
        firm.source.warn(
            f"{rule}, but their start windows and other links leave no way to keep that, so the "
            "plan does not: a later `latest_start` may make room"
        )
