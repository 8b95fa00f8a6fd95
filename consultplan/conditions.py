"""`--fail-if`: a comparison on a summary key. It is parsed, never evaluated as code."""

import operator
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from consultplan.errors import Fault, InputError, did_you_mean
from consultplan.intake.cells.numbers import CellError, parse_number

COMMON_KEYS = ("format", "command", "status", "seed", "engine", "warnings")
_COMPARISON = re.compile(r"\s*(\w+)\s*(<=|>=|==|!=|=|<|>)\s*(['\"]?)([\w .,%+-]+?)\3\s*")
_OPERATORS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "=": operator.eq,
    "!=": operator.ne,
}
_TRUTHS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


@dataclass(frozen=True)
class Condition:
    """One `--fail-if` test, such as `gap>1%`, with its `text` as the user wrote it."""

    text: str
    key: str
    comparison: str
    value: float | str

    @classmethod
    def parse(cls, text: str, keys: Collection[str]) -> "Condition":
        """Read a test before the run starts. `keys` are the figures that the command can report."""
        if not (parts := _COMPARISON.fullmatch(text)):
            raise _refusal(text, "must be a summary key, a comparison and a value, like 'gap>1%'")
        key, comparison, _, written = parts.groups()
        if key not in (known := (*COMMON_KEYS, *keys)):
            hint = did_you_mean(key, known) or f"; they are {', '.join(known)}"
            raise _refusal(text, f"names no key of this command's summary{hint}")
        value = _value(written)
        if isinstance(value, str) and (" " in value or comparison not in ("=", "==", "!=")):
            raise _refusal(text, "needs one number to compare with; repeat the flag for several")
        return cls(text, key, comparison, value)

    def holds(self, summary: Mapping[str, Any]) -> bool:
        """A figure that the run could not give raises, so that an alarm never fails silently."""
        actual = summary.get(self.key)
        if actual is None:
            raise _refusal(self.text, f"cannot be tested, as this run gives no `{self.key}`")
        if isinstance(actual, list | dict):
            actual = len(actual)
        if isinstance(actual, str) != isinstance(self.value, str):
            raise _refusal(self.text, f"cannot be tested, as `{self.key}` is {actual!r}")
        return bool(_OPERATORS[self.comparison](actual, self.value))


def _value(text: str) -> float | str:
    try:
        return parse_number(text)
    except CellError:
        return _TRUTHS.get(text.lower(), text)


def _refusal(text: str, rule: str) -> InputError:
    return InputError(Fault(rule, "--fail-if", value=text or " "))
