import os
import re
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from consultplan_cli.screen import render

import consultplan
from consultplan import catalogue
from consultplan.exhibits import Listing
from consultplan.output.report import report_html
from consultplan.wording import with_article
from tests.helpers import small_firm

AWKWARD = "<script>$x$[bold]"
COST_RATES = ("61.25", "83.75")


@pytest.fixture(scope="module")
def awkward():
    demand = [{"project": "=1+1", "skill": "Design", "hours": 30}]
    people = [
        {"person": AWKWARD, "hours": 40, "cost_rate": 61.25},
        {"person": "B", "hours": 9, "cost_rate": 83.75},
    ]
    return consultplan.solve(
        "assign-staff", small_firm(people=people, abilities=None, demand=demand)
    )


@pytest.mark.parametrize("command", list(catalogue.models()))
def test_every_command_fits_the_screen_and_makes_a_report(configs, command):
    result = consultplan.solve(command, configs / "small-firm.yaml")
    screen = render(result.headline, result.exhibits)
    assert screen.startswith(result.headline[:20])
    assert max(map(len, screen.splitlines())) <= 80
    page = report_html(result, show_rates=False)
    assert "<svg" in page and ("roven best" in page) == (command != "forecast")
    assert not re.search(r"https?:|<script", page)


def test_a_table_that_fits_is_not_wrapped_for_an_empty_column():
    frame = pd.DataFrame({"Capacity": [800], "Risk": [20], "": [""]})
    assert "  Capacity  Risk" in render("Outlook", [Listing("", frame)]).splitlines()


@pytest.mark.parametrize("words", ["an 8%", "an 85%", "an 11%", "an 18.6%", "a 1.8%", "a 100%"])
def test_a_chance_gets_the_article_it_is_spoken_with(words):
    assert with_article(words.split()[1]) == words


def test_names_stay_text_and_rates_stay_out(awkward, tmp_path):
    consultplan.save(awkward, tmp_path, report=True, xlsx=True)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "&lt;script&gt;$x$[bold]" in page and "<script" not in page
    assert not any(rate in re.sub("<[^>]*>", "", page) for rate in COST_RATES)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    person, project, _, period, start, hours, *_ = book["assignments"][2]
    assert (person.value, project.value, project.data_type) == (AWKWARD, "=1+1", "s")
    assert (period.value, start.value.day, hours.value) == (1, 4, 30)
    assert "prices" not in book.sheetnames
    consultplan.save(awkward, tmp_path, xlsx=True, show_rates=True)
    assert "prices" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames


MEASURE = """<script>
const charts = [...document.querySelectorAll("svg")].map(svg => svg.getBoundingClientRect());
document.title = JSON.stringify([
  charts.length > 1 && charts.every(box => box.width > 400 && box.height > 50),
  document.documentElement.scrollWidth <= window.innerWidth,
  performance.getEntriesByType("resource").length,
  document.querySelector("h1").getBoundingClientRect().top < 150,
]);
</script>"""


def test_a_browser_draws_the_report_without_fetching_anything(awkward, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None and not os.environ.get("CI"):
        pytest.skip("needs Chromium")
    (tmp_path / "report.html").write_text(report_html(awkward, False) + MEASURE, "utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    page = (tmp_path / "report.html").as_uri()
    command = [browser, *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page]
    drawn = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert "<title>[true,true,0,true]</title>" in drawn
