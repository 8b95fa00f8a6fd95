"""What a tool has to say, in each of the three output formats."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from consultplan.exhibits import Exhibit


@dataclass(frozen=True)
class Finding:
    """A tool's answer: `headline` and `exhibits` to read, `summary` for JSON, `table` for CSV."""

    headline: str
    summary: Mapping[str, Any]
    table: pd.DataFrame = field(repr=False)
    exhibits: Sequence[Exhibit] = field(repr=False)
