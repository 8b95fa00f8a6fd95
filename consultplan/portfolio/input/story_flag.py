"""Reads a story that the user wants replayed, such as `J4:fail,J7:delay`."""

import re
from collections.abc import Collection, Sequence

from consultplan.errors import Fault, did_you_mean, quoted, raise_any
from consultplan.intake.names import name_key
from consultplan.portfolio.input.luck import EVERY_KIND
from consultplan.portfolio.input.problem import Event, EventKind, LuckStory

# A comma ends an event only after its kind, so names may hold commas and colons.
_EVENT = re.compile(
    r"[\s,]*(.+?(?::\s*(?:fail|lost|delay|delay\W?_?fail)\s*(?=,)|$))", re.IGNORECASE
)


def read_story(
    texts: Sequence[str], names: Sequence[str], deals: Collection[int] = ()
) -> LuckStory:
    """The events that `--what-if` names. Only `deals` can be lost. Raises `InputError`."""
    position = {name_key(name): j for j, name in enumerate(names)}
    events: dict[int, EventKind] = {}
    faults = []
    for text in (part for whole in texts for part in _EVENT.findall(whole.rstrip(", "))):
        name, _, word = (piece.strip() for piece in text.rpartition(":"))
        kind = next((k for k in EVERY_KIND if k == re.sub(r"[\s-]+", "_", word.lower())), None)
        j = position.get(name_key(name))
        if kind is None or not name:
            rule = "must be PROJECT:fail, PROJECT:delay, PROJECT:delay_fail or PROJECT:lost"
        elif j is None:
            rule = f"names {quoted(name)}, which is not in `projects`{did_you_mean(name, names)}"
        elif kind == "lost" and j not in deals:
            rule = f"names {quoted(name)}, which is not an open deal; --lose takes any project out"
        elif events.setdefault(j, kind) != kind:
            rule = f"is a second event for {quoted(name)}; for both, write delay_fail"
        else:
            continue
        faults.append(Fault(rule, column="--what-if", value=text))
    raise_any(faults)
    return tuple(sorted(Event(j, kind) for j, kind in events.items()))
