"""What the parts of one weekly plan have found."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.result import Result

if TYPE_CHECKING:
    from consultplan.forecast.report.findings import Forecast
    from consultplan.weekly.hiring.advice import HiringAdvice


@dataclass
class Answers:
    """A part that did not run is absent from `results`, and has a line in `skipped`."""

    results: dict[str, Result] = field(default_factory=dict)
    """By the name of the part, which is that of its folder."""
    skipped: dict[str, str] = field(default_factory=dict)
    firm: Firm | None = None
    """With every project at its planned start. None if there is nobody or nothing to staff."""
    first_starts: np.ndarray | None = None
    """If starts were chosen: the period in which each project would start otherwise."""
    kept_to_teams: bool = False
    """There was an earlier plan, from which hours could move."""
    deals: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Each open deal's earliest start."""
    advice: "HiringAdvice | None" = None

    def table(self, part: str, name: str) -> pd.DataFrame:
        """One of a part's tables; empty if it did not run or has no such table."""
        tables = self.results[part].tables if part in self.results else {}
        return tables.get(name, pd.DataFrame())

    @property
    def forecast(self) -> "Forecast | None":
        """Every future that was played."""
        return self.results["forecast"].detail if "forecast" in self.results else None

    @property
    def unsized_deals(self) -> np.ndarray:
        """The open deals that have no work listed, and so count in no figure."""
        if self.firm is None:
            return np.zeros(0, dtype=int)
        return np.setdiff1d(np.flatnonzero(self.firm.projects.open), self.firm.demand.project)
