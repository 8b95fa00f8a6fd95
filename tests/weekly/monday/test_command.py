"""Flags work or are refused, and a firm gets a plan from whatever files it has."""

import json

import pytest

import consultplan
from tests.helpers import refusal, small_firm
from tests.weekly.monday.command import run
from tests.weekly.monday.office import MONDAYS, Office, content, summary, words

QUICK = {"today": MONDAYS[0], "skip": ["hours-to-sell", "portfolio", "deals", "hiring"]}
PLAN = ("plan", "firm.yaml", "--today", MONDAYS[0])


@pytest.fixture
def office(tmp_path):
    Office(tmp_path).save()
    return tmp_path


def test_the_screen_is_short_and_leaves_remarks_to_the_page(office):
    ran = run(office, *PLAN)
    lines, notes = ran.out.splitlines(), summary(office / "out" / "plan")["notes"]
    assert (ran.code, lines[0]) == (0, "All signed work is staffed.")
    assert len(lines) <= 24 and "note:" not in ran.err
    assert lines[-1].endswith(f"briefing.html, which ends with {len(notes)} notes on your files")
    assert "The dispatch part did not run" in words(office / "out" / "plan" / "briefing.html")


def test_json_is_the_saved_summary_and_an_alarm_comes_after_the_plan(office):
    flags = ("--scale-demand", 3, "--format", "json", "--fail-if", "shortfall_hours>0")
    ran = run(office, *PLAN, "--out", "p", *flags)
    assert ran.code == 5
    assert json.loads(ran.out) == summary(office / "p")
    assert summary(office / "p")["shortfall_hours"] > 0


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--fail-if", "gap>1"), "gap"),
        (("--adopt",), "no effect without a what-if"),
        (("--fresh", "--previous", "."), "with --fresh"),
        (("--skip", "teams"), "teams"),
        (("--win", "Prot"), "Port"),
        (("--set", "forecast.scenaros=5"), "scenarios"),
        (("--set", "forecast.win=Port"), "would make the parts of a plan disagree"),
        (("--set", "forecast.from=x"), "hands on its own results"),
    ],
)
def test_what_cannot_take_effect_is_refused(office, flags, said):
    ran = run(office, *PLAN, *flags)
    assert ran.code == 2 and said in ran.err
    assert not (office / "out" / "plan").exists()


@pytest.mark.parametrize(
    ("what_if", "short"),
    [
        ({"without": ["Ana"]}, 2 * 32 + 4 * 16),
        ({"without": ["Ana"], "hire": ["Design"]}, 0),
        ({"without": ["Ana"], "lose": ["Mill"]}, 2 * 32),
    ],
)
def test_a_what_if_reaches_the_teams(what_if, short):
    """Design needs 72 hours in weeks 1 and 2, and 56 in weeks 4 to 7. One person has 40."""
    result = consultplan.plan(content(), **QUICK, **what_if)
    assert result.figures["what_if"]
    assert result.figures["shortfall_hours"] == pytest.approx(short)


def test_with_no_time_left_the_teams_stand_and_the_rest_give_way(tmp_path):
    result = consultplan.plan(content(), tmp_path, time_limit=1, began=-1e9)
    assert (result.figures["parts"], result.figures["revenue"]) == (["teams"], None)
    assert "the `forecast` part did not run: the time limit left no room for it" in result.warnings
    assert "the time limit left no room" in words(tmp_path / "briefing.html")


def test_progress_only_rises_and_ends_at_the_whole():
    shares = []
    consultplan.plan(content(), on_progress=lambda _, done: shares.append(done), **QUICK)
    assert shares == sorted(shares) and len(set(shares)) > 3 and shares[-1] == 1


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        (
            {"format": 2, "people": [{"person": n, "fte": 1} for n in "AB"], "skills": None},
            "is staffed",
        ),
        (
            {"calendar": {"periods": 4}, "people": [{"person": n, "hours": 40} for n in "AB"]},
            "Period 1 to period 4",
        ),
        ({"calendar": {"unit": "workday", "start": "2027-01-04", "periods": 10}}, "to 15 Jan 2027"),
        ({"calendar": {"unit": "month", "start": "2027-01-01", "periods": 3}}, "the next month"),
        ({"projects": [{"project": "P", "win_probability": 0.5}]}, "There is no signed work"),
    ],
)
def test_a_firm_with_little_in_its_files_gets_a_briefing(tmp_path, parts, said):
    consultplan.plan(small_firm(**parts), tmp_path, skip=["hours-to-sell"])
    briefing = words(tmp_path / "briefing.html")
    assert said in briefing
    assert not {"nan", "None", "inf"} & set(briefing.replace("None can", "").split())


def test_tasks_alone_are_enough(configs):
    assert consultplan.plan(configs / "chains.yaml").figures["parts"] == ["dispatch"]


def test_files_that_feed_no_model_are_refused_with_what_each_needs():
    message = refusal(consultplan.plan, small_firm(demand=None))
    assert "teams: it needs `people`, and their work in `demand`" in message
