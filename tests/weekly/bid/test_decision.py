"""What a deal is worth, what is decided, and what is refused."""

import io

import openpyxl
import pytest

import consultplan
from consultplan.output.report import report_html
from consultplan.output.workbook import workbook_bytes
from consultplan.solver import Run
from consultplan.weekly.bid.outlook import deal_outlook
from tests.weekly.bid.firms import ALPHA, DEAL, FULL_TIME, TWO_WEEKS, bid, column, firm

SOON = {"latest_start": "2027-01-11"}
RIVAL = DEAL | {"project": "Rival", "earliest_start": "2027-01-25"}
WITH_RIVAL = [FULL_TIME, *TWO_WEEKS, *(row | {"project": "Rival"} for row in TWO_WEEKS)]


@pytest.mark.parametrize(
    ("deal", "decision", "start", "gain", "lowest"),
    [
        (SOON, "bid with outside help", "2027-01-04", 2600, 6400),
        (SOON | {"revenue": 3000}, "bid for a later start", "2027-01-25", 3000, 0),
        ({"billing": "time", "revenue": 7000}, "bid", "2027-01-25", 7000, 0),
        ({"billing": None, "revenue": None}, "bid", "2027-01-25", 8000, 0),
        # Waiting for Ana makes it a week late, which costs less than 40 hours of help.
        ({"due": "2027-01-29", "late_cost": 1000}, "bid", "2027-01-25", 8000, 1000),
        ({"due": "2027-01-29"}, "bid with outside help", "2027-01-18", 5800, 3200),
    ],
)
def test_the_decision_and_its_worth(deal, decision, start, gain, lowest):
    summary = bid(firm(deal)).summary
    assert (summary["decision"], summary["best_start"]) == (decision, start)
    assert (summary["margin_gained"], summary["lowest_fee"]) == pytest.approx((gain, lowest))


def test_a_deal_that_never_pays_is_declined():
    result = bid(firm(projects=[ALPHA | {"end": "2027-06-25"}, DEAL | {"revenue": 5000}]))
    assert result.headline.startswith("Do not bid for Deal")
    assert (result.summary["margin_gained"], result.summary["lowest_fee"]) == (-1400, 6400)


def test_a_contractor_is_paid_for_it_and_an_employee_anyway():
    assert bid(firm()).summary["full_cost"] == 80 * 50
    people = [{"person": "Ana", "fte": 1, "cost_rate": 50, "contractor": "yes"}]
    assert bid(firm(people=people)).summary["margin_gained"] == pytest.approx(9000 - 80 * 50)


def test_another_deal_counts_at_its_chance_and_in_full_once_won():
    content = firm({"latest_start": "2027-02-22"}, demand=WITH_RIVAL)
    content["projects"].append(RIVAL)
    result = bid(content)
    assert column(result, "margin_gained")[3:6] == pytest.approx([5800, 7400, 9000])
    assert (result.summary["earliest_start"], result.summary["best_start"]) == (
        "2027-01-25",
        "2027-02-08",
    )
    assert result.tables["starts"].loc[3, ["margin_gained_p10", "margin_gained_p90"]].tolist() == [
        2600,
        9000,
    ]
    assert bid(content, win=["Rival"]).summary["earliest_start"] == "2027-02-08"


def test_the_gain_is_what_two_forecasts_differ_by():
    demand = [FULL_TIME, *(row | {"low": 20, "hours": 30, "high": 70} for row in TWO_WEEKS)]
    content, played = firm(demand=demand), {"scenarios": 50, "buy_in": True}
    later = {"projects.Deal.earliest_start": "2027-01-18"}
    won = consultplan.solve("forecast", content, win=["Deal"], changes=later, **played)
    lost = consultplan.solve("forecast", content, lose=["Deal"], **played)
    gain = column(bid(content, scenarios=50), "margin_gained")[2]
    assert gain == pytest.approx(won.summary["margin"] - lost.summary["margin"], abs=1)


