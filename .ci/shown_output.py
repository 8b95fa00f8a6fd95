"""Whether the output that a page shows is what its command printed.

Each shown paragraph must stand in the output, word for word and in order. Line breaks and the
lengths of rules and bars are free, as they follow the terminal's width. `…` skips any text.
"""

import math
import re

# Rounding and the solvers differ between machines, so a search may end at a plan beside ours.
TOLERANCE = 0.01
_WORD = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?|[^\W\d]+|[^\s\w─-▟]")


def _same(shown: str, printed: str) -> bool:
    if not (shown[0].isdigit() and printed[0].isdigit()):
        return shown == printed
    first, second = (float(word.replace(",", "")) for word in (shown, printed))
    return math.isclose(first, second, rel_tol=TOLERANCE)


def _end_of(passage: list[str], words: list[str], start: int) -> int | None:
    for first in range(start, len(words) - len(passage) + 1):
        if all(map(_same, passage, words[first : first + len(passage)])):
            return first + len(passage)
    return None


def missing(shown: str, printed: str) -> str | None:
    """The first shown passage that was not printed, if there is one."""
    words, place = _WORD.findall(printed), 0
    for passage in re.split(r"\n\s*\n|…", shown):
        end = _end_of(_WORD.findall(passage), words, place)
        if end is None:
            return passage
        place = end
    return None
