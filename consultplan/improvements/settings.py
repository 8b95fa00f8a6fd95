"""The settings of `schedule-improvements`."""

from collections.abc import Iterator
from dataclasses import dataclass

from consultplan.intake import limits
from consultplan.intake.cells.kinds import PROBABILITY, Choice, Number
from consultplan.settings import ChainedSettings, scale_spread_setting, setting, spread_setting

LEAST_SAMPLES = 10_000
"""Keeps the standard error of a 20% risk to 0.4 points."""


@dataclass(frozen=True, kw_only=True)
class Settings(ChainedSettings):
    """The risk that is accepted, what it applies to, and how many scenarios judge it."""

    method: str = setting(
        "quantile",
        Choice("quantile", "joint", "scenario"),
        "Hold the risk in each period, over the whole horizon, or as the paper does.",
    )
    risk: float = setting(0.2, PROBABILITY, "The chance of overbooking that you accept.", "P")
    target_utilisation: float = setting(
        0.8, PROBABILITY, "The goal for mean utilisation. Risk comes first.", "SHARE"
    )
    scenarios: int | None = setting(
        None,
        Number(least=1, most=limits.SCENARIOS, whole=True),
        "Scenarios to plan on; by default 10,000 to 50,000, or the paper's formula for `scenario`.",
        "N",
    )
    scale_spread: float = scale_spread_setting()
    spread: str = spread_setting()

    def conflicts(self) -> Iterator[str]:
        """Refuse numbers of scenarios that cannot hold the risk asked for."""
        yield from super().conflicts()
        if self.method != "scenario" and self.scenarios and self.scenarios < LEAST_SAMPLES:
            yield (
                f"scenarios (--scenarios) must be at least {LEAST_SAMPLES:,} for method "
                f"`{self.method}`; only `scenario` works with fewer"
            )
        if self.method == "scenario" and self.risk == 0 and not self.scenarios:
            yield "no number of scenarios guarantees a risk of 0; raise --risk or give --scenarios"
