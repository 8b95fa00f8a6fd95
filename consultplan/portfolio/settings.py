"""The settings of `robust-portfolio`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from consultplan.intake.cells.kinds import (
    NOT_NEGATIVE,
    PROBABILITY,
    SCENARIO_COUNT,
    TEXT,
    YES_NO,
    Choice,
    ListOf,
    Number,
)
from consultplan.settings import FirmSettings, Options, effort_setting, setting

_DISCOUNT = Number(above=0, most=1)
_BITS = Number(least=0, most=1000)


@dataclass(frozen=True, kw_only=True)
class Settings(FirmSettings):
    """The options of `robust-portfolio`."""

    discount: float = setting(
        1.0, _DISCOUNT, "What money keeps of its value each period, like 0.99.", "X"
    )
    bad_luck: float = setting(
        5.0,
        _BITS,
        "Survive setbacks with a combined chance of at least 1 in 2^BITS: 5 is 1 in 32.",
        "BITS",
    )
    method: str = setting(
        "robust",
        Choice("robust", "nominal", "paper", "plain"),
        "The best worst case, the best NPV, the paper's procedure, or the best NPV by one MILP.",
    )
    worst_case: str = setting(
        "exact",
        Choice("exact", "greedy", "quick"),
        "How the worst case is sought: with proof, or by the paper's two estimates.",
    )
    replan: str = setting(
        "group", Choice("group", "all"), "After bad luck, re-plan the group it hit, or everything."
    )
    spending_limit: float | None = setting(
        None, NOT_NEGATIVE, "The most that the projects starting in one period may cost.", "X"
    )
    ignore_staff: bool = setting(False, YES_NO, "Choose without regard to `people` and `demand`.")
    frontier: bool = setting(False, YES_NO, "Also find the plan for other amounts of bad luck.")
    budgets: tuple[float, ...] = setting(
        (), ListOf(_BITS, ",;"), "The frontier's bits; by default, quarters of `bad_luck`.", "BITS"
    )
    scenarios: int | None = setting(
        None, SCENARIO_COUNT, "Futures behind the expected NPV; by default up to 2,000.", "N"
    )
    effort: float = effort_setting()
    what_if: tuple[str, ...] = setting(
        (), ListOf(TEXT), "Replay a story, such as J4:fail,J7:delay,J8:lost.", "STORY", "What if"
    )

    reads_win_probability: ClassVar[bool] = False

    @property
    def ignores_risk(self) -> bool:
        """The plan is chosen for its NPV alone, and its risks are only measured."""
        return self.method in ("nominal", "plain")

    def conflicts(self) -> Iterator[str]:
        """A sentence for each setting that the others leave without effect."""
        yield from super().conflicts()
        yield from self.without_effect(
            "budgets", unless=self.frontier, because="without --frontier"
        )
        yield from self.without_effect(
            "worst_case",
            unless=self.worst_case == "exact" or self.method != "robust",
            because="on the robust method, which needs the exact search; add --method nominal",
        )


@dataclass(frozen=True, kw_only=True)
class GeneratorSettings(Options):
    """The options of `generate portfolio`."""

    projects: int = setting(20, Number(least=1, most=5000, whole=True), "Candidate projects.", "N")
    periods: int = setting(36, Number(least=1, most=400, whole=True), "Months in the horizon.", "N")
    alternatives: float = setting(
        0.45, PROBABILITY, "Share of the earners that have a choice of prerequisites.", "X"
    )
    clashes: float = setting(
        0.35, PROBABILITY, "Share of the projects with a `not_with` link.", "X"
    )
    discount: float = setting(0.99, _DISCOUNT, "The discount to write into the instance.", "X")
    bad_luck: float = setting(5.0, _BITS, "The bits of bad luck to write into it.", "BITS")
    seed: int = setting(0, Number(least=0, whole=True), "Seed of every random draw.", "N")
