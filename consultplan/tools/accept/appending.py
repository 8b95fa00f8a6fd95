"""Rows added to a delimited file in its own encoding, separator, line ends and header words."""

import csv
import io
from collections.abc import Mapping, Sequence
from contextlib import suppress

from consultplan.intake.files.delimited import SEPARATORS
from consultplan.intake.files.encoding import decode
from consultplan.intake.names import guard, name_key
from consultplan.intake.raw import RawTable
from consultplan.tools.accept.rows import TextRow

_CODECS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252")


def appended(data: bytes, table: RawTable, rows: Sequence[TextRow], encoding: str) -> bytes | None:
    """The file with the rows at its end; None if it cannot hold them.

    A column that it lacks is added to the header. No other line is touched.
    """
    if not (codec := _codec(data, encoding)) or not table.header_line:
        return None
    lines = io.StringIO(data.decode(codec), newline="").readlines()
    line = lines[table.header_line - 1]
    text = line.rstrip("\r\n")
    wanted = {name_key(header): column for column, header in table.headers.items()}
    for separator in SEPARATORS:
        header = next(
            csv.reader([text.lstrip("\ufeff")], delimiter=separator, skipinitialspace=True)
        )
        if wanted.keys() <= set(map(name_key, header)):
            break
    else:
        return None
    columns = [wanted.get(name_key(word), "") for word in header]
    added = [column for column in _in_use(rows) if column not in columns]
    case = str.upper if text.isupper() else str.lower if text.islower() else str.capitalize
    ending = line[len(text) :] or "\n"
    lines[table.header_line - 1] = separator.join([text, *map(case, added)]) + ending
    old = "".join(lines)
    new = delimited([*columns, *added], rows, separator, ending)
    try:
        return (old + ending * (not old.endswith(("\n", "\r"))) + new).encode(codec)
    except UnicodeEncodeError:
        return None


def as_csv(rows: Sequence[TextRow], headers: Mapping[str, str]) -> str:
    """The rows as a file of their own, with these words for our columns."""
    columns = _in_use(rows)
    return delimited(columns, [{name: headers.get(name, name) for name in columns}, *rows])


def delimited(
    columns: Sequence[str], rows: Sequence[TextRow], separator: str = ",", ending: str = "\n"
) -> str:
    """The rows as lines, with names guarded against running as formulas."""
    lines = []
    for row in rows:
        text = io.StringIO()
        # Under its own line end, the writer quotes both kinds of line break in a name.
        csv.writer(text, delimiter=separator).writerow(guard(row.get(c, "")) for c in columns)
        lines.append(text.getvalue().removesuffix("\r\n") + ending)
    return "".join(lines)


def _in_use(rows: Sequence[TextRow]) -> list[str]:
    return [column for column in rows[0] if any(row[column] for row in rows)]


def _codec(data: bytes, named: str) -> str:
    """One that reads the file as intake does. It leaves a byte-order mark in the text."""
    text = decode(data, "", named)
    for codec in filter(None, (named, *_CODECS)):
        with suppress(UnicodeError):
            if (
                data.decode(codec).lstrip("\ufeff") == text
                and data.decode(codec).encode(codec) == data
            ):
                return codec
    return ""


def recoded(data: bytes, text: str) -> bytes:
    """`text` in the encoding of `data`, with its byte-order mark if it has one."""
    codec = _codec(data, "") or "utf-8"
    return ("\ufeff" * data.decode(codec, "replace").startswith("\ufeff") + text).encode(codec)
