import io
import re
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import consultplan
from consultplan import catalogue
from consultplan.exhibits import Facts, Histogram, Listing, Story
from consultplan.notes import Confidential, WarningNote
from consultplan.output.report import report_html
from consultplan.output.workbook import workbook_bytes
from consultplan.result import Result
from consultplan.spec import OutputTable
from tests.helpers import small_firm

SPEC = replace(
    catalogue.model("assign-staff"),
    figures={"pay": "", "hours": ""},
    costs=("pay",),
    outputs=(OutputTable("work", "", {"hours": "", "pay": ""}, costs=("pay",)),),
)


def marked(format):
    """Each place that can hold a cost has its own figure, from 701 to 708."""
    frame = pd.DataFrame({"hours": [55], "pay": [703]})
    exhibits = [
        Facts("Figures", [("Pay", Confidential("704")), ("Hours", "55")]),
        Story("Words", [Confidential("It costs 705."), "It takes 55."]),
        Listing("Rows", frame.assign(pay=706), cost_columns=("pay",)),
        Listing("Costs", frame.assign(pay=707), costs=True),
    ]
    headline = Confidential("Covered, for 701.", "Covered.")
    notes = [Confidential("Pay is 708."), WarningNote("Mind the gap.")]
    figures, context = {"pay": 702, "hours": 55}, {"instance_format": format}
    return Result(SPEC, "feasible", headline, figures, {"work": frame}, exhibits, notes, context)


def cells(result, show_rates):
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(result, show_rates)))
    return [list(sheet.values) for sheet in book]


@pytest.mark.parametrize(("format", "show_rates"), [(1, False), (2, False), (2, True)])
def test_format_2_shows_costs_only_when_asked(format, show_rates):
    page = report_html(marked(format), show_rates).partition("<body>")[2]
    text = page + str(cells(marked(format), show_rates))
    shown = set(range(701, 709)) if show_rates or format == 1 else set()
    assert {int(figure) for figure in re.findall(r"\b70\d\b", text)} == shown
    assert all(words in page for words in ("Covered", "It takes 55.", "<h2>Warnings</h2>"))


def test_a_chart_of_costs_is_left_out():
    result = replace(marked(2), exhibits=[Histogram("Pay", ["a"], {"pay": [1]}, costs=True)])
    assert "<svg" not in report_html(result, False)


def paid(raise_by):
    content = small_firm(
        format=2,
        projects=[{"project": "P", "revenue": 20000, "cost": 9000}],
        tasks=[{"project": "P", "periods": 1}],
    )
    for person in content["people"]:
        person["cost_rate"] += raise_by
    return content


@pytest.mark.parametrize("command", catalogue.models())
def test_no_commands_report_or_workbook_betrays_a_pay_rise(command, monkeypatch):
    # A chart's data stands in for its picture, which is slow to draw.
    monkeypatch.setattr("consultplan.output.report.charts", lambda exhibit: [repr(exhibit)])
    before = consultplan.solve(command, paid(0), jobs=1)
    if "people.cost_rate" in before.summary["unused"]:
        return
    after = consultplan.solve(command, paid(1), jobs=1)
    assert before.summary != after.summary
    assert report_html(before, False) == report_html(after, False)
    assert cells(before, False) == cells(after, False)
