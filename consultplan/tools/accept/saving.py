"""`--write`: find a place for the new rows, prove that they read back, and only then write.

They go at the end of the table's last file if that is a plain list. An export, a workbook, a wide
sheet or an inline table is left alone: the rows go in a file of their own beside the instance,
which is listed as a further source.
"""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import numpy as np

from consultplan import catalogue
from consultplan.errors import InputError, OutputError
from consultplan.intake import limits
from consultplan.intake.files.document import parse_yaml
from consultplan.intake.files.encoding import decode, read_bytes
from consultplan.intake.files.sources import FileSource
from consultplan.intake.files.workbook import is_workbook
from consultplan.intake.instance import Instance
from consultplan.intake.outline import Outline
from consultplan.intake.table import Table
from consultplan.tools.accept.appending import appended, as_csv, recoded
from consultplan.tools.accept.differences import PlanDifferences
from consultplan.tools.accept.listing import with_source
from consultplan.tools.accept.rows import booking_rows, last_part, rule_rows

_Files = dict[Path, bytes]
_ROWS = {"bookings": booking_rows, "rules": rule_rows}


@dataclass
class RowWriter:
    """Adds the rows for some differences to an instance's files."""

    instance: Instance
    differences: PlanDifferences
    compare: Callable[[Instance], PlanDifferences]
    """The differences that another instance would leave."""

    def __post_init__(self) -> None:
        self._file = Path(self.instance.label)
        self._seen: dict[Path, bytes | None] = {}

    def write(self) -> list[Path]:
        """The files that were changed or made. Raises `OutputError` if the rows fit nowhere."""
        files: _Files = {}
        for table, rows in _ROWS.items():
            if rows(self.differences):
                files = self._placed(table, files)
        # The instance comes last, so that it never lists a file that is not there.
        _replace_all(dict(sorted(files.items(), key=lambda f: f[0] == self._file)), self._seen)
        return list(files)

    def _placed(self, table: str, files: _Files) -> _Files:
        cause = "it has no plain file, and the instance is not a file that could list one"
        for more in (*self._at_the_end(table), *self._in_a_new_file(table, files)):
            try:
                if self._reads_back(table, files | more):
                    return files | more
                cause = "they would not be read back as they were meant"
            except InputError as error:
                cause = str(error.faults[0])
        raise OutputError(
            f"cannot add rows to `{table}`: {cause}. Nothing was written; "
            "run without --write to see the rows, and add them yourself"
        )

    def _at_the_end(self, table: str) -> Iterator[_Files]:
        source = (None, *self.instance.outline.sources.get(table, ()))[-1]
        if not (isinstance(source, FileSource) and source.path and source.path.is_file()):
            return
        old, recipe = self.differences.firm.tables[table], source.recipe
        own, data = last_part(old.raw), self._read(source.path)
        exported = recipe.where or recipe.reverse or recipe.week_numbers or own.layout
        if not (exported or own.units or is_workbook(data)):
            encoding = recipe.encoding or self.instance.conventions.encoding
            rows = _ROWS[table](self.differences, decode(data, own.source, encoding))
            if longer := appended(data, own, rows, encoding):
                yield {source.path: longer}

    def _in_a_new_file(self, table: str, files: _Files) -> Iterator[_Files]:
        if not self._file.is_file():
            return
        names = (f"accepted-{table}{f'-{n}' * (n > 1)}.csv" for n in count(1))
        path = next(p for name in names if not os.path.lexists(p := self._file.with_name(name)))
        self._seen[path] = None
        data = files.get(self._file) or self._read(self._file)
        listed = recoded(data, with_source(decode(data, str(self._file)), table, path.name))
        # The instance's own `columns` key may ask every source for the firm's header words.
        for headers in ({}, self.differences.firm.tables[table].raw.headers):
            rows = as_csv(_ROWS[table](self.differences), headers)
            yield {
                path: rows.encode("utf-8" if rows.isascii() else "utf-8-sig"),
                self._file: listed,
            }

    def _read(self, path: Path) -> bytes:
        self._seen[path] = data = read_bytes(path, limits.FILE_BYTES)
        return data

    def _reads_back(self, table: str, files: _Files) -> bool:
        """With these files, the old rows mean what they did, and the table leaves no difference."""
        outline = self.instance.outline
        if self._file in files:
            commands = {name: spec.settings for name, spec in catalogue.commands().items()}
            root = parse_yaml(decode(files[self._file], outline.label), outline.label)
            outline = Outline(outline.label, outline.folder, outline.schemas, commands).read(root)
        with tempfile.TemporaryDirectory() as folder:
            copies = {path: Path(folder, str(at)) for at, path in enumerate(files)}
            for path, copy in copies.items():
                copy.write_bytes(files[path])
            sources = {
                name: tuple(
                    replace(s, path=copies[s.path])
                    if isinstance(s, FileSource) and s.path in copies
                    else s
                    for s in listed
                )
                for name, listed in outline.sources.items()
            }
            left = self.compare(
                replace(self.instance, outline=replace(outline, sources=sources), notes=[])
            )
        old, new = self.differences.firm.tables[table], left.firm.tables[table]
        added = len(_ROWS[table](self.differences))
        return len(new) == len(old) + added and _begins_with(new, old) and not _ROWS[table](left)


def _begins_with(new: Table, old: Table) -> bool:
    return not len(old) or all(
        np.array_equal(values, new.values[name][: len(old)], equal_nan=values.dtype.kind == "f")
        for name, values in old.values.items()
    )


def _replace_all(files: _Files, seen: dict[Path, bytes | None]) -> None:
    """Every file is written in full beside its place before any is moved in."""
    staged: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            target = path.resolve()
            staged[target] = target.with_name(f".{target.name}.{os.getpid()}.new")
            with staged[target].open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if (target.read_bytes() if target.exists() else None) != seen[path]:
                raise OutputError(
                    f"{path} has just been changed; nothing was written, so run again"
                )
            if target.exists():
                target.open("r+b").close()  # fails if it is read-only, or is open in Excel
                shutil.copymode(target, staged[target])
        for path, copy in staged.items():
            os.replace(copy, path)
    except OSError as error:
        rule = "no row is lost or half written, so put that right and run again"
        raise OutputError(f"cannot write to {path}: {error.strerror or error}; {rule}") from None
    finally:
        for copy in staged.values():
            copy.unlink(missing_ok=True)
