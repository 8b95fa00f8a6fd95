"""`plan`, the weekly run."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from consultplan.conditions import Condition
from consultplan.spec import ModelSpec
from consultplan.wording import count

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
from .planning import exit_code, show_result
from .presenting import FormatFlag, OutputFormat
from .streams import progress_display

if TYPE_CHECKING:
    from consultplan.result import Result

WeeklyOut = Annotated[
    Path | None,
    output_option("--out", "Folder for the plan, the same each week. Default: out/plan.", "DIR"),
]
Reports = Annotated[bool, output_option("--report", "Also write report.html for each part.")]
Alarms = Annotated[
    list[str] | None,
    output_option("--fail-if", "Exit 5 if this holds, as in 'shortfall_hours>0'.", "TEST"),
]
Workbooks = Annotated[bool, output_option("--xlsx", "Also write plan.xlsx for each part.")]
ShowMargin = Annotated[
    bool,
    output_option("--show-rates", "Show pay and margin in the briefing, reports and workbooks."),
]


def weekly_command(spec: ModelSpec) -> Callable[..., None]:
    """The Typer command: plan, save, print, and set the exit code."""

    def command(
        instance: InstancePath,
        out: WeeklyOut = None,
        format: FormatFlag = OutputFormat.TABLE,
        report: Reports = False,
        xlsx: Workbooks = False,
        show_rates: ShowMargin = False,
        excel_csv: ExcelCsv = False,
        fail_if: Alarms = None,
        quiet: Quiet = False,
        changes: Changes = None,
        debug: Debug = False,
        **flags: Any,
    ) -> None:
        conditions = [Condition.parse(text, spec.figures) for text in fail_if or ()]
        with progress_display(quiet) as progress:
            from consultplan.output.folder import SavedFolder
            from consultplan.weekly.monday.files import BRIEFING
            from consultplan.weekly.monday.planner import plan

            result = plan(
                instance,
                out or Path("out", spec.command),
                changes=pairs(changes, "--set"),
                report=report,
                xlsx=xlsx,
                show_rates=show_rates,
                excel_csv=excel_csv,
                on_progress=progress,
                began=BEGAN,
                **given(flags),
            )
        folder, files = result.detail.folder, result.detail.files
        saved = SavedFolder(folder, {**result.summary, "files": files}, [])
        closing = ""
        if BRIEFING in files:
            closing = f"Open {folder / BRIEFING}"
            if format is OutputFormat.TABLE:
                result, closing = _leaving_remarks_to_the_page(result, closing)
        show_result(result, saved, format, quiet, excel_csv, closing)
        raise typer.Exit(exit_code(result, conditions))

    return with_settings(command, spec.settings)


def _leaving_remarks_to_the_page(result: "Result", closing: str) -> tuple["Result", str]:
    """Six models' remarks would bury the answer. Warnings and unused facts are still told."""
    from consultplan.unused import unused_notes

    told = {*result.warnings, *unused_notes(result.command, result.context["unused"], ())}
    if left := sum(note not in told for note in result.notes):
        closing += f", which ends with {count(left, 'note')} on your files"
    return replace(result, notes=[note for note in result.notes if note in told]), closing
