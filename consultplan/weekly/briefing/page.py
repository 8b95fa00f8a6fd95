"""The briefing as one HTML page that needs no network and no scripts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from consultplan import __version__
from consultplan.notes import WarningNote
from consultplan.output.confidential import public_lines, without_costs
from consultplan.weekly.briefing.content import Briefing

DECISIONS_SHOWN, CHANGES_SHOWN = 5, 8
"""What one meeting can take. The rest are folded away."""


def briefing_page(briefing: Briefing, notes: Sequence[str], show_rates: bool) -> str:
    """Pay and margin are left out unless `show_rates`: beside the hours, they give rates away."""
    has_costs = any(figure.is_cost for figure in briefing.figures)
    if not show_rates:
        briefing, notes = _public(briefing), public_lines(notes)
    folder = files(__package__)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(folder.joinpath("page.html").read_text("utf-8")).render(
        it=briefing,
        style=folder.joinpath("page.css").read_text("utf-8"),
        warnings=_sentences(note for note in notes if isinstance(note, WarningNote)),
        remarks=_sentences(note for note in notes if not isinstance(note, WarningNote)),
        costs_withheld=has_costs and not show_rates,
        # Folding one decision away would save no room.
        decisions_shown=DECISIONS_SHOWN + (len(briefing.decisions) == DECISIONS_SHOWN + 1),
        changes_shown=CHANGES_SHOWN,
        version=__version__,
    )


def _public(briefing: Briefing) -> Briefing:
    return replace(
        briefing,
        headline=" ".join(public_lines([briefing.headline])),
        figures=[figure for figure in briefing.figures if not figure.is_cost],
        tables={name: without_costs(table) for name, table in briefing.tables.items()},
        lines={name: public_lines(lines) for name, lines in briefing.lines.items()},
        fan=briefing.fan and replace(briefing.fan, pay=""),
    )


def _sentences(notes: Iterable[str]) -> list[str]:
    """A note that opens with the name of a column or a file keeps its spelling."""
    opened = (n[:1].upper() + n[1:] if n.partition(" ")[0].isalpha() else n for n in notes)
    return [f"{note.rstrip('.')}." for note in opened]
