"""The cron line of docs/cron.md, as it stands there, on its first run and for four weeks after."""

import re
import shlex
import shutil
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from tests.conftest import ROOT
from tests.weekly.monday.command import Ran, run
from tests.weekly.monday.office import BILL_RATES, MONDAYS, SKILLS, Office, summary, table, words


@dataclass(frozen=True)
class Week:
    ran: Ran
    plan: Path
    worked: list[dict]

    @property
    def briefing(self):
        return words(self.plan / "briefing.html")

    def hours(self, **wanted):
        """By the week's first day."""
        rows = table(self.plan, "teams/assignments")
        for column, value in wanted.items():
            rows = rows[rows[column] == value]
        return rows.groupby("period_start")["hours"].sum().to_dict()

    def team(self, project, skill):
        rows = table(self.plan, "teams/assignments").query(
            "project == @project and skill == @skill"
        )
        return set(rows["person"])


def run_cron(folder, day):
    line = re.search(r"(?m)^0 6 \* \* 1 .*consultplan (.*) > /dev/null$", CRON_PAGE)[1]

    class Clock(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.fromisoformat(f"{day}T06:00")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("consultplan.firm.time.today.datetime", Clock)
        return run(folder, *shlex.split(line))


CRON_PAGE = (ROOT / "docs" / "cron.md").read_text("utf-8")


@pytest.fixture(scope="module")
def weeks(tmp_path_factory):
    office, weeks = Office(tmp_path_factory.mktemp("office")), []

    def live(day, lost_hours=0):
        """Plan, keep a copy, and hand in timesheets of what was planned for that week."""
        office.save()
        ran = run_cron(office.folder, day)
        assert (office.folder / "plan" / "briefing.html").exists(), ran.err
        copy = shutil.copytree(
            office.folder / "plan", office.folder.parent / f"{office.folder.name}-{day}"
        )
        friday = date.fromisoformat(MONDAYS[len(weeks)]) + timedelta(days=4)
        rows = table(copy, "teams/assignments").query("period == 1")
        worked = [
            {"date": friday, "person": row.person, "project": row.project, "hours": row.hours}
            for row in rows.itertuples()
        ]
        worked[0]["hours"] -= lost_hours
        office.tables.setdefault("timesheets", []).extend(worked)
        weeks.append(Week(ran, copy, worked))

    live("2027-01-04")
    (builder,) = weeks[0].team("Bank", "Build")
    office.add("leave", person=builder, **{"from": "2027-01-11", "to": "2027-01-13"})
    live("2027-01-12")
    office.row("projects", "Audit")["status"] = "done"
    office.row("projects", "Mill").update(start="2027-02-08", end="2027-03-05")
    live("2027-01-18", lost_hours=8)
    office.row("projects", "Port")["win_probability"] = 1
    live("2027-01-25")
    office.row("people", builder)["end"] = "2027-01-29"
    live("2027-02-01")
    return weeks


@pytest.fixture(scope="module")
def builder(weeks):
    """Falls ill in week 2, and leaves after week 4."""
    return weeks[0].team("Bank", "Build").pop()


def test_the_line_is_silent_unless_work_has_nobody(weeks):
    for week in weeks:
        short = summary(week.plan)["shortfall_hours"] > 0
        assert week.ran.code == (5 if short else 0)
        assert re.fullmatch(r"--fail-if .* holds: .*\n" if short else "", week.ran.err)
    assert weeks[0].ran.code == weeks[4].ran.code == 0


def test_each_run_plans_from_its_own_monday_and_a_tuesday_is_no_different(weeks):
    assert [summary(week.plan)["calendar"]["start"] for week in weeks] == MONDAYS
    assert "Briefing for the week of 11 Jan 2027" in weeks[1].briefing


def test_the_first_run_claims_no_past(weeks):
    assert "This is the first plan" in weeks[0].briefing
    assert "Hours moved" not in weeks[0].briefing
    assert "None can be checked yet" in weeks[0].briefing


def test_sick_days_are_not_booked_and_cost_nobody_their_place(weeks, builder):
    hours = weeks[1].hours(person=builder, project="Bank")
    assert hours["2027-01-11"] <= 16
    assert hours["2027-01-18"] == 40
    assert weeks[1].team("Bank", "Design") == weeks[0].team("Bank", "Design")


def test_a_slipped_project_moves_with_its_team_and_is_told(weeks):
    assert min(weeks[2].hours(project="Mill")) == "2027-02-08"
    assert weeks[2].team("Mill", "Design") == weeks[1].team("Mill", "Design")
    assert "Mill starts 2 weeks later, in the week of 8 Feb." in weeks[2].briefing
    assert "Finished: Audit." in weeks[2].briefing


def test_a_won_deal_is_staffed_without_moving_anybody(weeks):
    assert not weeks[2].hours(project="Port")
    assert list(weeks[3].hours(project="Port").values()) == [32] * 4
    assert summary(weeks[3].plan)["moved_hours"] == 0
    assert list(table(weeks[3].plan, "deals")["project"]) == ["Zoo"]
    assert "Won: Port." in weeks[3].briefing


def test_a_leaver_loses_their_calendar_and_their_work_goes_on(weeks, builder):
    assert (weeks[3].plan / "calendars" / f"{builder}.ics").exists()
    assert not list(weeks[4].plan.rglob(f"{builder}*"))
    assert not weeks[4].hours(person=builder)
    assert weeks[4].hours(project="Bank", skill="Build")["2027-02-01"] == 40
    assert f"Gone from the staff: {builder}." in weeks[4].briefing


def test_the_record_sets_each_forecast_beside_the_timesheets(weeks):
    record = table(weeks[4].plan, "record")
    assert list(record["made_on"].unique()) == MONDAYS
    entries = [entry for week in weeks[:4] for entry in week.worked]
    totals = record[record["measure"] != "finish"]
    for row in totals.itertuples():
        if row.until > "2027-01-31":
            assert row.actual != row.actual and row.held != row.held
            continue
        inside = [e for e in entries if row.made_on <= str(e["date"]) <= row.until]
        rate = {
            name: BILL_RATES[s] if row.measure == "revenue" else 1 for name, s in SKILLS.items()
        }
        assert row.actual == pytest.approx(sum(e["hours"] * rate[e["person"]] for e in inside))
        assert row.held == (row.low <= row.actual <= row.high)
    assert set(totals["held"].dropna()) == {True, False}
    audit = record[record["project"] == "Audit"]
    assert list(audit["actual_date"]) == ["2027-01-15"] * 2 and audit["held"].all()


def test_a_forecast_is_never_rewritten(weeks):
    forecast = ["made_on", "measure", "project", "low", "middle", "high", "low_date", "high_date"]
    first = table(weeks[0].plan, "record")[forecast]
    assert table(weeks[4].plan, "record")[forecast].head(len(first)).equals(first)


def test_the_briefing_says_how_often_they_held(weeks):
    held = table(weeks[4].plan, "record")["held"].dropna()
    assert f"{held.sum()} of {len(held)} ranges held" in weeks[4].briefing
    figures = summary(weeks[4].plan)
    assert (figures["forecasts_held"], figures["forecasts_checked"]) == (held.sum(), len(held))
