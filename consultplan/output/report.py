"""A result as one HTML page that needs no network."""

from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

from consultplan import __version__
from consultplan.exhibits import Exhibit, Facts, Listing, Story
from consultplan.output.charts import charts, rows_left_off
from consultplan.output.confidential import without_rates
from consultplan.result import Result
from consultplan.wording import count

MOST_TABLE_ROWS = 100
"""Keeps the page short enough to read; the CSV files have every row."""
_STATUS_IN_WORDS = {
    "optimal": "Proven best within the gap asked for",
    "feasible": "Keeps every rule; not proven best",
    "infeasible": "No plan keeps every rule",
}


def report_html(result: Result, show_rates: bool) -> str:
    """The whole page. What gives cost rates away is left out unless `show_rates`."""
    result = result if show_rates else without_rates(result)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = environment.from_string(files(__package__).joinpath("report.html").read_text("utf-8"))
    sections = map(_section, result.exhibits)
    return page.render(
        result=result,
        standing=_STATUS_IN_WORDS[result.status] if result.spec.seeks_best else "",
        horizon=_horizon(result.context.get("calendar", {})),
        sections=sorted((section for section in sections if section), key=_place),
        what_ifs=_what_ifs(result),
        version=__version__,
    )


def _section(exhibit: Exhibit) -> dict[str, Any]:
    """Empty when there is nothing to show."""
    content: dict[str, Any] = {"charts": charts(exhibit)}
    left_off = rows_left_off(exhibit)
    if isinstance(exhibit, Facts):
        content = {"facts": exhibit.facts}
    elif isinstance(exhibit, Story):
        content = {"lines": exhibit.lines}
    elif isinstance(exhibit, Listing):
        content = {"rows": exhibit.worded_rows(MOST_TABLE_ROWS)}
        left_off = max(len(exhibit.frame) - MOST_TABLE_ROWS, 0)
    return {"exhibit": exhibit, "left_off": left_off, **content} if any(content.values()) else {}


def _place(section: dict[str, Any]) -> int:
    """The decision in words, then the pictures, then the tables behind them."""
    return 2 if "rows" in section else int("charts" in section)


def _horizon(calendar: dict[str, Any]) -> str:
    if not calendar.get("periods"):
        return ""
    span = count(calendar["periods"], calendar["unit"] or "period")
    return f"{span} from {calendar['start']}" if calendar["start"] else span


def _what_ifs(result: Result) -> list[str]:
    """A reader must not take a what-if for the plan."""
    chosen, declared = result.context.get("settings", {}), result.spec.settings.declared()
    return [
        f"{name.replace('_', ' ')} {', '.join(value) if isinstance(value, tuple) else value}"
        for name, value in chosen.items()
        if name in declared and declared[name].panel == "What if"
    ] + [f"{key} changed" for key in result.context.get("changed", ())]
