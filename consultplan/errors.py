"""What can go wrong, and the exit code of each kind."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

EXIT_INFEASIBLE, EXIT_CONDITION_HELD = 3, 5
MOST_FAULTS_SHOWN = 200
"""Keeps an error readable; the rest are counted in its last line."""
MOST_FAULTS_KEPT = 2000
"""Of one kind in one column: a million more would tell the user nothing."""
LONGEST_VALUE_SHOWN = 60
"""Characters of a bad cell to quote, so that a fault stays on one line."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: the rule it breaks and where."""

    rule: str
    source: str = ""
    line: int | None = None
    column: str = ""
    value: str | None = None

    def __str__(self) -> str:
        place = [self.source, f"line {self.line}" if self.line else "", self.column]
        where = ", ".join(part for part in place if part)
        what = f"{quoted(self.value)} {self.rule}" if self.value else self.rule
        return f"{where}: {what}" if where else what


class ConsultplanError(Exception):
    """The root of every error that we raise on purpose."""

    exit_code = 1


class InputError(ConsultplanError):
    """Bad usage or input, with every fault that was found."""

    exit_code = 2

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = [faults] if isinstance(faults, Fault) else list(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"and {len(self.faults) - MOST_FAULTS_SHOWN:,} more")
        return "\n".join(lines)


class OutputError(ConsultplanError):
    """The plan could not be written where it was asked for."""

    exit_code = 2


class OutOfTime(ConsultplanError):
    """The time limit passed before any plan was found."""

    exit_code = 4

    def __init__(self, message: str = "no plan within the time limit; raise --time-limit") -> None:
        super().__init__(message)


class SolverError(ConsultplanError):
    """No solver could run the model."""


class BrokenPlan(ConsultplanError):
    """A plan failed its model's independent check: our fault, never the user's."""


def raise_any(faults: Iterable[Fault]) -> None:
    """Raise one `InputError` with all the faults, if there are any."""
    if found := list(faults):
        raise InputError(found)


def quoted(value: str) -> str:
    """A user's text made safe and short enough for a one-line message."""
    if len(value) > LONGEST_VALUE_SHOWN:
        value = value[:LONGEST_VALUE_SHOWN] + "..."
    return repr(str(value))


def did_you_mean(text: str, known: Iterable[str]) -> str:
    """A hint to append to a message, or nothing when no known word is close."""
    spellings = {word.casefold(): word for word in known}
    close = get_close_matches(text.casefold()[:200], spellings, n=1)
    return f"; did you mean {quoted(spellings[close[0]])}?" if close else ""
