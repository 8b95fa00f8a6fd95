"""The periods in which each step may run, once pins and both ends of the calendar have a say."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from consultplan.errors import Fault, InputError, quoted, raise_any
from consultplan.firm.firm import Firm
from consultplan.intake import limits
from consultplan.staffing.arrays import expand_ranges
from consultplan.wording import some

StepPeriods = dict[int, dict[int, int]]
"""By project and step: a period."""


@dataclass(frozen=True)
class Steps:
    """The steps inside the calendar, empty ones too, by project and then in order.

    Each runs at least a period after the one before, and every period of a window is reachable.
    """

    project: np.ndarray
    number: np.ndarray
    """Within the project, elapsed steps counted."""
    earliest: np.ndarray
    latest: np.ndarray
    may_pause: np.ndarray
    """By project."""

    def __getitem__(self, rows: np.ndarray) -> "Steps":
        parts = (self.project[rows], self.number[rows], self.earliest[rows], self.latest[rows])
        return Steps(*parts, self.may_pause)

    def find(self, project: np.ndarray, number: np.ndarray) -> np.ndarray:
        """The step with each project and number, or -1."""
        head = self.head[project]
        place = number - np.append(self.number, 0)[head]
        return np.where((place >= 0) & (place < self.count[project]), head + place, -1)

    @property
    def can_move(self) -> bool:
        """Whether any step has a choice of period."""
        return bool((self.latest > self.earliest).any())

    @cached_property
    def count(self) -> np.ndarray:
        """How many steps each project has."""
        return np.bincount(self.project, minlength=self.may_pause.size)

    @cached_property
    def head(self) -> np.ndarray:
        """By project: its first step."""
        return np.cumsum(self.count) - self.count


def step_windows(firm: Firm, earlier: StepPeriods, notes: list[str]) -> tuple[Steps, Steps]:
    """The steps to plan, and those that are over. `earlier` is the previous plan's schedule."""
    demand, projects, table = firm.demand, firm.projects, firm.terms.rows
    may_pause = firm.tables.column("projects", "may_pause") != 0
    length = np.zeros(len(projects), dtype=int)
    np.maximum.at(length, demand.project, (demand.step + 1) * (demand.size.mean > 0))
    _refuse_oversized(int(length.sum()))
    project, number = expand_ranges(np.zeros_like(length), length)
    undelayed = projects.earliest[project] + number
    least, most = np.zeros_like(number), (projects.latest - projects.earliest)[project]
    head = np.cumsum(length) - length
    pins = demand[demand.pinned & (demand.step < length[demand.project])]
    pinned = head[pins.project] + pins.step
    least[pinned] = most[pinned] = pins.period - undelayed[pinned]
    faults, squeezed = [], []
    for index in np.flatnonzero(length).tolist():
        mine = slice(head[index], head[index] + length[index])
        window = _Window(undelayed[mine], least[mine], most[mine], bool(may_pause[index]))
        if not window.settle():
            rule = "is no, but the project's bookings or the --from schedule make it pause"
            faults.append(table.fault(index, "may_pause", rule))
            continue
        window.follow_history(earlier.get(index, {}))
        window.start_from_today()
        if window.end_within(firm.calendar.periods):
            squeezed.append(quoted(projects.names[index]))
    raise_any(faults)
    if squeezed:
        notes.append(f"{some(squeezed)} may not be put off past the end of the calendar")
    earliest, latest = undelayed + least, undelayed + most
    ahead = (latest >= 0) & (earliest < firm.calendar.periods)
    _refuse_oversized(int(ahead.sum()) * int((latest - earliest)[ahead].max(initial=0) + 1))
    steps = Steps(project, number, earliest, latest, may_pause)
    return steps[ahead], steps[latest < 0]


@dataclass
class _Window:
    """One project's least and most delay by step, narrowed in place."""

    undelayed: np.ndarray
    least: np.ndarray
    most: np.ndarray
    may_pause: bool

    def settle(self) -> bool:
        """Pass limits along the project, since delays never fall; say whether a path is left."""
        if self.may_pause:
            self.least[:] = np.maximum.accumulate(self.least)
            self.most[:] = np.minimum.accumulate(self.most[::-1])[::-1]
        else:
            self.least[:], self.most[:] = self.least.max(), self.most.min()
        return bool((self.least <= self.most).all())

    def follow_history(self, earlier: dict[int, int]) -> None:
        """What the previous plan ran before today is done, if the window still allows that."""
        for step, period in sorted(earlier.items()):
            if period < 0 and step < self.least.size:
                delay = period - self.undelayed[step]
                if self.least[step] <= delay <= self.most[step]:
                    self.least[step] = self.most[step] = delay
                    self.settle()

    def start_from_today(self) -> None:
        """A step that could still lie ahead is taken to do so, so that no work is lost."""
        if self.undelayed[0] < 0:
            ahead = self.undelayed + self.most >= 0
            self.least[ahead] = np.maximum(self.least, -self.undelayed)[ahead]
            self.settle()

    def end_within(self, periods: int) -> bool:
        """Work past the calendar would look free, so none may be pushed there."""
        limit = max(periods - 1 - self.undelayed[-1], self.least[-1])
        if self.most[-1] <= limit:
            return False
        self.most[-1] = limit
        self.settle()
        return bool(self.undelayed[0] + self.least[0] < periods)


def _refuse_oversized(cells: int) -> None:
    if cells > limits.GRID_CELLS:
        rule = f"has too many steps, times the widest window: the limit is {limits.GRID_CELLS:,}"
        raise InputError(Fault(rule, "demand"))
