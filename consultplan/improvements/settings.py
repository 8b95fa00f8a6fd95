"""The settings of `schedule-improvements`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from consultplan.intake import limits
from consultplan.intake.cells.kinds import PROBABILITY, Choice, Number
from consultplan.settings import ChainedSettings, scale_spread_setting, setting, spread_setting

LEAST_SAMPLES = 10_000
"""Keeps the standard error of a 20% risk to 0.4 points."""


class _ScenarioCount(Number):
    def describe(self) -> str:
        return (
            f"whole number between {LEAST_SAMPLES:,} (1 for `scenario` and `plain`) and "
            f"{limits.SCENARIOS:,}"
        )


@dataclass(frozen=True, kw_only=True)
class Settings(ChainedSettings):
    """The risk that is accepted, what it applies to, and how many scenarios judge it."""

    method: str = setting(
        "quantile",
        Choice("quantile", "joint", "scenario", "plain"),
        "Hold the risk in each period, over the whole horizon, or by covering every scenario, as "
        "the paper does; `plain` always gives its textbook model to the solver.",
    )
    risk: float = setting(0.2, PROBABILITY, "The chance of overbooking that you accept.", "P")
    risk_of: str = setting(
        "any",
        Choice("any", "added"),
        "Limit the chance of any overbooking, or only of that which selling adds, so that one "
        "short skill does not stop the sale of others.",
        format_2="added",
    )
    target_utilisation: float = setting(
        0.8, PROBABILITY, "The goal for mean utilisation. Risk comes first.", "SHARE"
    )
    scenarios: int | None = setting(
        None,
        _ScenarioCount(least=1, most=limits.SCENARIOS, whole=True),
        "Scenarios to plan on; by default 10,000 to 50,000 (from 4,000 under format 2), or the "
        "paper's formula for `scenario` and `plain`.",
        "N",
    )
    scale_spread: float = scale_spread_setting()
    spread: str = spread_setting()

    takes_teams: ClassVar[bool] = True

    @property
    def covers_every_scenario(self) -> bool:
        """The method is the paper's, which risks none of the scenarios that it draws."""
        return self.method in ("scenario", "plain")

    def conflicts(self) -> Iterator[str]:
        """Refuse numbers of scenarios that cannot hold the risk asked for."""
        yield from super().conflicts()
        if not self.covers_every_scenario and self.scenarios and self.scenarios < LEAST_SAMPLES:
            yield (
                f"scenarios (--scenarios) must be at least {LEAST_SAMPLES:,} for method "
                f"`{self.method}`; only `scenario` and `plain` work with fewer"
            )
        if self.covers_every_scenario and self.risk == 0 and not self.scenarios:
            yield "no number of scenarios guarantees a risk of 0; raise --risk or give --scenarios"
