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
_OTHER_FORMATS = {
    "a web page": rb"<(?:!doctype html|html|table|meta|head|body|div|style)\b|mime-version:",
    "XML": rb"<\?xml|<[a-z][\w:.-]*(?:\s+[\w:]+=|>\s*<)",
    "JSON": rb'\[?\s*\{\s*"|\[\s*\[',
    "a PDF": rb"%PDF-",
    "a word processor's file": rb"\{\\rtf",
    "compressed": rb"\x1f\x8b|BZh\d1AY|7z\xbc\xaf|Rar!\x1a",
}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
_MOST_CONTROLS = 20
"""In a text's first thousand characters. A binary file has about eighty."""
_BYTES_JUDGED = 2_000_000
_SIGNS = "¡-©«-¬®-±³µ-¹»-¿×÷‚„†‡ˆ‰‹›˜"
_GARBLED = re.compile(
    rf"[a-zß-ÿ][À-ÖØ-ÞŠŒŽŸ]|ƒ|[A-Za-z][“”][a-z]|[A-Z]Ÿ[a-z]|[^\W\d_][{_SIGNS}™£][a-z]|[a-z]{{2}}[‚„†‡ˆ‰¹³¿¾]$"
    r"|^[£¯¥‚†‡ˆ][a-z]{3}|[À-ÿ]{4}|[^\x00-\x7f]{5}"
)
"""What no Western word has: a capital or a sign inside it, or accents on every letter."""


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


def refuse_other_formats(data: bytes, source: str) -> None:
    """Refuse, in one line, a file that is plainly no table."""
    head = data[:400].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    for kind, signature in _OTHER_FORMATS.items():
        if re.match(signature, head, re.I):
            raise InputError(Fault(f"is {kind}, not a table; save it as CSV or .xlsx", source))


def garbled_word(data: bytes) -> str:
    """For text that can only be read as Windows-1252: a word that shows it is something else."""
    if data.isascii() or _encoding(data) != "utf-8":
        return ""
    try:
        data.decode()
    except UnicodeDecodeError:
        words = dict.fromkeys(re.split(rb"[\x00-\x40\x7c]+", data[:_BYTES_JUDGED]))
        texts = (word.decode("cp1252", "replace") for word in words if not word.isascii())
        return next(filter(_GARBLED.search, texts), "")
    return ""


def decode(data: bytes, source: str, named: str = "") -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark; failing those, `named` or Windows-1252."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = _older_text(data, source, encoding, named, error)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text or len(_CONTROL.findall(text[:1000])) > _MOST_CONTROLS:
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


def _older_text(
    data: bytes, source: str, encoding: str, named: str, error: UnicodeDecodeError
) -> str:
    # Half UTF-8 and half something else would turn one name into two.
    shows_utf8 = data.startswith(codecs.BOM_UTF8) or (not named and _UTF8_LETTER.search(data))
    if encoding == "utf-8" and not shows_utf8:
        try:
            return data.decode(named or "cp1252")
        except UnicodeDecodeError as second:
            error = second
    if b"\x00" in data and encoding == "utf-8":
        raise InputError(Fault("is not a text file; save it as CSV or .xlsx", source))
    line = data.count(b"\n", 0, error.start) + 1
    rule = f"is not in the encoding {named}" if named else "is in a mixed or unknown encoding"
    raise InputError(Fault(f"{rule}; save it as UTF-8, or name its `encoding`", source, line))
