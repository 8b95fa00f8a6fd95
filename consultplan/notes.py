"""Notes beside an answer. A warning is a note that changes what the answer means."""

from collections.abc import Iterable


class WarningNote(str):
    """A note's text, marked as a warning. It goes wherever notes go, and keeps its mark."""

    __slots__ = ()


def add_note(notes: list[str], text: str) -> None:
    """Add a text once. One that is given both as a note and as a warning is a warning."""
    if text not in notes:
        notes.append(text)
    elif isinstance(text, WarningNote):
        notes[notes.index(text)] = text


def distinct_notes(texts: Iterable[str]) -> list[str]:
    """Each text once, in order of first appearance."""
    notes: list[str] = []
    for text in texts:
        add_note(notes, text)
    return notes
