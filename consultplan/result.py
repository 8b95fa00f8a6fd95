"""The one result type that feeds every output format."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from consultplan.errors import BrokenPlan
from consultplan.exhibits import Exhibit
from consultplan.intake.saved_plan import SavedPlan
from consultplan.notes import WarningNote
from consultplan.spec import ModelSpec

if TYPE_CHECKING:
    from consultplan.firm.plans.backdrop import Backdrop

FORMAT = 1
Status = Literal["optimal", "feasible", "infeasible"]


@dataclass(frozen=True)
class Result:
    """A checked plan, or the reason why there is none."""

    spec: ModelSpec = field(repr=False)
    status: Status
    headline: str
    """The answer in a manager's words."""
    figures: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    """The main table comes first."""
    exhibits: Sequence[Exhibit] = field(default=(), repr=False)
    notes: Sequence[str] = ()
    """Every remark beside the answer. Those that are a `WarningNote` are its warnings."""
    context: Mapping[str, Any] = field(default_factory=dict)
    """What the run was given: its seed, calendar and settings."""
    inputs: Sequence[str] = field(default=(), repr=False)
    """The files and folders that it read, which saving must not overwrite."""
    engine: str = "search"
    """What found the plan: `cbc`, `highs` or `search`. A `Solution` knows its own."""
    backdrop: "Backdrop | None" = field(default=None, repr=False, compare=False, kw_only=True)
    """For a plan that can be sent to staff: their absences, and who each project is for."""
    basis: SavedPlan | None = field(default=None, repr=False, compare=False, kw_only=True)
    """The plan that `--from` named."""
    detail: Any = field(default=None, repr=False, compare=False, kw_only=True)
    """What the model keeps in memory for callers who build on it; its page says what. Not saved."""

    def __post_init__(self) -> None:
        # The reference and --fail-if rely on the declarations being complete.
        declared = {table.name: table.columns for table in self.spec.outputs}
        undeclared = [key for key in self.figures if key not in self.spec.figures]
        for name, frame in self.tables.items():
            undeclared += [f"{name}.{col}" for col in frame if col not in declared.get(name, ())]
        if undeclared:
            raise BrokenPlan(f"{self.command} reports what it does not declare: {undeclared}")

    @property
    def command(self) -> str:
        """The name of the command that gave this result, such as `assign-staff`."""
        return self.spec.command

    @property
    def main_table(self) -> pd.DataFrame:
        """The table that `--format csv` prints; empty if the result has no tables."""
        return next(iter(self.tables.values()), pd.DataFrame())

    @property
    def warnings(self) -> list[str]:
        """The notes that change what the answer means."""
        return [note for note in self.notes if isinstance(note, WarningNote)]

    @property
    def remarks(self) -> list[str]:
        """The notes that are not warnings."""
        return [note for note in self.notes if not isinstance(note, WarningNote)]

    @property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`, in plain Python values."""
        head = {"format": FORMAT, "command": self.command, "status": self.status}
        head |= {"seed": self.context.get("seed", 0), "headline": self.headline}
        common = {"engine": self.engine, "warnings": len(self.warnings)}
        return plain({**head, **self.figures, **common, **self.context, "notes": self.notes})


def plain(value: Any) -> Any:
    """JSON has no NaN and knows nothing of numpy."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        # Twelve digits hide float dust, which would otherwise trip `--fail-if 'x>0'`.
        return round(float(f"{value:.12g}"), 9) + 0.0 if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)
