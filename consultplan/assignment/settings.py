"""The settings of assign-staff."""

from collections.abc import Iterator
from dataclasses import dataclass

from consultplan.intake.cells.kinds import NOT_NEGATIVE, TEXT, YES_NO, Choice, ListOf, Number
from consultplan.settings import ChainedSettings, effort_setting, previous_setting, setting

_COUNT = Number(least=1, whole=True)
_TEAMS, _STEADY = "Teams", "Steady teams"


@dataclass(frozen=True, kw_only=True)
class Settings(ChainedSettings):
    """The objective, the open deals to staff, the team rules, and the plan to stay close to."""

    objective: str = setting(
        "max-profit",
        Choice("steady", "max-profit", "min-cost", "min-profit", "balance"),
        "What to seek once demand is covered: steady keeps teams small and unchanging, and "
        "balance evens out utilisation.",
        format_2="steady",
    )
    method: str = setting(
        "auto",
        Choice("auto", "plain"),
        "auto searches, with a solver where that helps; plain gives the whole model to --solver.",
    )
    margin: float | None = setting(
        None, Number(least=-1, most=1), "Profit as a share of the bill rate.", "SHARE"
    )
    allow_shortfall: bool = setting(
        False, YES_NO, "Write the best partial plan when demand cannot be covered."
    )
    include: tuple[str, ...] = setting((), ListOf(TEXT), "Staff this open deal too.", "PROJECT")
    min_win: float = setting(
        1.0, Number(least=0, most=1), "Staff deals at least this likely to be won.", "P"
    )
    min_booking: float = setting(
        0.0, NOT_NEGATIVE, "Fewest hours of a person on a project in a period.", "HOURS", _TEAMS
    )
    max_projects_per_person: int | None = setting(
        None, _COUNT, "Most projects of one person in a period.", "N", _TEAMS
    )
    max_people_per_demand: int | None = setting(
        None, _COUNT, "Most people on one skill of a project in a period.", "N", _TEAMS
    )
    handover_cost: float = setting(
        0.0, NOT_NEGATIVE, "Money to give up to avoid a hand-over.", "MONEY", _TEAMS
    )
    round_to: float = setting(
        0.0, NOT_NEGATIVE, "Hours are multiples of this.", "HOURS", _STEADY, format_2=0.5
    )
    stand_in_after: float = setting(
        0.0,
        NOT_NEGATIVE,
        "A role given as a rate rests while its holder is away for up to this long.",
        "DAYS",
        _STEADY,
        format_2=5.0,
    )
    placement_hours: float = setting(
        4.0,
        NOT_NEGATIVE,
        "With --allow-shortfall, the least that is worth adding a person to a role for.",
        "HOURS",
        _STEADY,
    )
    previous: str | None = previous_setting()
    max_moved_hours: float | None = setting(
        None, NOT_NEGATIVE, "Most hours to take from the previous plan.", "HOURS", "Other plans"
    )
    effort: float = effort_setting()

    def conflicts(self) -> Iterator[str]:
        """Name the settings that the others leave without effect."""
        yield from super().conflicts()
        yield from self.without_effect(
            "max_moved_hours", unless=self.previous is not None, because="without --previous"
        )
        yield from self.without_effect(
            *("round_to", "stand_in_after", "placement_hours"),
            unless=self.objective == "steady",
            because="except under `steady`",
        )
        yield from self.without_effect(
            "placement_hours",
            unless=self.allow_shortfall or self.objective != "steady",
            because="without --allow-shortfall",
        )
        yield from self.without_effect(
            "effort", unless=self.method != "plain", because="with --method plain"
        )
        yield from self.without_effect(
            "handover_cost",
            unless=self.objective != "balance" or not self.handover_cost,
            because="under `balance`, which counts no money",
        )
