"""The settings of staff-projects."""

from collections.abc import Iterator
from dataclasses import dataclass

from consultplan.intake.cells.kinds import NOT_NEGATIVE, YES_NO, Choice, Number
from consultplan.settings import (
    ChainedSettings,
    effort_setting,
    previous_setting,
    scale_spread_setting,
    setting,
    spread_setting,
)

_BASELINES = "The paper's methods"
SMALLEST_GAP = 1e-6  # The solvers' tolerances cannot prove a narrower gap.


@dataclass(frozen=True, kw_only=True)
class Settings(ChainedSettings):
    """The method, how hard it tries, and what is reported beside the plan."""

    method: str = setting(
        "auto",
        Choice("auto", "ev", "saa", "matheuristic", "plain"),
        "Our own method, a plan on mean sizes, one of the paper's two, or the textbook MILP.",
    )
    reassign: str = setting(
        "none",
        Choice("none", "skill", "any"),
        "Once the work is known, idle hours stay put, move within their skill, or move to any.",
        format_2="any",
    )
    gap: float = setting(
        0.001, Number(least=0, below=1), "Stop once a plan is proven this close.", panel="Run"
    )
    effort: float = effort_setting()
    external_rate: float | None = setting(
        None, NOT_NEGATIVE, "Price of an outside hour, for skills that give none.", "RATE"
    )
    compare_ev: bool = setting(True, YES_NO, "Also plan on mean sizes, for budget bias and VSS.")
    advice: bool = setting(False, YES_NO, "Work out whom to hire or train, and what it saves.")
    previous: str | None = previous_setting()
    move_cost: float = setting(
        0.3,
        NOT_NEGATIVE,
        "Move an hour of the previous plan only to save this share of its outside rate.",
        "SHARE",
        "Other plans",
    )
    scale_spread: float = scale_spread_setting()
    spread: str = spread_setting()
    scenarios: int = setting(
        100, Number(least=1, most=10_000, whole=True), "saa: scenarios sampled.", "N", _BASELINES
    )
    searches: int = setting(
        30, Number(least=0, whole=True), "matheuristic: neighbourhood searches.", "N", _BASELINES
    )
    fw_update: str = setting(
        "together",
        Choice("together", "in-turn"),
        "matheuristic: Frank-Wolfe moves everyone at once, or one person at a time.",
        panel=_BASELINES,
    )
    fw_start: str = setting(
        "greedy",
        Choice("greedy", "lp"),
        "matheuristic: Frank-Wolfe's first staffing.",
        panel=_BASELINES,
    )
    fw_step: str = setting(
        "fixed",
        Choice("fixed", "golden"),
        "matheuristic: steps of 2/(i+2), or a golden-section search.",
        panel=_BASELINES,
    )
    fw_iterations: int | None = setting(
        None,
        Number(least=4, whole=True),
        "matheuristic: Frank-Wolfe iterations in the first search; by default, to suit the size.",
        "N",
        _BASELINES,
    )

    @property
    def target_gap(self) -> float:
        """A gap of 0 means as close as floating point can prove."""
        return max(self.gap, SMALLEST_GAP)

    @property
    def is_baseline(self) -> bool:
        """Whether the method is one of the paper's two, or the plain model."""
        return self.method in ("saa", "matheuristic", "plain")

    def conflicts(self) -> Iterator[str]:
        """Name each given setting that would have no effect."""
        because = f"with --method {self.method}"
        yield from self.without_effect("scenarios", unless=self.method == "saa", because=because)
        yield from self.without_effect(
            *("searches", "fw_update", "fw_start", "fw_step", "fw_iterations"),
            unless=self.method == "matheuristic",
            because=because,
        )
        yield from self.without_effect(
            "previous", "effort", unless=not self.is_baseline, because=because
        )
        if self.is_baseline and self.reassign != "none" and "reassign" in self.given:
            yield f"reassign (--reassign) must be none {because}, whose model keeps hours in place"
        yield from self.without_effect(
            "compare_ev", unless=self.method != "ev" or self.compare_ev, because=because
        )
        yield from self.without_effect(
            "move_cost", unless=self.previous is not None, because="without --previous"
        )
