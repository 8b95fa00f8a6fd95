"""Who may see money, and users' text stays text."""

import io
import re
import zipfile

import openpyxl
import pytest

import consultplan
from tests.weekly.monday.office import COST_RATES, MONDAYS, content, summary, tables, tree, words

MARKUP, FORMULA = "<b id=x>R&D</b>", "=1+1"


def renamed(value):
    if isinstance(value, dict):
        return {key: renamed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(renamed, value))
    return {"Bank": MARKUP, "Port": FORMULA, "Ed": "=Ed<i>"}.get(value, value)


def written(folder, factor=1, **options):
    """Too little budget for Bank and too much work in Port, so that both need a decision."""
    parts = tables()
    for person in parts["people"]:
        person["cost_rate"] *= factor
    parts["projects"][1]["revenue"] = 50_000
    parts["demand"][4]["hours"] = "120 hours a week"
    firm = renamed(content(**parts))
    consultplan.plan(firm, folder, today=MONDAYS[0], xlsx=True, **options)
    return folder


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return written(tmp_path_factory.mktemp("plain"), report=True)


@pytest.fixture(scope="module")
def dearer_with_rates(tmp_path_factory):
    return written(tmp_path_factory.mktemp("rates"), 1.07, show_rates=True)


def cells(path):
    sheets = openpyxl.load_workbook(path)
    return [cell for sheet in sheets for row in sheet.iter_rows() for cell in row if cell.value]


def test_staff_get_the_same_files_whatever_anybody_is_paid(plain, dearer_with_rates):
    ours, theirs = tree(plain), tree(dearer_with_rates)
    assert summary(plain)["margin"] > summary(dearer_with_rates)["margin"]
    for name in ["schedule.html", *(name for name in ours if name.endswith(".ics"))]:
        assert ours[name] == theirs[name]
    one, other = (cells(folder / "schedule.xlsx") for folder in (plain, dearer_with_rates))
    assert [cell.value for cell in one] == [cell.value for cell in other]
    assert not re.search(r"50,?000|30,?000", words(plain / "schedule.html"))


def test_the_briefing_is_confidential_and_shows_margin_only_when_asked(plain, dearer_with_rates):
    for folder, is_shown in ((plain, False), (dearer_with_rates, True)):
        briefing, margin = words(folder / "briefing.html"), summary(folder)["margin"]
        assert "Confidential. For the planning meeting only." in briefing
        assert (f"{float(f'{margin:.3g}'):,.0f}" in briefing) == is_shown
        assert ("Pay Margin" in briefing) == ("Margin gained" in briefing) == is_shown
        assert ('class="pay"' in (folder / "briefing.html").read_text("utf-8")) == is_shown


def test_reports_and_workbooks_show_cost_and_profit_only_when_asked(plain, dearer_with_rates):
    def secrets(folder):
        teams, forecast = summary(folder / "teams"), summary(folder / "forecast")
        return [teams["cost"], teams["profit"], forecast["pay"], forecast["margin"]]

    def in_workbooks(folder):
        values = [cell.value for path in folder.rglob("*.xlsx") for cell in cells(path)]
        return {round(value) for value in values if isinstance(value, int | float)}

    assert set(map(round, secrets(dearer_with_rates))) <= in_workbooks(dearer_with_rates)
    assert not set(map(round, secrets(plain))) & in_workbooks(plain)
    pages = " ".join(map(words, plain.rglob("*.html")))
    assert len(list(plain.rglob("report.html"))) == len(summary(plain)["parts"])
    for text in [*(f"{value:,.0f}" for value in secrets(plain)), *map(str, COST_RATES.values())]:
        assert text not in pages


def test_markup_in_a_name_stays_text(plain):
    assert f"{MARKUP} is set to overrun its budget" in words(plain / "briefing.html")
    for page in plain.rglob("*.html"):
        assert not re.search("<b id=x>|=Ed<i>", page.read_text("utf-8"))


def test_a_formula_in_a_name_stays_text(plain):
    assert f"If we win {FORMULA} (50% likely)" in words(plain / "briefing.html")
    for name, data in tree(plain).items():
        if name.endswith(".xlsx"):
            with zipfile.ZipFile(io.BytesIO(data)) as book:
                assert not any(
                    b"<f>1+1" in book.read(n) or b"<f>Ed" in book.read(n) for n in book.namelist()
                )
        elif name.endswith(".csv"):
            assert not re.search(rb'(?m)(^|,)"?=', data), name


def test_a_week_ends_on_the_firms_own_last_working_day():
    firm = {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-03", "periods": 2},
        "people": [{"person": "A", "fte": 1, "work_days": "Sun-Thu"}],
        "demand": [{"project": "P", "hours": "2 FTE"}],
    }
    result = consultplan.plan(firm, skip=["hours-to-sell", "deals", "hiring"])
    assert "between 3 Jan and 14 Jan" in result.tables["decisions"]["finding"].str.cat()
