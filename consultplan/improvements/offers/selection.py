"""Greedy drop-and-add repair of a set of offers, and the cover cuts that rule out a risky set.

Repair drops the offers that remove most risk for their price, then adds any that still fit, best
hourly price first. A deletion filter shrinks a risky set to a minimal one for the MILP to forbid.
"""

import numpy as np

from consultplan.improvements.hours.period_limits import SLACK
from consultplan.improvements.hours.risk_group import RiskGroup
from consultplan.improvements.offers.options import OfferOptions
from consultplan.solver import Run

RiskyCore = list[np.ndarray]
"""For each of some offers, the options under which it takes part."""


class OfferSelection:
    """Offers with their starts, chosen by a MILP's `values` or else empty.

    Risk is judged by the prices known so far, which miss a little until `make_safe` checks.
    """

    def __init__(
        self,
        options: OfferOptions,
        groups: list[RiskGroup],
        values: np.ndarray | None = None,
        engine: str = "search",
    ):
        self.options, self.groups, self.engine = options, groups, engine
        self.chosen: set[int] = set()
        self.hours = np.zeros(options.shape)
        self._rooms = {room.period: room for group in groups for room in group.rooms}
        self._overbooked: dict[int, tuple[bytes, np.ndarray]] = {}
        for option in [] if values is None else np.flatnonzero(values > 0.5).tolist():
            self._toggle(option)

    @property
    def revenue(self) -> float:
        """The prices of the chosen offers, in all."""
        return float(self.options.price[sorted(self.chosen)].sum())

    @property
    def starts(self) -> dict[int, int]:
        """The first period of each chosen offer."""
        return {int(self.options.offer[o]): int(self.options.start[o]) for o in sorted(self.chosen)}

    @property
    def safe(self) -> bool:
        """Whether every risk group is within its allowance, as far as the known prices show."""
        return not any(self._violation(group) for group in self.groups)

    def overbooked(self, group: RiskGroup) -> int:
        """How many of a group's scenarios the selection overbooks."""
        over = np.zeros(group.protected.size, dtype=bool)
        for period in group.periods:
            over |= self._overbooked_in(period)
        return int(np.count_nonzero(over))

    def as_values(self) -> np.ndarray:
        """1 for each chosen option and 0 for the others, to start a MILP from."""
        return np.isin(np.arange(len(self.options)), list(self.chosen)).astype(float)

    def learn(self, thorough: bool = False) -> bool:
        """Test the selection against the people's hours, and say if that showed new prices."""
        selling = [room for room in self._rooms.values() if self.hours[room.period].any()]
        missed = [room.learn_from(self.hours[room.period], thorough) for room in selling]
        return any(missed)

    def risky_cores(self) -> list[RiskyCore]:
        """For each group over its risk, offers that are too risky together but not one fewer."""
        cores = []
        for group in (group for group in self.groups if self._violation(group)):
            core = OfferSelection(self.options, self.groups, self.as_values())
            for option in sorted(self.chosen, key=lambda option: self.options.hours[option]):
                core._toggle(option)
                if not core._violation(group):
                    core._toggle(option)
            cores.append([self.options.alike(o, group.periods) for o in sorted(core.chosen)])
        return cores

    def make_safe(self, run: Run, to_beat: float) -> None:
        """Drop what must go and add what fits. It is verified only if it earns over `to_beat`."""
        self._drop()
        self._fill(run)
        while self.revenue > to_beat and not self._verified_safe():
            if not self.learn(thorough=True):
                return  # The two tests differ only within their tolerances.
            self._drop()
            self._fill(run)

    def _verified_safe(self) -> bool:
        for group in self.groups:
            over = np.zeros(group.protected.size, dtype=bool)
            for room in (room for room in group.rooms if self.hours[room.period].any()):
                over |= room.cover.overbooked(room.period, room.loads, self.hours[room.period])
            if over.sum() > group.spare or over[group.protected].any():
                return False
        return True

    def _drop(self) -> None:
        """Give up the least revenue for the risk removed, until each group is within its own."""
        for group in self.groups:
            while beyond := self._violation(group):
                inside = [
                    o for o in sorted(self.chosen) if set(self.options.span(o)) & set(group.periods)
                ]
                relief = np.array([beyond - self._violation_without(o, group) for o in inside])
                self._toggle(inside[((relief + 1e-9) / self.options.price[inside]).argmax()])

    def _violation_without(self, option: int, group: RiskGroup) -> float:
        self._toggle(option)
        beyond = self._violation(group)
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

    def _violation(self, group: RiskGroup) -> float:
        """Scenarios overbooked past the allowance, plus hours over any ceiling."""
        above = sum(self._over_ceiling(period) for period in group.periods)
        return max(self.overbooked(group) - group.spare, 0) + above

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
