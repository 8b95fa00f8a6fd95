import html
import io
import json
import os
import re
import shutil
import subprocess
import zipfile
from datetime import datetime

import openpyxl
import pytest
import vobject

import consultplan
from consultplan.output.schedule.file_names import calendar_path
from consultplan.output.schedule.files import schedule_files, schedule_notes
from tests.helpers import refusal
from tests.output.schedule.plans import firm, planned, work


def words(files):
    page = re.sub(r"(?s)<(style|script)>.*?</\1>", "", files["schedule.html"].decode())
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def sheets(files):
    return openpyxl.load_workbook(io.BytesIO(files["schedule.xlsx"]))


@pytest.fixture(scope="module")
def files():
    content = firm(
        leave=[{"person": "Ana", "from": "2027-01-15", "to": "2027-01-18"}],
        projects=[
            {"project": "Pier", "lead": "Ana", "revenue": 98765},
            {"project": "Quay", "win_probability": 0.37},
        ],
    )
    before = planned(content)
    content["demand"] += work("Pier", "Design", 5, hours=50)
    return schedule_files(planned(content, include=["Quay"], allow_shortfall=True, previous=before))


def test_the_page_tells_the_whole_plan_without_a_script(files):
    text = words(files)
    assert "Ana 8 off 8 off Pier 24 24 24 40 Bo Quay not signed 16 16" in text
    assert "Away: 15–18 Jan" in text
    assert "Ana lead Design 4–22 Jan 24 h a week" in text
    assert "Hours open Pier Design 1–5 Feb 10 h" in text
    assert "Ana Pier 1–5 Feb Added: 40 h" in text
    assert not re.search(rb"https?:|src=|url\(", files["schedule.html"])


def test_the_workbook_has_the_same_grids_with_frozen_panes(files):
    book = sheets(files)
    header, ana, bo = book["People"].values
    assert header[:6] == ("Person", "Project", "Skill", "Grade", "Note", datetime(2027, 1, 4))
    assert ana == ("Ana", "Pier", "Design", None, None, 24, 24, 24, None, 40, None)
    assert bo[:8] == ("Bo", "Quay", "Build", None, "not signed", None, 16, 16)
    assert [book[name].freeze_panes for name in ("People", "Projects")] == ["C2", "C2"]
    assert list(book["Open roles"].values)[1][8] == 10
    assert book["As planned"].sheet_state == "hidden"


def test_nothing_holds_money_a_chance_or_the_name_of_somebody_idle(files):
    archive = zipfile.ZipFile(io.BytesIO(files["schedule.xlsx"]))
    parts = [archive.read(name) for name in archive.namelist()]
    for data in parts + [data for name, data in files.items() if not name.endswith("xlsx")]:
        assert not re.search(rb"61\.37|83\.79|151\.73|98,?765|0\.37|37%|Idle|profit|bench", data)
    assert b"STATUS:TENTATIVE" in files["calendars/Bo.ics"]


def test_names_stay_text_in_all_three():
    person, project = "=SUM(A1), é; دانة\\n", '</script><img src=x>"&{{ 1 }}\nEND:VEVENT'
    people = [{"person": person, "hours_per_week": 40}]
    demand = [{"project": project, "period": 1, "hours": 8}]
    result = planned(
        {"calendar": firm()["calendar"], "people": people, "demand": demand}, objective="balance"
    )
    (name,), (title,) = (result.main_table[key] for key in ("person", "project"))
    files = schedule_files(result)
    assert b"<img" not in files["schedule.html"]
    assert person in words(files) and '</script><img src=x>"&{{ 1 }}' in words(files)
    cells = sheets(files)["People"][2][:2]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s"), (title, "s")]
    event = vobject.readOne(files[calendar_path(name)].decode()).vevent
    assert event.summary.value == f"{title} (8 h)"


@pytest.mark.parametrize(
    ("calendar", "objective", "span"),
    [
        ({"unit": "day", "start": "2027-01-07", "periods": 40}, "steady", "7–11 Jan"),
        ({"unit": "workday", "start": "2027-01-07", "periods": 5}, "balance", "7–13 Jan"),
        ({"unit": "month", "start": "2027-01-01", "periods": 13}, "min-cost", "31 May 2027"),
        ({"periods": 5}, "max-profit", "periods 1–2"),
    ],
)
def test_every_unit_and_objective_has_a_schedule(calendar, objective, span):
    periods = (1, 2, 3, 4, 5) if calendar.get("unit") == "workday" else (1, 2, 5)
    content = firm(calendar=calendar, demand=work("Pier", "Design", *periods, hours=4))
    if "start" not in calendar:
        content["people"] = [{"person": "Ana", "hours": 9, "skills": "Design", "cost_rate": 1}]
    result = planned(content, objective=objective)
    files = schedule_files(result)
    assert span in words(files)
    assert ("calendars/Ana.ics" in files) == ("start" in calendar) != bool(schedule_notes(result))


def test_only_a_plan_of_people_has_a_schedule_and_a_what_if_says_so(tmp_path):
    assert "what-if" in words(schedule_files(planned(firm(), scale_demand=0.5)))
    short = planned(firm(demand=work("Pier", "Design", 1, hours=99)))
    assert schedule_files(short) == {} and "no plan" in schedule_notes(short)[0]
    other = consultplan.Result(short.spec, "feasible", "", {}, {})
    assert "assign-staff" in refusal(consultplan.save, other, tmp_path, schedule=True)


PICK = """<script>addEventListener("load", () => {
  const seen = () => document.querySelector("main").innerText;
  const linked = seen(), select = document.querySelector("select[name=person]");
  addEventListener("hashchange", () => {
    const fits = document.documentElement.scrollWidth <= innerWidth;
    document.body.textContent = JSON.stringify([linked, seen(), location.hash, fits]);
  });
  select.value = "Bo";
  select.dispatchEvent(new Event("change", {bubbles: true}));
});</script>"""


def test_a_browser_follows_a_link_to_a_project_and_then_picks_a_person(files, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None and not os.environ.get("CI"):
        pytest.skip("needs Chromium")
    (tmp_path / "schedule.html").write_bytes(files["schedule.html"] + PICK.encode())
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0) + ["--window-size=500,800"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", "--virtual-time-budget=2000"]
    page = (tmp_path / "schedule.html").as_uri() + "#project=pier"
    command = [browser, *flags, "--dump-dom", page]
    drawn = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    linked, picked, address, fits = json.loads(re.search("<body[^>]*>(.*)</body>", drawn)[1])
    assert set(re.findall("Ana|Bo|Pier|Quay", linked)) == {"Ana", "Pier"}
    assert set(re.findall("Ana|Bo|Pier|Quay", picked)) == {"Bo", "Quay"}
    assert (address, fits) == ("#person=Bo", True)
