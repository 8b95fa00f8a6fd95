"""The steps of all projects, each with the periods in which it may run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Steps:
    """The steps inside the calendar, empty ones too, by project and then in order.

    Each runs at least a period after the one before. Links aside, a step can reach every period
    of its window.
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


@dataclass
class ProjectWindow:
    """The first and last period of each step of one project, narrowed in place."""

    earliest: np.ndarray
    latest: np.ndarray
    may_pause: bool
    trail: int
    """Periods for which the project runs on after its last step with work."""

    @property
    def span(self) -> tuple[int, int, int, int, int]:
        """Its first and last start, its first and last finish, and its least length.

        A step that is over is taken to have run as late as it could.
        """
        first = self.earliest if self.latest[0] >= 0 else self._with_past_fixed
        finishes = first[-1] + self.trail, self.latest[-1] + self.trail
        return first[0], self.latest[0], *finishes, first.size + self.trail

    @property
    def _with_past_fixed(self) -> np.ndarray:
        return np.where(self.latest < 0, self.latest, self.earliest)

    def settle(self) -> bool:
        """Pass limits along the project, since delays never fall; say whether a path is left."""
        number = np.arange(self.earliest.size)
        least, most = self.earliest - number, self.latest - number
        if self.may_pause:
            least, most = np.maximum.accumulate(least), np.minimum.accumulate(most[::-1])[::-1]
        else:
            least, most = least.max(keepdims=True), most.min(keepdims=True)
        self.earliest[:], self.latest[:] = least + number, most + number
        return bool((least <= most).all())

    def follow_history(self, earlier: dict[int, int]) -> None:
        """What the previous plan ran before today is done, if the window still allows that."""
        for step, period in sorted(earlier.items()):
            is_past = period < 0 and step < self.earliest.size
            if is_past and self.earliest[step] <= period <= self.latest[step]:
                self.earliest[step] = self.latest[step] = period
                self.settle()

    def keep_start(self, start: int) -> None:
        """For a project that is under way."""
        self.earliest[0] = self.latest[0] = min(max(start, self.earliest[0]), self.latest[0])
        self.settle()

    def start_from_today(self) -> None:
        """A step that could still lie ahead is taken to do so, so that no work is lost."""
        if self.earliest[0] < 0:
            self.earliest[(self.latest >= 0) & (self.earliest < 0)] = 0
            self.settle()

    def end_within(self, periods: int, start: int) -> bool:
        """Work past the calendar would look free, so none is pushed there that need not be.

        A project that overhangs even from `start`, the soonest that links allow, runs from there.
        Says whether that takes a choice from a project that begins in the calendar.
        """
        soonest = max(self.earliest[-1], start + self.earliest.size - 1)
        narrows = self.latest[-1] > max(soonest, periods - 1)
        self.latest[-1] = min(self.latest[-1], max(soonest, periods - 1))
        if soonest >= periods:
            self.earliest[0] = start
        elif not narrows:
            return False
        self.settle()
        return bool(narrows and self.earliest[0] < periods)

    def keep_between(self, first_start: int, last_finish: int) -> None:
        """Keep to the room that links leave."""
        self.earliest[0], self.latest[-1] = first_start, last_finish - self.trail
        self.settle()
