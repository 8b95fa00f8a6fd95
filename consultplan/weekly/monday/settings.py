"""The settings of plan."""

from collections.abc import Iterator
from dataclasses import dataclass

from consultplan.intake.cells.kinds import TEXT, YES_NO, Choice, ListOf
from consultplan.settings import (
    FirmSettings,
    effort_setting,
    scale_spread_setting,
    setting,
    spread_setting,
)

OPTIONAL_PARTS = ("starts", "hours-to-sell", "portfolio", "dispatch", "deals", "hiring")


@dataclass(frozen=True, kw_only=True)
class Settings(FirmSettings):
    """What all the parts share. Each model's own settings stand in its section of the instance."""

    skip: tuple[str, ...] = setting(
        (),
        ListOf(Choice(*OPTIONAL_PARTS), ",;"),
        f"Leave these parts out: {', '.join(OPTIONAL_PARTS)}.",
        "PART",
    )
    spread: str = spread_setting()
    scale_spread: float = scale_spread_setting()
    effort: float = effort_setting()
    previous: str | None = setting(
        None,
        TEXT,
        "Keep to the plan in this folder, in place of the one in --out.",
        "DIR",
        "Other plans",
    )
    fresh: bool = setting(
        False, YES_NO, "Choose starts and teams anew. The record is kept.", panel="Other plans"
    )
    adopt: bool = setting(
        False, YES_NO, "Make a what-if the plan that is sent out and kept to.", panel="Other plans"
    )

    def conflicts(self) -> Iterator[str]:
        """Name the settings that the others leave without effect."""
        yield from super().conflicts()
        yield from self.without_effect("previous", unless=not self.fresh, because="with --fresh")
