"""`consultplan sweep COMMAND`: that command's own flags, and a grid to run it over."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from consultplan.spec import ModelSpec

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

Vary = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="KEY=a,b,c", help="Values to try for any key that --set takes."),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Runs at once. Default: one a core."),
]
SweepOut = Annotated[
    Path | None, output_option("--out", "Folder for the files. Default: out/sweep.", "DIR")
]
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()]*\))")


def sweep_command(spec: ModelSpec) -> Callable[..., None]:
    """The Typer command that sweeps one model. It fails only if every run does."""

    def command(
        instance: InstancePath,
        vary: Vary = None,
        jobs: Jobs = None,
        out: SweepOut = None,
        format: FormatFlag = OutputFormat.TABLE,
        excel_csv: ExcelCsv = False,
        quiet: Quiet = False,
        changes: Changes = None,
        debug: Debug = False,
        **flags: Any,
    ) -> None:
        from consultplan.tools.sweeping import sweep

        grid = {
            key: [value.strip() for value in _COMMA_OUTSIDE_BRACKETS.split(values)]
            for key, values in pairs(vary, "--vary").items()
        }
        folder = out or Path("out", "sweep")
        with progress_display(quiet, seconds_between=0) as progress:
            finding = sweep(
                spec.command,
                instance,
                grid,
                jobs=jobs or os.cpu_count() or 1,
                out=folder,
                excel_csv=excel_csv,
                changes=pairs(changes, "--set"),
                on_progress=progress,
                **given(flags),
            )
        for place, text in enumerate(() if quiet else finding.summary["notes"]):
            warn(f"{'warning' if place < finding.summary['warnings'] else 'note'}: {text}")
        present(finding, format, f"Written to {folder}", excel_csv)
        if finding.summary["failed"] == finding.summary["runs"]:
            raise typer.Exit(finding.summary["rows"][0]["exit_code"])

    return with_settings(command, spec.settings)
