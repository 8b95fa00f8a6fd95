"""The folder from one run to the next: kills, trials, and input that has not changed."""

import shutil
from contextlib import suppress
from itertools import count

import pytest

import consultplan
from consultplan.output.plans import FileOptions
from consultplan.weekly.monday.earlier import find_earlier
from consultplan.weekly.monday.files import save_plan
from consultplan.weekly.monday.settings import Settings
from tests.helpers import refusal
from tests.output.folder.test_kills import Killed, stopping
from tests.weekly.monday.office import MONDAYS, content, summary, table, tables, tree, words

QUICK = {"skip": ["hours-to-sell", "portfolio", "deals", "hiring"]}


@pytest.fixture
def folder(first_plan, tmp_path):
    return shutil.copytree(first_plan, tmp_path / "plan")


def test_unchanged_input_moves_nothing(folder):
    before = tree(folder)
    result = consultplan.plan(content(), folder, today=MONDAYS[0], seed=7, **QUICK)
    assert result.figures["moved_hours"] == 0
    after = tree(folder)
    for name in ("teams/assignments.csv", *(n for n in before if n.endswith(".ics"))):
        assert after[name] == before[name]
    assert list(table(folder, "record")["made_on"].unique()) == MONDAYS[:1]
    assert after["record.csv"].count(b"\n") == before["record.csv"].count(b"\n")


def test_a_kill_leaves_last_weeks_folder_or_this_weeks(first_plan, tmp_path, monkeypatch):
    """tests/output/folder tries every step on every system. This is a real plan's one save."""
    result = consultplan.plan(content(), previous=first_plan, today=MONDAYS[1], **QUICK)
    monkeypatch.setattr("os.fsync", lambda _: None)
    saves = []
    with monkeypatch.context() as patch:
        publish = consultplan.output.folder.publish
        patch.setattr(
            "consultplan.weekly.monday.files.publish",
            lambda *arguments: saves.append(arguments[1:]) or publish(*arguments),
        )
        whole = shutil.copytree(first_plan, tmp_path / "whole")
        save_plan(result, whole, find_earlier(whole, Settings()), FileOptions())
    last, this, seen = tree(first_plan), tree(whole), set()
    assert len(saves) == 1 and "portfolio/summary.json" in last.keys() - this.keys()
    for step in count(0, 9):
        folder = shutil.copytree(first_plan, tmp_path / str(step) / "plan")
        with stopping(step, Killed) as stopped, suppress(Killed):
            publish(folder, *saves[0])
        find_earlier(folder, Settings())
        seen.add((tree(folder) == last, tree(folder) == this))
        if not stopped:
            break
    assert seen == {(True, False), (False, True)}


def test_a_run_that_stops_while_solving_changes_nothing(folder):
    def stop(_, done):
        if done == 1:
            raise Killed

    before = tree(folder)
    with pytest.raises(Killed):
        consultplan.plan(content(), folder, today=MONDAYS[1], on_progress=stop, **QUICK)
    assert tree(folder) == before


def test_a_what_if_goes_beside_the_agreed_plan_and_is_not_kept_to(folder):
    before = tree(folder)
    result = consultplan.plan(content(), folder, today=MONDAYS[0], win=["Port"], **QUICK)
    trial = folder / "what-if"
    assert result.detail.folder == trial
    assert before.items() <= tree(folder).items()
    assert "Port" in set(table(trial, "teams/assignments")["project"])
    assert not (trial / "calendars").exists() and not (trial / "record.csv").exists()
    briefing = words(trial / "briefing.html")
    assert "A what-if, not the agreed plan. It supposes that Port is won." in briefing
    assert "Send staff" not in briefing
    assert (
        consultplan.plan(content(), folder, today=MONDAYS[0], **QUICK).figures["moved_hours"] == 0
    )


def test_too_tight_a_limit_on_moves_is_explained_and_the_plan_stays(folder):
    before = tree(folder)
    person = table(folder, "teams/assignments")["person"][0]
    firm = content(leave=[{"person": person, "from": "2027-01-04", "to": "2027-02-26"}])
    changes = {"assign-staff.max_moved_hours": 0}
    result = consultplan.plan(firm, folder, today=MONDAYS[0], changes=changes, **QUICK)
    assert result.status == "infeasible"
    assert before.items() <= tree(folder).items()
    assert summary(folder / "infeasible")["status"] == "infeasible"


def test_a_damaged_record_costs_a_warning_and_is_kept_aside(folder):
    (folder / "record.csv").write_text("made_on,measure\nlast week,hours\n")
    result = consultplan.plan(content(), folder, today=MONDAYS[1], **QUICK)
    assert any("the record starts anew" in warning for warning in result.warnings)
    assert "last week" in (folder / "record.csv.1.bak").read_text()


def test_a_folder_to_keep_to_must_hold_a_plan(tmp_path):
    assert "holds no plan" in refusal(consultplan.plan, content(), previous=tmp_path)


def test_hours_past_a_budget_are_not_recorded_as_revenue(tmp_path):
    """40 hours at 150 would bill 6,000, of which the budget allows 5,000."""
    parts = tables()
    parts = {"projects": [parts["projects"][0] | {"revenue": 5000}], "demand": parts["demand"][:1]}
    consultplan.plan(content(**parts), tmp_path, today=MONDAYS[0], **QUICK)
    person = table(tmp_path, "teams/assignments")["person"][0]
    worked = [{"date": "2027-01-08", "person": person, "project": "Audit", "hours": 40}]
    consultplan.plan(content(**parts, timesheets=worked), tmp_path, today=MONDAYS[1], **QUICK)
    settled = table(tmp_path, "record").dropna(subset="actual").set_index("measure")
    assert settled["actual"].to_dict() == {"hours": 40, "revenue": 5000}
    assert settled["held"].all()


@pytest.mark.parametrize("change", ["edited", "by the month"])
def test_a_plan_that_cannot_be_kept_to_is_refused_with_the_way_out(folder, change):
    firm = content()
    if change == "edited":
        (folder / "teams" / "assignments.csv").write_text("person\n")
    else:
        firm["calendar"] = {"unit": "month", "start": "2027-01-01", "periods": 2}
    assert "--fresh plans anew" in refusal(consultplan.plan, firm, folder, **QUICK)
    assert consultplan.plan(firm, folder, fresh=True, **QUICK).figures["placements"]
