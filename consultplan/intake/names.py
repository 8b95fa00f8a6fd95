"""Names: how they match, and how they stay text in a spreadsheet."""

import re
import unicodedata
from functools import lru_cache

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_STROKED = str.maketrans({"ø": "o", "ł": "l", "æ": "ae"})
NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""Translates the full-width letters and digits of East Asian keyboards."""


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or Unicode composition."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE).translate(NARROW))
    return " ".join(unguard(name.strip()).casefold().split())


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """Equal for `max_utilisation`, `Max Utilisation` and `MaxUtilisation (%)`."""
    return re.sub(
        r"[\W_]+", "", re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]\s*$", "", header)
    ).casefold()


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


class NameIndex:
    """Finds a table's row by its name or an alias; a person also turned round or unaccented.

    A looser match counts only when no stricter one exists and exactly one row fits it, so two
    people are never taken for one.
    """

    def __init__(self, people: bool = False) -> None:
        self._people = people
        self._names: dict[str, int] = {}
        self._aliases: dict[str, set[int]] = {}
        self._turned: dict[str, set[int]] = {}
        self._unaccented: dict[str, set[int]] = {}

    def add(self, name: str, position: int) -> None:
        """Declare a row's own name."""
        self._names.setdefault(name_key(name), position)
        self._add_turned(name, position)

    def alias(self, text: str, position: int) -> None:
        """Declare another name for a row: a code, an email or a staff number."""
        self._aliases.setdefault(name_key(text), set()).add(position)
        self._add_turned(text, position)

    def find(self, text: str) -> int | None:
        """The position of the one row that `text` names, if there is exactly one."""
        rivals = self.rivals(text)
        return rivals[0] if len(rivals) == 1 else None

    def rivals(self, text: str) -> list[int]:
        """The positions of all rows that fit `text` best."""
        key = name_key(text)
        if key in self._names:
            return [self._names[key]]
        found = self._aliases.get(key) or self._turned.get(_without_comma(key))
        return sorted(found or self._unaccented.get(_unaccented(_without_comma(key))) or ())

    def _add_turned(self, name: str, position: int) -> None:
        if self._people:
            for order in _orders(name_key(name)):
                self._turned.setdefault(order, set()).add(position)
                for spelling in {order, order.translate(_SPELT_OUT)}:
                    self._unaccented.setdefault(_unaccented(spelling), set()).add(position)


def _unaccented(key: str) -> str:
    if key.isascii():
        return key
    letters = unicodedata.normalize("NFD", key.translate(_STROKED))
    return re.sub("[\u0300-\u036f]", "", letters)


def _without_comma(key: str) -> str:
    return " ".join(key.replace(",", " ").split())


def _orders(key: str) -> list[str]:
    """A name with either part first. With no comma to show the parts, any space may part them."""
    if key.count(",") == 1:
        last, _, first = key.partition(",")
        return [_without_comma(key), _without_comma(f"{first} {last}")]
    words = _without_comma(key).split()
    return [" ".join(words[cut:] + words[:cut]) for cut in range(min(len(words), 8))]
