"""What a report or workbook may show. They get passed round, so they give no cost rate away."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from consultplan.exhibits import Exhibit, Facts, Listing, Story
from consultplan.notes import Confidential
from consultplan.result import Result

ExhibitT = TypeVar("ExhibitT", bound=Exhibit)


def without_rates(result: Result) -> Result:
    """The result less all that is declared to show rates and, under format 2, costs or profit.

    With the hours beside it, a total cost can give one person's rate away.
    """
    outputs = {table.name: table for table in result.spec.outputs}
    tables = {name: frame for name, frame in result.tables.items() if not outputs[name].rates}
    exhibits = [exhibit for exhibit in result.exhibits if not exhibit.rates]
    if result.context.get("instance_format", 1) < 2:
        return replace(result, tables=tables, exhibits=exhibits)
    return replace(
        result,
        headline=_public(result.headline),
        figures={k: v for k, v in result.figures.items() if k not in result.spec.costs},
        tables={
            name: frame.drop(columns=list(outputs[name].costs), errors="ignore")
            for name, frame in tables.items()
        },
        exhibits=[without_costs(exhibit) for exhibit in exhibits if not exhibit.costs],
        notes=public_lines(result.notes),
    )


def without_costs(exhibit: ExhibitT) -> ExhibitT:
    """The exhibit less its confidential words and columns."""
    exhibit = replace(exhibit, title=_public(exhibit.title))
    if isinstance(exhibit, Facts):
        kept = [(label, value) for label, value in exhibit.facts if not _withheld(value)]
        return replace(exhibit, facts=[(label, _public(value)) for label, value in kept])
    if isinstance(exhibit, Story):
        return replace(exhibit, lines=public_lines(exhibit.lines))
    if isinstance(exhibit, Listing):
        frame = exhibit.frame.drop(columns=list(exhibit.cost_columns), errors="ignore")
        return replace(exhibit, frame=frame)
    return exhibit


def _public(text: str) -> str:
    return text.public if isinstance(text, Confidential) else text


def _withheld(text: str) -> bool:
    return isinstance(text, Confidential) and not text.public


def public_lines(texts: Iterable[str]) -> list[str]:
    """Each text in its public words; one that has none is dropped."""
    return [_public(text) for text in texts if not _withheld(text)]
