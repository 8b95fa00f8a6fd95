"""Whether a run is a trial, and what it supposes."""

from collections.abc import Mapping
from typing import Any

from consultplan import catalogue
from consultplan.weekly.monday.settings import Settings

_SUPPOSING = {
    "win": "{} is won",
    "lose": "{} is lost",
    "without": "we are without {}",
    "hire": "we hire for {}",
}
_SCALING = {
    "scale_capacity": "everyone's hours are",
    "scale_demand": "all work is",
    "scale_spread": "the uncertainty in the work is",
}


def what_ifs_in_words(settings: Settings, edits: Mapping[str, Any]) -> list[str]:
    """Empty for a plain run. A `--set` of the calendar or a firm-wide key supposes nothing."""
    words = [
        phrase.format(_with_dates(value))
        for name, phrase in _SUPPOSING.items()
        for value in getattr(settings, name)
    ]
    factors = ((phrase, getattr(settings, name)) for name, phrase in _SCALING.items())
    words += [f"{phrase} {factor:g} times as much" for phrase, factor in factors if factor != 1]
    facts = (*catalogue.tables(), "variables")
    return words + [f"{k} is {v}" for k, v in edits.items() if k.partition(".")[0] in facts]


def _with_dates(value: str) -> str:
    name, at, span = value.rpartition("@")
    if not at or not any(character.isdigit() for character in span):
        return value
    return f"{name} from {span.strip('.').replace('..', ' to ')}"
