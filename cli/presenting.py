"""What goes to standard output, in the format that was asked for."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from .flags import output_option
from .streams import emit

if TYPE_CHECKING:
    from consultplan.tools.finding import Finding


class OutputFormat(StrEnum):
    """What `--format` prints: text for people, the summary as JSON, or the main table as CSV."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"


FormatFlag = Annotated[
    OutputFormat,
    output_option("--format", "What to print: table (the default), json or csv.", "NAME"),
]


def present(
    finding: "Finding", format: OutputFormat, closing: str = "", excel_csv: bool = False
) -> None:
    """Print a finding. `closing` is a last line, for the format that people read."""
    from consultplan.output.tables import csv_text, json_text

    if format is OutputFormat.JSON:
        emit(json_text(finding.summary), "utf-8")
    elif format is OutputFormat.CSV:
        emit(csv_text(finding.table), "utf-8-sig" if excel_csv else "utf-8")
    else:
        from .screen import render, show

        show(render(finding.headline, finding.exhibits, closing))
