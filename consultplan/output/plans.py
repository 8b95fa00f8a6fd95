"""Saving a result to a folder, and opening it again."""

import os
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from consultplan.errors import Fault, InputError, raise_any
from consultplan.intake import limits
from consultplan.intake.files.encoding import decode, read_bytes
from consultplan.intake.files.paths import at_home
from consultplan.intake.saved_plan import SavedPlan
from consultplan.output.folder import INFEASIBLE, SUMMARY, SavedFolder, publish, with_summary
from consultplan.output.folder.handover import is_half_changed
from consultplan.output.folder.lock import locked
from consultplan.output.folder.publishing import settle, unfinished_saves
from consultplan.output.folder.summary import checksum, read_summary
from consultplan.output.tables import csv_bytes, csv_text
from consultplan.result import FORMAT, Result

REPORT, WORKBOOK = "report.html", "plan.xlsx"


@dataclass(frozen=True)
class FileOptions:
    """Which files a result becomes, as the flags of the same names say."""

    report: bool = False
    xlsx: bool = False
    show_rates: bool = False
    excel_csv: bool = False
    schedule: bool = False


def save_result(result: Result, folder: Path, options: FileOptions) -> SavedFolder:
    """An explanation of infeasibility never replaces a plan."""
    target = folder / INFEASIBLE if result.status == "infeasible" else folder
    files, notes = _files(result, options), []
    if options.schedule:
        from consultplan.output.schedule.files import schedule_files, schedule_notes

        files |= schedule_files(result, [folder])
        notes = schedule_notes(result)
    saved = publish(target, files, result.summary, result.inputs)
    return replace(saved, notes=[*notes, *saved.notes])


def result_files(result: Result, inside: str, options: FileOptions) -> dict[str, bytes]:
    """All that saving the result writes, named for the subfolder `inside` of a larger plan."""
    return with_summary(_files(result, options), result.summary, inside)


def _files(result: Result, options: FileOptions) -> dict[str, bytes]:
    tables = result.tables.items()
    files = {f"{name}.csv": csv_bytes(frame, options.excel_csv) for name, frame in tables}
    if options.report:
        from consultplan.output.report import report_html

        files[REPORT] = report_html(result, options.show_rates).encode()
    if options.xlsx:
        from consultplan.output.workbook import workbook_bytes

        files[WORKBOOK] = workbook_bytes(result, options.show_rates)
    return files


def plan_label(result: Result) -> str:
    """What stands for a folder's name, in messages and summaries, when a plan is in memory."""
    return f"<{result.command} result>"


def open_plan(source: Result | Path | str) -> SavedPlan:
    """The plan in a result, or the one in a folder, checked against its checksums."""
    if isinstance(source, Result):
        if source.status == "infeasible":
            raise InputError(Fault("holds no plan: it is infeasible", plan_label(source)))
        texts = {name: csv_text(frame) for name, frame in source.tables.items()}
        return SavedPlan(plan_label(source), source.summary, texts, False, source.basis)
    folder = at_home(source)
    # Checksums prove a plan whole, so most readers need neither the lock nor the right to write.
    with suppress(InputError, OSError):
        plan = _read_plan(folder)
        if plan.summary.get("files") and not _half_saved(folder):
            return plan
    try:
        return _read_in_turn(folder)
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from None


def holds_plan(folder: Path) -> bool:
    """Whether a plan of ours is there, once what a killed run left has been put right."""
    with suppress(OSError):
        settle(folder)
    return bool(read_summary(folder))


def _read_in_turn(folder: Path) -> SavedPlan:
    real = Path(os.path.realpath(folder))
    with ExitStack() as turn:
        with suppress(OSError):
            settle(folder)
            if real.parent.is_dir():
                turn.enter_context(locked(real))
        if _half_saved(folder):
            rule = "was left half saved; a run that may write there puts the earlier plan back"
            raise InputError(Fault(rule, str(folder)))
        return _read_plan(folder)


def _half_saved(folder: Path) -> bool:
    saves = unfinished_saves(Path(os.path.realpath(folder)))
    return any(is_half_changed(work) for _, work in saves)


def _read_plan(folder: Path) -> SavedPlan:
    if not folder.is_dir():
        raise InputError(Fault("is not a folder that holds a plan", str(folder)))
    summary = read_summary(folder)
    if (folder / SUMMARY).exists() and not _well_formed(summary):
        rule = f"is damaged, or not a consultplan summary of format {FORMAT}"
        raise InputError(Fault(rule, str(folder / SUMMARY)))
    # Without a list of files the folder is somebody's own work, and is taken as it stands.
    listed = summary.get("files") or dict.fromkeys(path.name for path in folder.glob("*.csv"))
    if not summary and not listed:
        raise InputError(Fault("holds no plan", str(folder)))
    tables = [name for name in listed if name.endswith(".csv") and Path(name).name == name]
    data = {name: read_bytes(folder / name, limits.FILE_BYTES) for name in tables}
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
