"""Errors and number formats in an old `.xls` workbook, which its reader leaves out.

The file is a small file system of chained sectors. Its `Workbook` stream is a list of records:
first the formats and the sheets' offsets, then each sheet's cells.
"""

import struct
from collections.abc import Iterator

from consultplan.intake.files.marks import BUILT_IN_FORMATS, ERROR, Marks, format_meaning

_FORMULA, _END, _SHEET, _NUMBERS, _STYLE = 0x06, 0x0A, 0x85, 0xBD, 0xE0
_NUMBER, _TRUTH_OR_ERROR, _SHORT_NUMBER, _FORMAT, _BEGIN = 0x203, 0x205, 0x27E, 0x41E, 0x809
_SMALL_SECTOR, _SMALL_STREAM = 64, 4096


def xls_marks(data: bytes, position: int) -> Marks:
    """For the sheet at this position."""
    stream = _workbook_stream(data)
    offsets, styles, codes = [], [], dict(BUILT_IN_FORMATS)
    for kind, body in _records(stream, 0):
        if kind == _SHEET:
            offsets.append(_numbers(body[:4])[0])
        elif kind == _STYLE:
            styles.append(int.from_bytes(body[2:4], "little"))
        elif kind == _FORMAT:
            encoding = "utf-16-le" if body[4:5] == b"\x01" else "latin-1"
            codes[int.from_bytes(body[:2], "little")] = body[5:].decode(encoding, "replace")
    meanings = dict(enumerate(format_meaning(codes.get(style, "")) for style in styles))
    marks = Marks()
    for kind, body in _records(stream, offsets[position]):
        if kind not in (_FORMULA, _NUMBERS, _NUMBER, _TRUTH_OR_ERROR, _SHORT_NUMBER):
            continue
        row, column = struct.unpack_from("<HH", body)
        failed = kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
        if failed or (kind == _TRUTH_OR_ERROR and body[7]):
            marks.errors[row, column] = ERROR
        for step, at in enumerate(range(4, len(body) - 2, 6) if kind == _NUMBERS else [4]):
            if meaning := meanings.get(int.from_bytes(body[at : at + 2], "little")):
                marks.shown_as[row, column + step] = meaning
    return marks


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins here. A chart inside it is a part of its own."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << min(data[30], 12)
    sectors = data[size:]
    _, directory, _, _, small_table, _, more, _ = _numbers(data[44:76])
    places = list(_numbers(data[76:512]))
    for _ in range(len(sectors) // size):
        if more < 0:
            break
        *further, more = _numbers(sectors[more * size : (more + 1) * size])
        places += further
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in places if at >= 0))
    listing, entries = _chain(sectors, table, directory, size), {}
    for at in range(0, len(listing), 128):
        name = listing[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        entries[name.lower() if at else "root"] = _numbers(listing[at + 116 : at + 124])
    first, length = entries.get("workbook") or entries["book"]
    if length >= _SMALL_STREAM:
        return _chain(sectors, table, first, size)
    small_sectors = _chain(sectors, table, entries["root"][0], size)
    links = _numbers(_chain(sectors, table, small_table, size))
    return _chain(small_sectors, links, first, _SMALL_SECTOR)


def _chain(sectors: bytes, following: tuple[int, ...], at: int, size: int) -> bytes:
    parts: dict[int, bytes] = {}
    while 0 <= at < len(following) and at not in parts:
        parts[at], at = sectors[at * size : (at + 1) * size], following[at]
    return b"".join(parts.values())


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}i", data)
