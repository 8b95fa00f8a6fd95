"""The settings of forecast."""

from dataclasses import dataclass

from consultplan.intake.cells.kinds import POSITIVE, TEXT, YES_NO, Number
from consultplan.settings import FirmSettings, scale_spread_setting, setting, spread_setting


@dataclass(frozen=True, kw_only=True)
class Settings(FirmSettings):
    """How many futures to play, under which plan, and what becomes of work that is not done."""

    scenarios: int = setting(
        2000, Number(least=1, most=100_000, whole=True), "Futures to play out.", "N"
    )
    buy_in: bool = setting(
        False, YES_NO, "Buy in at once what our people cannot do, so that it does not carry over."
    )
    risk: float = setting(
        0.2,
        Number(above=0, most=1),
        "A signed project is at risk from this chance of being late or over budget.",
        "P",
    )
    spread: str = spread_setting()
    scale_spread: float = scale_spread_setting()
    effort: float = setting(
        0.1, POSITIVE, "The `--effort` of assign-staff, when it makes a fresh plan.", "X", "Run"
    )
    from_: str | None = setting(
        None,
        TEXT,
        "Replay this plan of assign-staff or staff-projects, or staff this portfolio afresh.",
        "DIR",
        "Other plans",
    )
    starts: str | None = setting(
        None,
        TEXT,
        "The schedule or portfolio that the --from teams were built on, if it has moved.",
        "DIR",
        "Other plans",
    )
