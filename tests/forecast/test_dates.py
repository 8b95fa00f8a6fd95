"""Finish dates, on cases worked on paper."""

import pandas as pd
import pytest

from tests.forecast.one_project import ANA, AUDIT, BEN, firm, forecast, row, work

THREE_DAYS_OFF = [{"person": "Ana", "from": "2027-01-27", "to": "2027-01-29"}]


@pytest.mark.parametrize(
    ("hours", "day"),
    [(160, "2027-01-29"), (164, "2027-02-01"), (180, "2027-02-03"), (320, "2027-02-26")],
)
def test_work_that_is_not_done_carries_over(hours, day):
    result = forecast(firm(hours))
    assert (row(result).finish_p50_date, row(result).p_late) == (day, hours > 160)
    assert result.summary["hours_short"] == hours - 160
    assert result.summary["at_risk"] == ["Audit"] * (hours > 160)


def test_past_the_calendar_leave_and_holidays_still_count():
    # 480 hours are 60 days. Ana has a week off, and Good Friday and Easter Monday are closed.
    leave = [{"person": "Ana", "from": "2027-03-15", "to": "2027-03-19"}]
    result = forecast(firm(480, leave=leave, holidays="GB-ENG"))
    assert row(result).finish_p50_date == "2027-04-06"
    assert (result.summary["revenue"], result.summary["hours_waiting"]) == (40000, 80)


def test_a_rate_rests_over_a_short_absence_and_is_not_billed():
    result = forecast(firm("1 FTE", leave=THREE_DAYS_OFF))
    assert (row(result).p_late, row(result).hours_p50) == (0, 136)
    assert result.summary["revenue"] == 13600


def test_a_rate_carries_over_a_long_absence():
    leave = [{"person": "Ana", "from": "2027-01-11", "to": "2027-01-22"}]
    assert row(forecast(firm("1 FTE", leave=leave))).finish_p50_date == "2027-02-12"


def test_a_deal_that_nobody_holds_rests_over_absences_and_holidays_too():
    deal = {"project": "Audit", "win_probability": 0.5, "earliest_start": 1, "due": 4}
    leave = [{"person": "All", "from": "2027-01-08"}, *THREE_DAYS_OFF]
    demand = [work("1 FTE", step=step) for step in (1, 2, 3, 4)]
    found = row(forecast(firm(projects=[deal], demand=demand, leave=leave)))
    assert (found.p_late, found.hours_p50) == (0, 128)


def test_a_flexible_total_is_worked_ahead_of_an_absence():
    result = forecast(firm(136, leave=THREE_DAYS_OFF), buy_in=True)
    assert (row(result).p_late, result.summary["outside_cost"]) == (0, 0)


def test_rounding_makes_nobody_late():
    late = [row(forecast(firm(hours))).p_late for hours in ("40.3 h/week", 160.4, 161)]
    assert late == [0, 0, 1]


def test_a_project_that_ends_midweek_is_on_time_beside_other_work():
    projects = [AUDIT | {"end": "2027-01-27"}, AUDIT | {"project": "Other"}]
    demand = [work("0.5 FTE"), work(88, "Other")]
    found = row(forecast(firm(projects=projects, demand=demand)))
    assert (found.finish_p50_date, found.p_late) == ("2027-01-27", 0)


def test_idle_colleagues_help_unless_they_are_barred():
    content = firm(project={"win_probability": 0.5}, people=[ANA, BEN])
    barred = content | {"rules": [{"person": "Ben", "project": "Audit", "rule": "never"}]}
    assert [row(forecast(c)).finish_p50_date for c in (content, barred)] == [
        "2027-01-29",
        "2027-02-26",
    ]


def test_signed_work_goes_before_a_deal():
    projects = [AUDIT | {"project": "Deal", "win_probability": 0.9}, AUDIT]
    result = forecast(firm(projects=projects, demand=[work(160), work(80, "Deal")]))
    assert (row(result).p_late, row(result, "Deal").finish_p50_date) == (0, "2027-02-12")


def test_a_successor_waits_for_the_real_finish():
    following = {"project": "Report", "start": "2027-02-01", "end": "2027-02-05"}
    content = firm(
        people=[ANA | {"skills": "Tax"}, BEN | {"skills": "Law"}],
        skills=[{"skill": name, "bill_rate": 100} for name in ("Tax", "Law")],
        projects=[AUDIT, following],
        demand=[work(320), work(40, "Report", skill="Law")],
        links=[{"project": "Report", "rule": "requires", "others": "Audit"}],
    )
    result = forecast(content)
    assert row(result, "Report").finish_p50_date == "2027-03-05"
    assert result.summary["signed_delay_days"] == 20 + 20


def test_a_handover_within_a_week_costs_no_week():
    following = {"project": "Report", "start": "2027-01-28", "end": "2027-02-05"}
    content = firm(
        projects=[AUDIT | {"end": "2027-01-27"}, following],
        demand=[work("1 FTE"), work("1 FTE", "Report")],
        links=[{"project": "Report", "rule": "requires", "others": "Audit"}],
    )
    assert row(forecast(content), "Report").p_late == 0


def test_only_a_project_that_has_not_begun_slips():
    ends = [
        row(forecast(firm(40, {"slip": 2, "start": start}))).finish_p50_date
        for start in ("2027-01-04", "2026-12-28")
    ]
    assert ends == ["2027-02-12", "2027-01-29"]


def test_work_that_nobody_can_do_has_no_finish_date_and_a_warning():
    result = forecast(firm(people=[ANA | {"end": "2027-01-15"}]))
    found = row(result)
    assert pd.isna(found.finish_p50_date) and (found.p_late, found.p_unfinished) == (1, 1)
    assert (found.hours_p50, result.summary["revenue"]) == (320, 8000)
    assert any("nobody is there who may do Tax" in warning for warning in result.warnings)


def test_a_booking_without_demand_keeps_its_person_from_other_work():
    content = firm(
        projects=[AUDIT, {"project": "Course"}],
        demand=[work(160)],
        bookings=[{"person": "Ana", "project": "Course", "period": 2, "hours": 16}],
    )
    assert row(forecast(content)).finish_p50_date == "2027-02-02"


@pytest.mark.parametrize(("unit", "periods"), [("month", 2), ("workday", 45), ("day", 60)])
def test_other_units_give_the_same_day(unit, periods):
    calendar = {"unit": unit, "start": "2027-01-01", "periods": periods}
    leave = [{"person": "All", "from": "2027-01-01"}]
    result = forecast(firm(200, calendar=calendar, leave=leave))
    assert row(result).finish_p50_date == "2027-02-05"
    assert result.tables["months"]["revenue"].round().tolist()[:2] == [16000, 4000]


def test_a_calendar_without_dates_gives_periods():
    content = firm(
        calendar={"periods": 3},
        people=[{"person": "Ana", "hours": 40}],
        projects=None,
        demand=[work(100, step=1)],
    )
    result = forecast(content)
    assert (row(result).finish_p50, result.summary["margin"]) == (3, None)
    assert result.tables["months"]["revenue"].tolist() == [4000, 4000, 2000]