def test_the_outlook_agrees_with_bid_under_a_schedule_too():
    content = firm(demand=WITH_RIVAL)
    content["projects"] = [ALPHA, DEAL | SOON, RIVAL, DEAL | {"project": "Vague"}]
    schedule = consultplan.solve("staff-projects", content, effort=0.01, jobs=1)
    forecast = consultplan.solve("forecast", content, from_=schedule, scenarios=5).detail
    rows = deal_outlook(forecast, Run()).set_index("project")
    for name in ("Deal", "Rival"):
        summary = bid(content, name, scenarios=100, from_=schedule).summary
        assert rows.loc[name, "earliest_start"] == summary["earliest_start"] == "2027-01-25"
        assert rows.loc[name, "margin_gained"] == pytest.approx(summary["margin_at_earliest_start"])
    assert rows["in_window"].tolist() == [False, True, False]
    assert "no hours" in rows.loc["Vague", "reason"]


def test_aliases_today_and_what_ifs_count():
    content = firm({"aliases": "D-7"})
    assert column(bid(content, "d-7", today="2027-01-19"), "hours_short")[:2] == [40, 0]
    assert bid(content, hire=["S@2027-01-11"]).summary["earliest_start"] == "2027-01-11"


def test_a_calendar_without_dates_counts_periods():
    content = firm(
        calendar={"periods": 4},
        people=[{"person": "Ana", "hours": 40}],
        projects=[{"project": "Alpha"}, {"project": "Deal", "win_probability": 0.5}],
        demand=[FULL_TIME | {"hours": 40, "step": 1}, *TWO_WEEKS],
        skills=[{"skill": "S"}],
        format=1,
    )
    result = bid(content)
    assert (result.summary["earliest_start"], result.summary["margin_gained"]) == ("2", None)
    assert "in period 2" in result.headline
    assert "margin is unknown" in result.warnings[0]


@pytest.mark.parametrize(
    ("content", "asked", "message"),
    [
        (firm(), {"deal": "Dael"}, "did you mean"),
        (firm(), {"deal": "Alpha"}, "is signed already"),
        (firm(), {"deal": None}, "the open ones are Deal"),
        (firm(), {"win": ["Deal"]}, "named by --win too"),
        (firm(), {"lose": ["Deal"]}, "taken out by --lose"),
        (firm({"status": "lost"}), {}, "is lost"),
        (firm(demand=[FULL_TIME]), {}, "has no hours"),
    ],
)
def test_only_an_open_deal_with_hours_is_weighed(content, asked, message):
    with pytest.raises(consultplan.InputError, match=f"(?i){message}"):
        bid(content, **asked)


def test_no_report_or_workbook_betrays_a_pay_rise(monkeypatch):
    monkeypatch.setattr("consultplan.output.report.charts", lambda exhibit: [repr(exhibit)])
    shown = []
    for rate in (50, 51):
        people = [{"person": "Ana", "fte": 1, "cost_rate": rate, "contractor": "yes"}]
        result = bid(firm(people=people))
        book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(result, False)))
        shown.append((report_html(result, False), [list(sheet.values) for sheet in book]))
        assert f"{9000 - 80 * rate:,}" in result.headline
    assert shown[0] == shown[1]


def why(result):
    return " ".join(result.exhibits[0].lines)


def test_a_cost_that_only_other_deals_bring_is_explained():
    content = firm({"latest_start": "2027-01-25"}, demand=WITH_RIVAL)
    content["projects"].append(RIVAL)
    # Rival is won half the time, and then 80 hours are bought at 80.
    assert "above 3,200" in (words := why(bid(content)))
    assert "All of that comes only when" in words
    assert "Later starts" not in words
    content["projects"][1].pop("latest_start")
    assert "Later starts show a larger gain" in why(bid(content))
    assert "comes only when" not in (words := why(bid(firm(SOON))))
    assert "It would then gain 9,000" in words


def test_a_window_or_a_week_that_has_passed_is_named():
    result = bid(firm(SOON), today="2027-02-03")
    assert "`latest_start` of Deal has passed" in result.warnings[0]
    assert any("has begun" in note for note in result.notes)
    result = bid(firm(), today="2027-02-01")
    assert not result.warnings
    assert not any("has begun" in note for note in result.notes)
