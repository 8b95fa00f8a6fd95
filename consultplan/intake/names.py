"""Names: how they match, and how they stay text in a spreadsheet."""

import re
import unicodedata

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or Unicode composition."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(unguard(name.strip()).casefold().split())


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
