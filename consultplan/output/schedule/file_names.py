"""A file name for each person that Windows, macOS and Linux all take, and keep apart."""

import hashlib
import re
import unicodedata

from consultplan.intake.names import name_key

CALENDARS = "calendars"
_MOST_BYTES = 80  # leaves room for a deep folder within Windows' 260 characters
_DEVICE = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)", re.I)


def calendar_path(person: str) -> str:
    """`calendars/Ana.ics`. It hangs on their name alone, so nobody's arrival moves another's file.

    A name that had to be altered ends in a code, so that `A/B` and `A:B` stay two files.
    """
    name = unicodedata.normalize("NFC", person)
    stem = "".join(c if _is_safe(c) else "_" for c in name).encode()[:_MOST_BYTES]
    safe = stem.decode(errors="ignore").lstrip(" .-").rstrip(" ")
    safe = f"_{safe}" if _DEVICE.match(safe) else safe
    # Windows compares names in capitals, in which a dotless i is an i.
    if safe != name or name.upper().casefold() != name.casefold():
        safe += "~" + hashlib.sha256(name_key(person).encode()).hexdigest()[:8]
    return f"{CALENDARS}/{safe}.ics"


def _is_safe(character: str) -> bool:
    return unicodedata.category(character)[0] in "LMN" or character in " .,-_'’()"
