"""What can go wrong, and the exit code of each kind."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

EXIT_INFEASIBLE, EXIT_CONDITION_HELD = 3, 5
MOST_FAULTS_SHOWN = 200
"""Keeps an error readable; the rest are counted in its last line."""
MOST_ALIKE_SHOWN = 5
"""Of faults with one cause in one column."""
MOST_FAULTS_KEPT = 2000
"""Of one kind in one column: a million more would tell the user nothing."""
LONGEST_VALUE_SHOWN = 60
"""Characters of a bad cell to quote, so that a fault stays on one line."""
_SETTING = re.compile(r"in the (?:instance|calendar)$")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: the rule it breaks and where."""

    rule: str
    source: str = ""
    line: int | None = None
    column: str = ""
    value: str | None = None

    def __str__(self) -> str:
        place = [
            self.source,
            f"line {self.line}" if self.line else "",
            self.column[:LONGEST_VALUE_SHOWN],
        ]
        where = ", ".join(part for part in place if part)
        what = f"{quoted(self.value)} {self.rule}" if self.value else self.rule
        return printable(f"{where}: {what}" if where else what)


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
        alike: dict[tuple[object, ...], list[Fault]] = {}
        for fault in self.faults:
            # One line of the instance file cures all of these, whatever their values.
            value = None if _SETTING.search(fault.rule) else fault.value
            rule = fault.rule.rpartition("; ")[2] if value is None else fault.rule
            alike.setdefault((fault.source, fault.column, rule, value), []).append(fault)
        hidden = {fault for group in alike.values() for fault in group[MOST_ALIKE_SHOWN:]}
        shown = [fault for fault in self.faults if fault not in hidden][:MOST_FAULTS_SHOWN]
        lines = [str(fault) for fault in shown]
        if more := len(self.faults) - len(shown):
            lines.append(f"and {more:,} more{' like these' * (more == len(hidden))}")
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


def printable(text: str) -> str:
    """The text with each code that a terminal would obey written out, as `\\x1b`."""
    return _UNPRINTABLE.sub(lambda code: ascii(code[0])[1:-1], text)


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
