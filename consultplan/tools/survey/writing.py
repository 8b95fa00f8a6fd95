"""A proposal as the text of an instance file, with its guesses as comments."""

import os
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from consultplan.errors import printable
from consultplan.intake.files.headers import IGNORE
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.proposal import Proposal, Suggestion

WIDTH = 100
SETTINGS = {"assign-staff": {"allow_shortfall": True}}
MOST_STEPS_UP = 2
"""Files this near to the instance belong with it, and a relative path lets them move together."""


def flow(value: Any) -> str:
    """A value as YAML on one line."""
    text = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=float("inf")
    )
    if "\n" in text.strip():
        text = yaml.safe_dump(
            [value], default_flow_style=True, default_style='"', width=float("inf")
        )
    return text.strip()[1:-1]


def instance_text(proposal: Proposal, folder: Path, target: Path) -> str:
    """The file to be saved in `target`. A suggestion's lines stand where they belong, after `#`."""
    lines = _comment(
        f"Written by `consultplan init --from` for the files in {_spelled(folder, target)}, which "
        "each run reads afresh. Add `--today now` to a command to start from the current week. "
        "Check each guess below. To take up a suggestion, delete the `#` before its lines."
    )
    for key, value in proposal.head().items():
        lines += _comment(f"guess: {proposal.keys[key][1]}") if key in proposal.keys else []
        lines.append(f"{key}: {flow(value)}")
    for suggestion in proposal.suggestions:
        lines += _suggested(suggestion, "") if not (suggestion.table or suggestion.draft) else []
    suggested = [suggestion.table for suggestion in proposal.suggestions if suggestion.table]
    for table in dict.fromkeys([*proposal.tables, *suggested]):
        lines += ["", f"{table}:" if proposal.of(table) else f"#{table}:"]
        for draft in proposal.of(table):
            lines += _source(proposal, draft, target)
        for suggestion in proposal.suggestions:
            lines += _suggested(suggestion, "  ") if suggestion.table == table else []
    lines += ["", "# A shortage is reported, and the rest is still planned."]
    lines += [f"{command}: {flow(settings)}" for command, settings in SETTINGS.items()]
    left_out = [f"{name} {why}" for name, why in proposal.left_out.items()]
    for title, items in (("Not placed:", left_out), ("Still needed:", proposal.needed)):
        lines += ["", f"# {title}"] if items else []
        lines += [line for item in items for line in _comment(f"* {item}")]
    return "\n".join(lines) + "\n"


def _source(proposal: Proposal, draft: Draft, target: Path) -> Iterator[str]:
    source = draft.source(_spelled(draft.path, target))
    columns = source.pop("columns", {})
    for number, (key, value) in enumerate(source.items()):
        yield f"  {' ' if number else '-'} {key}: {flow(value)}"
    suggestions = [suggestion for suggestion in proposal.suggestions if suggestion.draft is draft]
    if columns or suggestions:
        yield "    columns:"
    yield from (f"      {flow(column)}: {flow(rule)}" for column, rule in columns.items())
    for suggestion in suggestions:
        yield from _suggested(suggestion, " " * 6)
    for guess in draft.guesses:
        yield from _comment(f"guess: {guess}", " " * 4)
    used = {h for other in proposal.drafts if other.sample is draft.sample for h in other.used}
    unread = [h for h in draft.sample.columns if h not in used and columns.get(h) != IGNORE]
    if unread and "layout" not in draft.keys and draft.table != "abilities":
        yield from _comment(f"not read: {', '.join(unread)}", " " * 4)


def _suggested(suggestion: Suggestion, indent: str) -> list[str]:
    return _comment(f"{suggestion.why}:", indent) + [
        f"{indent}#{line}" for line in suggestion.lines
    ]


def _comment(text: str, indent: str = "") -> list[str]:
    lead = f"{indent}# "
    text = printable(re.sub(r"\s+", " ", text))
    return textwrap.wrap(
        text, WIDTH, initial_indent=lead, subsequent_indent=lead, break_long_words=False
    )


def _spelled(path: Path, target: Path) -> str:
    """Relative to the instance if it is near; else in full, so that the instance can move alone."""
    try:
        relative = Path(os.path.relpath(path, target))
    except ValueError:  # On another drive.
        return path.as_posix()
    return (relative if relative.parts.count("..") <= MOST_STEPS_UP else path).as_posix()
