"""Marked text: a warning among the notes, and words that reports keep to themselves."""

from collections.abc import Iterable


class WarningNote(str):
    """A note that changes what the answer means. It goes wherever notes go, with its mark."""

    __slots__ = ()


class Confidential(str):
    """A headline, fact, line or note that states a cost or a profit.

    A report or workbook under format 2 has `public` in its place, or nothing if that is empty,
    unless `--show-rates` is given. Mark the whole text last: joining strings loses the mark.
    """

    public: str

    def __new__(cls, text: str, public: str = "") -> "Confidential":
        marked = super().__new__(cls, text)
        marked.public = public
        return marked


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
