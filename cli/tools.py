"""The commands that plan nothing themselves: init, check, accept, schema and compare."""

import json
from pathlib import Path
from typing import Annotated

import typer

from consultplan.errors import Fault, InputError

from .flags import Debug, InstancePath
from .presenting import FormatFlag, OutputFormat, present
from .streams import emit, warn

PlanFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A plan's --out folder.")]


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write.")],
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="Write DIR/firm.yaml for the files in here."),
    ] = None,
    today: Annotated[
        str | None,
        typer.Option("--today", metavar="DATE", help="With --from: start in this date's week."),
    ] = None,
    format: FormatFlag = OutputFormat.TABLE,
    debug: Debug = False,
) -> None:
    """Write an instance file for your own files, or commented examples to start from."""
    if source is not None:
        from consultplan.tools.survey.starting import init_from

        present(init_from(source, folder, today), format)
    elif today is not None or format is not OutputFormat.TABLE:
        raise InputError("--today and --format go with --from FOLDER")
    else:
        _write_examples(folder)


def _write_examples(folder: Path) -> None:
    from consultplan.output.instances import save_examples

    # The main example comes first.
    paths = sorted(save_examples(folder), key=lambda path: path.stem != "firm")
    lines = [path.read_text("utf-8").partition("\n")[0] for path in paths]
    commands = "".join(f"  {line.removeprefix('# Run: ')}\n" for line in lines)
    emit(f"Examples are in {folder}. From there, try:\n\n{commands}")


def check(
    instance: InstancePath,
    format: FormatFlag = OutputFormat.TABLE,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print faults only.")] = False,
    today: Annotated[
        str | None,
        typer.Option("--today", metavar="DATE", help="Check as of this date or period, or now."),
    ] = None,
    debug: Debug = False,
) -> None:
    """List every fault, and say which commands can run. Solves nothing."""
    from consultplan.tools.checking import check

    finding = check(instance, today)
    if not quiet or format is not OutputFormat.TABLE:
        present(finding, format)
    if not finding.summary["ok"]:
        faults = [
            Fault(**{key: value for key, value in fault.items() if key != "message"})
            for fault in finding.summary["faults"]
        ]
        raise InputError(faults or "no command can run on this instance")


def accept(
    instance: InstancePath,
    workbook: Annotated[
        Path, typer.Argument(metavar="SCHEDULE.xlsx", help="From --schedule, and since edited.")
    ],
    write: Annotated[
        bool, typer.Option("--write", help="Add the rows to the instance's files.")
    ] = False,
    today: Annotated[
        str | None,
        typer.Option("--today", metavar="DATE", help="Leave out edits before this date's period."),
    ] = None,
    format: FormatFlag = OutputFormat.TABLE,
    debug: Debug = False,
) -> None:
    """Check the edits to a schedule, and turn them into bookings and rules."""
    from consultplan.tools.accept.accepting import accept

    finding = accept(instance, workbook, write=write, today=today)
    for text in finding.summary["warnings"]:
        warn(f"warning: {text}")
    present(finding, format)


def schema(
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print the reference page instead.")
    ] = False,
) -> None:
    """Print a JSON Schema of the instance file, for editors."""
    from consultplan.tools.json_schema import json_schema
    from consultplan.tools.reference import reference

    emit(reference() if markdown else json.dumps(json_schema(), indent=2) + "\n", "utf-8")


def compare(
    first: PlanFolder,
    second: PlanFolder,
    format: FormatFlag = OutputFormat.TABLE,
    debug: Debug = False,
) -> None:
    """Put two saved plans side by side."""
    from consultplan.tools.comparing import compare

    present(compare(first, second), format)
