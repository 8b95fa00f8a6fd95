"""The settings of `markov-eta`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from consultplan.intake.cells.kinds import POSITIVE, SCENARIO_COUNT, TEXT, YES_NO, Choice
from consultplan.settings import BaseSettings, effort_setting, setting


@dataclass(frozen=True, kw_only=True)
class Settings(BaseSettings):
    """How time is counted, what the dispatch serves, and how hard it searches."""

    unit: str | None = setting(
        None,
        Choice("day", "week", "month"),
        "The period that tasks are counted in; without it, the calendar's. Days are working days.",
    )
    today: str | None = setting(
        None,
        TEXT,
        "The date or period to plan from, or `now`; without it, the calendar's first.",
        "DATE",
    )
    rolls_calendar: ClassVar[bool] = False
    objective: str = setting(
        "late-cost", Choice("late-cost", "profit-rate"), "What today's assignments should serve."
    )
    excuse_holds: bool = setting(False, YES_NO, "Charge no late cost for periods on hold.")
    open_deals: bool = setting(False, YES_NO, "Include deals that are not won yet.")
    advance: str | None = setting(
        None, TEXT, "Apply what happened today, write tasks.csv, and plan tomorrow.", "FILE"
    )
    backtest: bool = setting(False, YES_NO, "Replay the history to see how often forecasts held.")
    prior_weight: float = setting(
        5.0, POSITIVE, "How many past tasks a given profile is worth at each step.", "N"
    )
    method: str = setting(
        "auto",
        Choice("auto", "search", "milp", "plain"),
        "After the search, `auto` tries every proof, `milp` only the solver, `search` none. "
        "`plain` gives the textbook model to the solver whole, with no search.",
    )
    effort: float = effort_setting()
    scenarios: int | None = setting(
        None,
        SCENARIO_COUNT,
        "Times to play the plan out; without it, 500 to 20,000 by the number of tasks.",
        "N",
    )
    from_: str | None = setting(
        None,
        TEXT,
        "Take another plan's starts, and its hours as booked: teams, a schedule or a portfolio.",
        "DIR",
        "Other plans",
    )
    takes_teams: ClassVar[bool] = True

    def conflicts(self) -> Iterator[str]:
        """Why these settings cannot go together, if they cannot."""
        yield from self.without_effect(
            "solver", unless=self.method != "search", because="with --method search"
        )
        yield from self.without_effect(
            "effort", unless=self.method != "plain", because="with --method plain"
        )
        if self.advance and (self.without or self.lose or self.hire):
            yield "--advance records facts, so it cannot go with --without, --lose or --hire"
