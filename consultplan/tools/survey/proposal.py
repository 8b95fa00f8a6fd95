"""The instance that is being put together, and what there is to say about it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from consultplan import catalogue
from consultplan.api import load
from consultplan.intake.instance import Instance
from consultplan.intake.raw import RawTable
from consultplan.tools.survey.drafts import Draft

WEEKS = 26


@dataclass
class Suggestion:
    """Something for the user to decide, with the lines to add if they agree."""

    why: str
    lines: list[str] = field(default_factory=list)
    table: str = ""
    """The table that the lines add rows to; blank for keys of the instance itself."""
    draft: Draft | None = None
    """The source under whose `columns` the lines go instead."""


@dataclass
class Proposal:
    """Drafts for the files that were placed, and the reason for each that was not."""

    today: date
    rests_on_friday: bool = False
    """The firm works Sunday to Thursday, so its weeks begin on a Sunday."""
    drafts: list[Draft] = field(default_factory=list)
    keys: dict[str, tuple[Any, str]] = field(default_factory=dict)
    """Further keys of the instance, each with the reason for it."""
    left_out: dict[str, str] = field(default_factory=dict)
    suggestions: list[Suggestion] = field(default_factory=list)
    needed: list[str] = field(default_factory=list)
    """What must be given or mended before a plan can be made."""

    @property
    def week_start(self) -> date:
        """The first day of today's week."""
        return self.today - timedelta((self.today.weekday() + self.rests_on_friday) % 7)

    def of(self, table: str) -> list[Draft]:
        """The drafts of one table."""
        return [draft for draft in self.drafts if draft.table == table]

    @property
    def tables(self) -> list[str]:
        """The tables that have a draft, in the order of the reference."""
        return [table for table in catalogue.tables() if self.of(table)]

    def head(self) -> dict[str, Any]:
        """The instance's keys that are not files."""
        calendar = {"unit": "week", "start": self.week_start, "periods": WEEKS}
        return {"format": 2, "calendar": calendar} | {k: v for k, (v, _) in self.keys.items()}

    def content(self, spell: Callable[[Path], str] = str) -> dict[str, Any]:
        """The whole instance, as `load` takes it."""
        sources = {t: [d.source(spell(d.path)) for d in self.of(t)] for t in self.tables}
        return self.head() | sources

    def instance(self) -> Instance:
        """The instance as it stands."""
        return load(self.content())

    def read_alone(self, draft: Draft) -> RawTable:
        """One draft's rows, as the reader gives them."""
        content = self.head() | {draft.table: draft.source(str(draft.path))}
        return load(content).raw(draft.table) or RawTable("")

    def drop(self, draft: Draft, why: str) -> None:
        """Take a draft out. The reason is kept unless its file fills another table."""
        self.drafts.remove(draft)
        if not any(other.sample is draft.sample for other in self.drafts):
            self.left_out[draft.sample.name] = why
