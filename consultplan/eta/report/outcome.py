"""What a run found, before it is put into tables and words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from consultplan.eta.check import Checked
from consultplan.eta.completion.distribution import Finish
from consultplan.eta.dispatch.problem import tolerance
from consultplan.eta.input.projects import Project

if TYPE_CHECKING:
    from consultplan.eta.learning.backtest import Trial

AT_RISK = 0.15
"""A project is at risk when its due date comes before its P85."""


@dataclass(frozen=True)
class Outlook:
    project: Project
    alone: Finish
    finish: Finish
    """Under the plan; without one, alone."""

    @property
    def p_late(self) -> float:
        chance = 1 - float(self.finish.chance_by(self.project.due))
        return round(chance, 7) if self.project.tasks else 0.0

    def late_cost(self, excuse_holds: bool) -> float:
        project = self.project
        late = self.finish.lateness(project.charged_from(excuse_holds)) if project.tasks else 0.0
        return project.late_cost * late


@dataclass(frozen=True)
class Dispatch:
    objective: str
    options: Sequence[tuple[Checked, bool]]
    """Best first, each with whether it is proven the best way to go on from that start."""
    rules: Mapping[str, Checked]
    bound: float
    scenarios: int

    @property
    def plan(self) -> Checked:
        return self.options[0][0]

    @property
    def gap(self) -> float:
        value = self.plan.value(self.objective)
        distance = abs(value - self.bound)
        if distance <= 10 * tolerance(value):
            return 0.0
        return distance / (abs(value) or abs(self.bound))

    @property
    def best_rule(self) -> str | None:
        sign = -1 if self.objective == "profit-rate" else 1
        return min(
            self.rules, key=lambda r: sign * self.rules[r].value(self.objective), default=None
        )


@dataclass(frozen=True)
class Outcome:
    outlooks: Sequence[Outlook]
    dispatch: Dispatch | None
    trials: Sequence[Trial]

    @property
    def live(self) -> list[Outlook]:
        return [outlook for outlook in self.outlooks if outlook.project.tasks]
