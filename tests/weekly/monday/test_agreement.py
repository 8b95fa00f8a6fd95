"""No two parts of one plan disagree on a start, a team, or which deals count."""

import icalendar
import openpyxl
import pytest

import consultplan
from tests.weekly.monday.office import MONDAYS, content, summary, table, tables, tree, words


@pytest.fixture(scope="module", params=[{}, {"win": ["Market entry"], "lose": ["Merger support"]}])
def plan(request, configs, tmp_path_factory):
    """The example that feeds all six models, and lets its starts move."""
    folder = tmp_path_factory.mktemp("agreed")
    few = {"forecast.scenarios": 100}
    flags = {**request.param, "adopt": True} if request.param else {}
    consultplan.plan(configs / "small-firm.yaml", folder, changes=few, effort=0.1, **flags)
    assert len(summary(folder)["parts"]) == 6
    return folder


def test_every_part_has_the_same_starts(plan, configs):
    starts = table(plan, "starts/schedule").groupby("project")["period"].min()
    earliest = {"Pricing review": 1, "Data platform": 1, "Cost programme": 2, "Dashboards": 5}
    assert any(starts[name] > period for name, period in earliest.items()), "nothing was moved"
    staffed = table(plan, "teams/assignments").groupby("project")["period"].min()
    chosen = table(plan, "portfolio/portfolio").set_index("project")["start"]
    for found in (staffed, chosen):
        assert found.to_dict() == starts[found.index].to_dict()
    ends = table(plan, "teams/assignments").groupby("project")["period"].max()
    assert (
        table(plan, "forecast/projects").set_index("project")["finish_p50"][ends.index] >= ends
    ).all()
    tasks = table(plan, "dispatch/timetable").groupby("project")["start"].min()
    assert (tasks >= (starts[tasks.index] - 1) * 5).all()


def test_every_part_counts_the_same_deals(plan):
    forecast = table(plan, "forecast/projects")
    signed, deals = (set(forecast.query(f"status == '{s}'")["project"]) for s in ("signed", "open"))
    is_won = bool(summary(plan)["settings"].get("win"))
    assert deals == (set() if is_won else {"Market entry", "Merger support"})
    assert ("Market entry" in signed) == is_won
    assert set(table(plan, "teams/assignments")["project"]) == signed
    assert set(table(plan, "dispatch/eta")["project"]) == signed - {"Market entry"}  # no tasks
    assert set(table(plan, "starts/schedule")["project"]) == signed | deals
    assert signed <= set(table(plan, "portfolio/portfolio")["project"]) <= signed | deals
    assert (set(table(plan, "deals")["project"]) if deals else set()) == deals
    settings = [summary(plan / part)["settings"] for part in summary(plan)["parts"]]
    assert len({(str(each.get("win")), str(each.get("lose"))) for each in settings}) == 1


def test_staff_and_todays_tasks_get_the_same_teams(plan):
    pairs = set(table(plan, "teams/assignments")[["person", "project"]].itertuples(index=False))
    in_calendars = {
        (path.stem, str(event["summary"]).partition(" (")[0])
        for path in (plan / "calendars").iterdir()
        for event in icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")
    }
    assert in_calendars == pairs
    rows = [
        set(row) for sheet in openpyxl.load_workbook(plan / "schedule.xlsx") for row in sheet.values
    ]
    assert all(any(set(pair) <= row for row in rows) for pair in pairs)
    assert (
        set(table(plan, "dispatch/timetable")[["person", "project"]].itertuples(index=False))
        <= pairs
    )


def test_the_summary_and_briefing_repeat_their_parts(plan):
    whole, teams, forecast = (summary(plan / part) for part in ("", "teams", "forecast"))
    for key in ("shortfall_hours", "placements"):
        assert whole[key] == teams[key]
    for key in ("revenue", "margin", "projects_at_risk"):
        assert whole[key] == forecast[key]
    briefing = words(plan / "briefing.html")
    assert f"Revenue {round(whole['revenue'], -3):,.0f}" in briefing
    assert all(finding in briefing for finding in table(plan, "decisions")["finding"])


@pytest.mark.parametrize(
    ("part", "command", "settings"),
    [
        ("teams", "assign-staff", {"effort": 0.3, "allow_shortfall": True}),
        ("forecast", "forecast", {"from_": "teams"}),
        ("hours-to-sell", "schedule-improvements", {}),
    ],
)
def test_a_folder_inside_is_what_its_command_writes(first_plan, tmp_path, part, command, settings):
    settings = {k: first_plan / v if k == "from_" else v for k, v in settings.items()}
    consultplan.save(consultplan.solve(command, content(), today=MONDAYS[0], **settings), tmp_path)
    alone, inside = tree(tmp_path), tree(first_plan / part)
    assert alone.keys() == inside.keys()
    assert summary(tmp_path)["files"] == summary(first_plan / part)["files"]
    assert summary(tmp_path).keys() == summary(first_plan / part).keys()


def test_tasks_that_a_team_cannot_finish_go_to_others_with_a_warning():
    """Ana is all of Audit's team, and leaves long before its last task could begin."""
    parts = tables()
    parts["people"][0]["end"] = "2027-01-15"
    firm = content(
        people=parts["people"],
        rules=[{"person": "Ana", "project": "Audit", "rule": "must"}],
        tasks=[
            {"project": "Audit", "order": 1, "skill": "Build", "periods": 4},
            {"project": "Audit", "order": 2, "skill": "Design", "periods": 4},
        ],
    )
    result = consultplan.plan(firm, skip=["hours-to-sell", "portfolio", "deals", "hiring"])
    timetable = result.detail.parts["dispatch"].tables["timetable"]
    assert list(timetable.query("skill == 'Design'")["person"]) == ["Ben"]
    assert any("the teams alone cannot finish" in warning for warning in result.warnings)


@pytest.mark.parametrize("mandatory", ["yes", "no"])
def test_the_portfolio_keeps_work_that_the_teams_take_as_signed(mandatory):
    """It is more than the firm can do, and loses money."""
    money = {"revenue": 100, "cost": 500}
    firm = {
        "calendar": {"unit": "week", "start": MONDAYS[0], "periods": 2},
        "people": [{"person": "A", "hours": 40}],
        "projects": [
            {"project": "Sure", "win_probability": 1, "mandatory": mandatory, **money},
            {"project": "Deal", "win_probability": 0.5, **money},
        ],
        "demand": [{"project": name, "hours": 50} for name in ("Sure", "Deal")],
    }
    result = consultplan.plan(firm, skip=["hours-to-sell", "deals", "hiring"])
    assert result.detail.parts["portfolio"].main_table["project"].tolist() == ["Sure"]
