"""Revenue, pay and margin, on cases worked on paper."""

import pytest

from consultplan.errors import InputError
from tests.forecast.one_project import ANA, AUDIT, BEN, by_month, firm, forecast, row, work


def logged(hours):
    return [{"date": "2027-01-05", "person": "Ana", "project": "Audit", "hours": hours}]


def test_everybody_is_paid_for_the_whole_calendar():
    result = forecast(firm(leave=[{"person": "Ana", "from": "2027-03-01", "to": "2027-03-05"}]))
    assert by_month(result, "revenue") == [16000, 16000, 0]
    assert by_month(result, "pay") == [8000, 8000, 4000]
    assert by_month(result, "utilisation") == [1, 1, 0]
    assert result.summary["margin"] == 12000


def test_work_that_is_bought_in_is_on_time_and_still_billed():
    result = forecast(firm(), buy_in=True)
    assert row(result).finish_p50_date == "2027-01-29"
    assert (result.summary["outside_cost"], result.summary["revenue"]) == (12800, 32000)


def test_buying_in_needs_a_rate():
    with pytest.raises(InputError, match="external_rate"):
        forecast(firm(skills=[{"skill": "Tax", "bill_rate": 100}]), buy_in=True)


def test_a_budget_caps_revenue_and_counts_what_was_billed_before():
    result = forecast(firm(project={"revenue": 25000}, timesheets=logged(30)), today="2027-01-11")
    found = row(result)
    assert (found.hours_worked, found.hours_p50, found.earned_to_date) == (30, 320, 3000)
    assert (result.summary["revenue"], found.p_over_budget) == (22000, 1)


def test_a_fee_is_earned_in_step_with_progress():
    content = firm(200, {"billing": "fixed", "revenue": 30000}, timesheets=logged(40))
    result = forecast(content, today="2027-01-11")
    assert (row(result).earned_to_date, row(result).p_over_budget) == (6000, 0)
    assert by_month(result, "revenue") == [18000, 6000, 0]


def test_a_deal_is_won_whole_and_kept_apart():
    deal = {"billing": "fixed", "revenue": 10000, "win_probability": 0.3}
    summary = forecast(firm(80, deal), scenarios=100).summary
    figures = "revenue", "revenue_pipeline", "revenue_signed", "revenue_p50", "revenue_p90"
    assert [summary[name] for name in figures] == [3000, 3000, 0, 0, 10000]


def test_a_long_shot_still_gets_its_figures_as_if_won():
    result = forecast(firm(project={"win_probability": 0.0001}))
    assert (result.summary["revenue"], row(result).revenue) == (0, 32000)


def test_a_hire_is_paid_when_idle_and_a_contractor_is_not():
    hired = forecast(firm(), hire="Tax@2027-01-04")
    assert (hired.summary["pay"], row(hired).finish_p50_date) == (40000, "2027-01-29")
    contracted = forecast(
        firm(200, people=[ANA, BEN | {"contractor": "yes"}], project={"status": "open"})
    )
    assert contracted.tables["futures"]["pay"].max() == 20000 + 40 * 50


def test_joiners_and_leavers_are_paid_only_while_employed():
    people = [ANA | {"end": "2027-02-05"}, BEN | {"start": "2027-03-01"}]
    assert by_month(forecast(firm(80, people=people)), "pay") == [8000, 2000, 4000]


def test_each_period_late_is_charged_inside_the_calendar():
    costs = [forecast(firm(hours, {"late_cost": 500})).summary["late_cost"] for hours in (200, 800)]
    assert costs == [500, 3000]


def test_a_week_that_spans_two_months_follows_each_projects_days():
    calendar = {"unit": "week", "start": "2027-03-29", "periods": 1}
    projects = [
        AUDIT | {"start": "2027-03-29", "end": "2027-03-31"},
        AUDIT | {"project": "Other", "start": "2027-03-31", "end": "2027-04-01"},
    ]
    result = forecast(
        firm(calendar=calendar, projects=projects, demand=[work(10), work(4, "Other")])
    )
    assert (by_month(result, "revenue"), by_month(result, "pay")) == ([1200, 200], [1200, 800])


def test_rates_change_on_their_dates():
    people = [
        ANA | {"bill_rate": 100, "end": "2027-01-31"},
        ANA | {"bill_rate": 120, "cost_rate": 60, "start": "2027-02-01"},
    ]
    result = forecast(firm(people=people, skills=[{"skill": "Tax"}]))
    assert by_month(result, "revenue") == [16000, 19200, 0]
    assert by_month(result, "pay") == [8000, 9600, 4800]


def test_past_estimates_set_the_range_of_hours():
    past = [
        {"project": f"Old {n % 20}", "estimate": 100, "actual": 140 + n % 21} for n in range(120)
    ]
    found = row(forecast(firm(100, estimates=past), scenarios=200))
    assert 120 < found.hours_p10 < found.hours_p50 == pytest.approx(150, abs=8)


def test_missing_rates_are_warned_of():
    result = forecast(firm(people=[ANA, {"person": "Ben", "fte": 1}], skills=[{"skill": "Tax"}]))
    warnings = " ".join(result.warnings)
    assert "revenue is too low on: Audit" in warnings and "the pay of Ben" in warnings


def test_a_firm_with_no_work_ahead_still_has_its_pay():
    result = forecast(firm(), today="2027-06-07")
    assert (result.summary["revenue"], result.summary["margin"]) == (0, -20000)
