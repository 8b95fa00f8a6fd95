"""Saving a result to a folder, and opening it again."""

import tempfile
from pathlib import Path

from consultplan.errors import Fault, InputError, OutputError, raise_any
from consultplan.intake import limits
from consultplan.intake.files.encoding import decode, read_bytes
from consultplan.intake.files.paths import at_home
from consultplan.intake.saved_plan import SavedPlan
from consultplan.output.folder import (
    SUMMARY,
    SavedFolder,
    cannot_write,
    checksum,
    locked,
    publish,
    read_summary,
    recover,
    withdraw,
)
from consultplan.output.tables import csv_text
from consultplan.result import FORMAT, Result

INFEASIBLE = "infeasible"
REPORT, WORKBOOK = "report.html", "plan.xlsx"


def save_result(
    result: Result, folder: Path, report: bool, xlsx: bool, show_rates: bool
) -> SavedFolder:
    """An explanation of infeasibility never replaces a plan."""
    files = {f"{name}.csv": csv_text(frame).encode() for name, frame in result.tables.items()}
    if report:
        from consultplan.output.report import report_html

        files[REPORT] = report_html(result, show_rates).encode()
    if xlsx:
        from consultplan.output.workbook import workbook_bytes

        files[WORKBOOK] = workbook_bytes(result, show_rates)
    target = folder / INFEASIBLE if result.status == "infeasible" else folder
    saved = publish(target, files, result.summary, result.inputs)
    if target == folder:
        withdraw(folder / INFEASIBLE)
    return saved


def check_writable(folder: Path) -> None:
    """Fail before a long solve, not after it."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise OutputError(f"cannot write to {folder}: {nearest} is a file, not a folder")
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise cannot_write(folder, error) from None


def plan_label(result: Result) -> str:
    """What stands for a folder's name, in messages and summaries, when a plan is in memory."""
    return f"<{result.command} result>"


def open_plan(source: Result | Path | str) -> SavedPlan:
    """The plan in a result, or the one in a folder, checked against its checksums."""
    if isinstance(source, Result):
        if source.status == "infeasible":
            raise InputError(Fault("holds no plan: it is infeasible", plan_label(source)))
        texts = {name: csv_text(frame) for name, frame in source.tables.items()}
        return SavedPlan(plan_label(source), source.summary, texts, on_disk=False)
    folder = at_home(source)
    if not folder.is_dir():
        raise InputError(Fault("is not a folder that holds a plan", str(folder)))
    try:
        with locked(folder):
            recover(folder)
            return _read_plan(folder)
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from None


def _read_plan(folder: Path) -> SavedPlan:
    summary = read_summary(folder)
    if (folder / SUMMARY).exists() and not _well_formed(summary):
        rule = f"is damaged, or not a consultplan summary of format {FORMAT}"
        raise InputError(Fault(rule, str(folder / SUMMARY)))
    # Without a list of files the folder is somebody's own work, and is taken as it stands.
    listed = summary.get("files") or dict.fromkeys(path.name for path in folder.glob("*.csv"))
    if not summary and not listed:
        raise InputError(Fault("holds no plan", str(folder)))
    data = {n: read_bytes(folder / n, limits.FILE_BYTES) for n in listed if n.endswith(".csv")}
    rule = (
        f"does not match its checksum in {SUMMARY}: it was edited or comes from another run. "
        f"Restore it, or remove `files` from {SUMMARY} to use it as it is"
    )
    raise_any(
        Fault(rule, str(folder / n)) for n in data if listed[n] and listed[n] != checksum(data[n])
    )
    texts = {name.removesuffix(".csv"): decode(data[name], str(folder / name)) for name in data}
    return SavedPlan(str(folder), summary, texts)


def _well_formed(summary: dict[str, object]) -> bool:
    parts = (summary.get(key) or {} for key in ("files", "calendar", "settings"))
    return summary.get("format") == FORMAT and all(isinstance(part, dict) for part in parts)
