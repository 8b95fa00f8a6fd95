"""A set of offers with their starts, and the moves that bring it within the risk."""

import numpy as np

from consultplan.improvements.hours.period_limits import SLACK
from consultplan.improvements.hours.risk_group import Stretch
from consultplan.improvements.offers.options import Options
from consultplan.solver import Run

Core = list[np.ndarray]
"""For each of some offers, the options under which it takes part."""


class Basket:
    """Risk is judged by the prices known so far, which miss a little until `make_safe` checks."""

    def __init__(
        self, options: Options, stretches: list[Stretch], values: np.ndarray | None = None
    ):
        self.options, self.stretches = options, stretches
        self.chosen: set[int] = set()
        self.hours = np.zeros(options.shape)
        self._rooms = {room.period: room for stretch in stretches for room in stretch.rooms}
        self._overbooked: dict[int, tuple[bytes, np.ndarray]] = {}
        for option in [] if values is None else np.flatnonzero(values > 0.5).tolist():
            self._toggle(option)

    @property
    def revenue(self) -> float:
        return float(self.options.price[sorted(self.chosen)].sum())

    @property
    def starts(self) -> dict[int, int]:
        return {int(self.options.offer[o]): int(self.options.start[o]) for o in sorted(self.chosen)}

    @property
    def safe(self) -> bool:
        return not any(self._beyond(stretch) for stretch in self.stretches)

    def overbooked(self, stretch: Stretch) -> int:
        """In how many scenarios."""
        over = np.zeros(stretch.protected.size, dtype=bool)
        for period in stretch.periods:
            over |= self._overbooked_in(period)
        return int(np.count_nonzero(over))

    def as_values(self) -> np.ndarray:
        return np.isin(np.arange(len(self.options)), list(self.chosen)).astype(float)

    def learn(self, thorough: bool = False) -> bool:
        """Test the basket against the people themselves, and say if that showed new prices."""
        selling = [room for room in self._rooms.values() if self.hours[room.period].any()]
        missed = [room.learn_from(self.hours[room.period], thorough) for room in selling]
        return any(missed)

    def risky_cores(self) -> list[Core]:
        """For each stretch over its risk, offers that are too risky together but not one fewer."""
        cores = []
        for stretch in (stretch for stretch in self.stretches if self._beyond(stretch)):
            core = Basket(self.options, self.stretches, self.as_values())
            for option in sorted(self.chosen, key=lambda option: self.options.hours[option]):
                core._toggle(option)
                if not core._beyond(stretch):
                    core._toggle(option)
            cores.append([self.options.alike(o, stretch.periods) for o in sorted(core.chosen)])
        return cores

    def make_safe(self, run: Run, to_beat: float) -> None:
        """Drop what must go and add what fits. Only a basket that beats `to_beat` is verified."""
        self._drop()
        self._fill(run)
        while self.revenue > to_beat and not self._truly_safe():
            if not self.learn(thorough=True):
                return  # The two tests differ only within their tolerances.
            self._drop()
            self._fill(run)

    def _truly_safe(self) -> bool:
        for stretch in self.stretches:
            over = np.zeros(stretch.protected.size, dtype=bool)
            for room in (room for room in stretch.rooms if self.hours[room.period].any()):
                over |= room.cover.overbooked(room.period, room.loads, self.hours[room.period])
            if over.sum() > stretch.spare or over[stretch.protected].any():
                return False
        return True

    def _drop(self) -> None:
        """Give up the least revenue for the risk removed, until each stretch is within its own."""
        for stretch in self.stretches:
            while beyond := self._beyond(stretch):
                inside = [
                    o
                    for o in sorted(self.chosen)
                    if set(self.options.span(o)) & set(stretch.periods)
                ]
                relief = np.array([beyond - self._beyond_without(o, stretch) for o in inside])
                self._toggle(inside[((relief + 1e-9) / self.options.price[inside]).argmax()])

    def _beyond_without(self, option: int, stretch: Stretch) -> float:
        self._toggle(option)
        beyond = self._beyond(stretch)
        self._toggle(option)
        return beyond

    def _fill(self, run: Run) -> None:
        options = self.options
        hourly = options.price / (options.hours * (options.end - options.start))
        sold = set(self.starts)
        for option in np.argsort(-hourly, kind="stable").tolist():
            if options.offer[option] in sold or run.out_of_time:
                continue
            self._toggle(option)
            if not any(self._over_ceiling(t) for t in options.span(option)) and self.safe:
                sold.add(options.offer[option])
            else:
                self._toggle(option)

    def _toggle(self, option: int) -> None:
        self.chosen ^= {option}
        options = self.options
        cells = slice(options.start[option], options.end[option]), options.skill[option]
        change = options.hours[option] if option in self.chosen else -options.hours[option]
        self.hours[cells] = (self.hours[cells] + change).round(9) + 0.0

    def _beyond(self, stretch: Stretch) -> float:
        """Scenarios overbooked past the allowance, plus hours over any ceiling."""
        above = sum(self._over_ceiling(period) for period in stretch.periods)
        return max(self.overbooked(stretch) - stretch.spare, 0) + above

    def _over_ceiling(self, period: int) -> float:
        room = self._rooms[period]
        return max((room.prices @ self.hours[period] - room.ceilings).max() - SLACK, 0.0)

    def _overbooked_in(self, period: int) -> np.ndarray:
        room, sold = self._rooms[period], self.hours[period]
        state = sold.tobytes() + room.ceilings.tobytes()
        if self._overbooked.get(period, (b"",))[0] != state:
            over = np.zeros(room.loads.shape[1], dtype=bool)
            over[room.tail] = room.excess(sold) > SLACK
            self._overbooked[period] = state, over
        return self._overbooked[period][1]
