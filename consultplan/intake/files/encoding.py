"""Files and standard input as text, whatever saved them."""

import codecs
import re
import sys
from pathlib import Path

from consultplan.errors import Fault, InputError, did_you_mean

STDIN = "-"
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")


def read_bytes(path: Path | None, limit: int) -> bytes:
    """A file's bytes, or standard input's for None. Pipes have no size, so reading counts."""
    label = "standard input" if path is None else str(path)
    too_large = InputError(Fault(f"is larger than the limit of {limit:,} bytes", label))
    try:
        if path is None:
            data = _standard_input(limit + 1)
        elif path.stat().st_size > limit:
            raise too_large
        else:
            with path.open("rb") as file:
                data = file.read(limit + 1 if not path.is_file() else -1)
    except FileNotFoundError:
        raise InputError(Fault(f"no such file{_nearby(path)}", label)) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(Fault(f"cannot be read: {cause.lower()}", label)) from None
    if len(data) > limit:
        raise too_large
    return data


def _standard_input(size: int) -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise OSError("nothing is piped in")
    return sys.stdin.buffer.read(size)


def _nearby(path: Path | None) -> str:
    try:
        return did_you_mean(path.name, (p.name for p in path.parent.iterdir())) if path else ""
    except OSError:
        return ""


def decode(data: bytes, source: str) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark; failing those, Windows-1252."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = _windows_text(data, source, encoding, error)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(Fault("is not a text file; save it as CSV or .xlsx", source))
    return text


def _encoding(data: bytes) -> str:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4 and not head[::2].count(0):
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4 and not head[1::2].count(0):
        return "utf-16-be"
    return "utf-8"


def _windows_text(data: bytes, source: str, encoding: str, error: UnicodeDecodeError) -> str:
    # Half UTF-8 and half something else would turn one name into two.
    shows_utf8 = data.startswith(codecs.BOM_UTF8) or _UTF8_LETTER.search(data)
    if encoding == "utf-8" and not shows_utf8:
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError as second:
            error = second
    line = data.count(b"\n", 0, error.start) + 1
    raise InputError(Fault("is in a mixed or unknown encoding; save it as UTF-8", source, line))
