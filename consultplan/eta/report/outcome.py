"""What a run found, before it is put into tables and words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from consultplan.eta.check import Timetable
from consultplan.eta.completion.distribution import FinishTimes
from consultplan.eta.dispatch.problem import tolerance
from consultplan.eta.input.projects import EtaProject

if TYPE_CHECKING:
    from consultplan.eta.learning.backtest import Hindcast

AT_RISK = 0.15
"""A project is at risk when its due date comes before its P85."""


@dataclass(frozen=True)
class Outlook:
    """When one project will finish, alone and in the queue with the others."""

    project: EtaProject
    alone: FinishTimes
    finish: FinishTimes
    """Under the plan; without one, alone."""

    @property
    def p_late(self) -> float:
        """The chance that it misses its due date."""
        chance = 1 - float(self.finish.chance_by(self.project.due))
        return round(chance, 7) if self.project.tasks else 0.0

    def late_cost(self, excuse_holds: bool) -> float:
        """Its mean late cost over all finish times."""
        project = self.project
        late = self.finish.lateness(project.charged_from(excuse_holds)) if project.tasks else 0.0
        return project.late_cost * late


@dataclass(frozen=True)
class Dispatch:
    """The checked plans: ours, the runners-up and the classic rules', with a bound."""

    objective: str
    options: Sequence[tuple[Timetable, bool]]
    """Best first, each with whether it is proven the best way to go on from that start."""
    rules: Mapping[str, Timetable]
    bound: float
    scenarios: int
    engine: str = "search"

    @property
    def plan(self) -> Timetable:
        """The chosen timetable."""
        return self.options[0][0]

    @property
    def gap(self) -> float:
        """The distance from the plan to the bound, as a share of the plan's value."""
        value = self.plan.value(self.objective)
        distance = abs(value - self.bound)
        if distance <= 10 * tolerance(value):
            return 0.0
        return distance / (abs(value) or abs(self.bound))

    @property
    def best_rule(self) -> str | None:
        """The classic rule with the best plan; None if none was run."""
        sign = -1 if self.objective == "profit-rate" else 1
        return min(
            self.rules, key=lambda r: sign * self.rules[r].value(self.objective), default=None
        )


@dataclass(frozen=True)
class EtaOutcome:
    """Each project's outlook, the dispatch if there are people, and any back-test."""

    outlooks: Sequence[Outlook]
    dispatch: Dispatch | None
    trials: Sequence[Hindcast]

    @property
    def live(self) -> list[Outlook]:
        """The outlooks of projects that have open tasks."""
        return [outlook for outlook in self.outlooks if outlook.project.tasks]
