"""The settings of bid."""

from dataclasses import dataclass
from typing import ClassVar

from consultplan.intake.cells.kinds import POSITIVE, TEXT, Number
from consultplan.settings import (
    ChainedSettings,
    DeclaredSetting,
    scale_spread_setting,
    setting,
    spread_setting,
)

FUTURES = 100
"""Futures for each start. With and without the deal they meet the same luck, so few are needed."""


@dataclass(frozen=True, kw_only=True)
class Settings(ChainedSettings):
    """The deal, how closely to weigh it, and the plan that it would disturb."""

    deal: str | None = setting(None, TEXT, "The open deal, by its name or an alias.", "DEAL")
    scenarios: int = setting(
        FUTURES, Number(least=1, most=10_000, whole=True), "Futures to play for each start.", "N"
    )
    spread: str = spread_setting()
    scale_spread: float = scale_spread_setting()
    effort: float = setting(
        0.1, POSITIVE, "The `--effort` of assign-staff, which names the team.", "X", "Run"
    )
    previous: str | None = setting(
        None, TEXT, "Count hours moved against this plan of assign-staff.", "DIR", "Other plans"
    )

    argument: ClassVar[str | None] = "deal"

    @classmethod
    def declared(cls) -> dict[str, DeclaredSetting]:
        """Hours short are found exactly and by HiGHS, so there is no solver or gap to choose."""
        return {k: item for k, item in super().declared().items() if k not in ("solver", "gap")}
