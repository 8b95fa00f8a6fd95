"""A calendar's events as rows of leave, each for the person that it names or for everyone."""

import re
from collections.abc import Sequence
from dataclasses import replace

from consultplan.intake.files.headers import Headers
from consultplan.intake.files.ical import Occurrence
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.raw import RawTable
from consultplan.intake.sheets.shaping import name_columns

HEADER = ("person", "from", "to", "Summary")
EVERYONE = "everyone"
_BREAKS = re.compile(r"\s[-–—]\s|[:()\[\]|]|['’]s\b|\s(?:is|on|off|out|ooo|away)\b", re.I)
_CLOSED = re.compile(r"(company|bank|public|federal|office) holiday|closed|feiertag|férié", re.I)


def event_table(
    events: Sequence[Occurrence], source: str, headers: Headers, people: Directory
) -> RawTable:
    """The events as a table under `HEADER`.

    In a calendar that names nobody, every event is for everyone. In one that names people, an
    event that names nobody keeps its title for a name, so that it is refused rather than
    sending the whole firm home.
    """
    named = {key: _named(*key, people) for key in {(e.summary, e.person) for e in events}}
    personal = any(named.values())
    body = [
        [named[e.summary, e.person] or _unnamed(e.summary, personal) for e in events],
        [str(e.start.date()) if e.whole_days else f"{e.start:%Y-%m-%d %H:%M}" for e in events],
        [_end(event) for event in events],
        [event.summary for event in events],
    ]
    table = RawTable(source, lines=[event.line for event in events])
    return replace(name_columns(table, HEADER, body, headers), unknown_headers=())


def _named(summary: str, attendee: str, people: Directory) -> str:
    pieces = [piece.strip() for piece in (summary, *_BREAKS.split(summary))]
    words = summary.split()[:12]
    for size in range(len(words) - 1, 0, -1):
        pieces += [" ".join(words[:size]), " ".join(words[-size:])] if size > 1 else []
    return next((piece for piece in pieces if piece and people.candidates(piece)), attendee)


def _unnamed(summary: str, personal: bool) -> str:
    return summary if personal and not _CLOSED.search(summary) else EVERYONE


def _end(event: Occurrence) -> str:
    at_midnight = event.end.date() > event.last_day
    return str(event.last_day) if at_midnight else f"{event.end:%Y-%m-%d %H:%M}"
