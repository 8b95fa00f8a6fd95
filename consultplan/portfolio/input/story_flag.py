"""Reads a story that the user wants replayed, such as `J4:fail,J7:delay`."""

import re
from collections.abc import Sequence

from consultplan.errors import Fault, did_you_mean, quoted, raise_any
from consultplan.intake.names import name_key
from consultplan.portfolio.input.luck import KINDS
from consultplan.portfolio.input.problem import Event, EventKind, LuckStory

# A comma ends an event only after its kind, so names may hold commas and colons.
_EVENT = re.compile(r"[\s,]*(.+?(?::\s*(?:fail|delay|delay\W?_?fail)\s*(?=,)|$))", re.IGNORECASE)


def read_story(texts: Sequence[str], names: Sequence[str]) -> LuckStory:
    """The events that `--what-if` names. Raises `InputError` for those that cannot be read."""
    position = {name_key(name): j for j, name in enumerate(names)}
    events: dict[int, EventKind] = {}
    faults = []
    for text in (part for whole in texts for part in _EVENT.findall(whole.rstrip(", "))):
        name, _, word = (piece.strip() for piece in text.rpartition(":"))
        kind = next((k for k in KINDS if k == re.sub(r"[\s-]+", "_", word.lower())), None)
        j = position.get(name_key(name))
        if kind is None or not name:
            rule = "must be PROJECT:fail, PROJECT:delay or PROJECT:delay_fail"
        elif j is None:
            rule = f"names {quoted(name)}, which is not in `projects`{did_you_mean(name, names)}"
        elif events.setdefault(j, kind) != kind:
            rule = f"is a second event for {quoted(name)}; for both, write delay_fail"
        else:
            continue
        faults.append(Fault(rule, column="--what-if", value=text))
    raise_any(faults)
    return tuple(sorted(Event(j, kind) for j, kind in events.items()))
