"""Everything that a run has found, before it is checked and put into words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from consultplan.portfolio.input.problem import Problem
from consultplan.portfolio.robust.selection import Selection
from consultplan.portfolio.worst_case.plan import Plan
from consultplan.portfolio.worst_case.search import Verdict


class Risk(NamedTuple):
    budget: float
    chosen: Verdict
    nominal: Verdict


class Losses(NamedTuple):
    project: int
    by_kind: Sequence[float]
    exact: bool


@dataclass(frozen=True)
class Findings:
    selection: Selection
    nominal_proven: bool
    bound: float
    risk: Sequence[Risk]
    losses: Sequence[Losses]
    futures: np.ndarray
    """Simulated NPVs: a row for each future, with the chosen plan's and the nominal plan's."""
    frontier: Sequence[Selection]
    rough: bool
    """The futures were met with rough re-plans."""

    @property
    def plan(self) -> Plan:
        return self.selection.chosen.plan

    @property
    def nominal(self) -> Plan:
        return self.selection.nominal.plan

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    @property
    def differs(self) -> bool:
        return self.plan.starts != self.nominal.starts
