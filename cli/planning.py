"""The five planning commands, which differ only in what their models declare."""

import inspect
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from consultplan.conditions import Condition
from consultplan.errors import EXIT_CONDITION_HELD, EXIT_INFEASIBLE, InputError
from consultplan.spec import ModelSpec

from . import BEGAN
from .flags import (
    Changes,
    Debug,
    ExcelCsv,
    InstancePath,
    Quiet,
    given,
    output_option,
    pairs,
    with_settings,
)
from .presenting import FormatFlag, OutputFormat, present
from .streams import progress_display, warn

if TYPE_CHECKING:
    from consultplan.output.folder import SavedFolder
    from consultplan.result import Result

PlanOut = Annotated[
    Path | None, output_option("--out", "Folder for the files. Default: out/COMMAND.", "DIR")
]
Report = Annotated[bool, output_option("--report", "Also write report.html.")]
Xlsx = Annotated[bool, output_option("--xlsx", "Also write the tables as plan.xlsx.")]
ShowRates = Annotated[
    bool, output_option("--show-rates", "Let those two show rates, cost and profit.")
]
ScheduleFlag = Annotated[
    bool,
    output_option("--schedule", "Also write schedule.html, schedule.xlsx and calendars for staff."),
]
WriteModel = Annotated[
    Path | None,
    output_option("--write-model", "Save the linear model as .lp, .mps or .mps.gz.", "FILE"),
]
FailIf = Annotated[
    list[str] | None,
    output_option("--fail-if", "Exit 5 if this holds of the summary, as in 'gap>1%'.", "TEST"),
]
_NEED_PREVIOUS = ("max_moved_hours", "move_cost")


def planning_command(spec: ModelSpec) -> Callable[..., None]:
    """The Typer command for one model: solve, save, print, and set the exit code."""

    def command(
        instance: InstancePath,
        out: PlanOut = None,
        format: FormatFlag = OutputFormat.TABLE,
        report: Report = False,
        xlsx: Xlsx = False,
        show_rates: ShowRates = False,
        excel_csv: ExcelCsv = False,
        schedule: ScheduleFlag = False,
        write_model: WriteModel = None,
        fail_if: FailIf = None,
        quiet: Quiet = False,
        changes: Changes = None,
        debug: Debug = False,
        **flags: Any,
    ) -> None:
        conditions = [Condition.parse(text, spec.figures) for text in fail_if or ()]
        if show_rates and not (report or xlsx):
            raise InputError("--show-rates has no effect without --report or --xlsx")
        from consultplan.api import solve
        from consultplan.intake.files.paths import at_home
        from consultplan.output.folder import check_writable
        from consultplan.output.plans import FileOptions, save_result

        folder = at_home(out or Path("out", spec.command))
        check_writable(folder)
        flags = _for_first_run(flags, folder, quiet)
        if report:
            # Loading the charts takes a second, which the time limit should count.
            import_module("consultplan.output.report")
        with progress_display(quiet) as progress:
            result = solve(
                spec.command,
                instance,
                changes=pairs(changes, "--set"),
                write_model=write_model,
                on_progress=progress,
                began=BEGAN,
                **given(flags),
            )
            progress("Writing the plan", None)
            options = FileOptions(report, xlsx, show_rates, excel_csv, schedule)
            saved = save_result(result, folder, options)
        show_result(result, saved, format, quiet, excel_csv)
        raise typer.Exit(exit_code(result, conditions))

    if not any(table.name == "placements" for table in spec.outputs):
        _drop_flag(command, "schedule")
    return with_settings(command, spec.settings)


def _for_first_run(flags: dict[str, Any], folder: Path, quiet: bool) -> dict[str, Any]:
    """`--previous` may name `--out` before that holds a plan, so one line serves every week."""
    from consultplan.intake.files.paths import at_home
    from consultplan.output.plans import holds_plan

    previous = flags.get("previous")
    if not previous or at_home(previous).resolve() != folder.resolve():
        return flags
    if holds_plan(folder) or any(folder.glob("*.csv")):
        return flags
    if not quiet:
        warn(f"note: {folder} holds no plan yet, so there is none to keep to")
    return flags | {"previous": ""} | {name: "" for name in _NEED_PREVIOUS if name in flags}


def _drop_flag(command: Callable[..., None], name: str) -> None:
    signature = inspect.signature(command)
    kept = [parameter for parameter in signature.parameters.values() if parameter.name != name]
    command.__signature__ = signature.replace(parameters=kept)  # type: ignore[attr-defined]


def show_result(
    result: "Result",
    saved: "SavedFolder",
    format: OutputFormat,
    quiet: bool,
    excel_csv: bool,
    closing: str = "",
) -> None:
    """Notes on standard error, then the result. `closing` replaces the usual last line."""
    from consultplan.tools.finding import Finding

    for note in () if quiet else (*result.remarks, *saved.notes):
        warn(f"note: {note}")
    for warning in () if quiet else result.warnings:
        warn(f"warning: {warning}")
    finding = Finding(result.headline, saved.summary, result.main_table, result.exhibits)
    present(finding, format, closing or f"Written to {saved.folder}", excel_csv)
    if result.status == "infeasible" and format is not OutputFormat.TABLE:
        warn(f"infeasible: {result.headline}")


def exit_code(result: "Result", conditions: list[Condition]) -> int:
    """0, unless there is no plan or a `--fail-if` holds, which is then told."""
    if result.status == "infeasible":
        return EXIT_INFEASIBLE
    summary = result.summary
    held = [condition for condition in conditions if condition.holds(summary)]
    for condition in held:
        warn(f"--fail-if {condition.text} holds: {condition.key} is {summary[condition.key]}")
    return EXIT_CONDITION_HELD if held else 0
