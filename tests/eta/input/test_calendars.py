import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.errors import InputError
from consultplan.eta.input.clock import WorkClock
from tests.eta.helpers import MARCH, eta, people, random_firm, rows, solve, today

FIVE_DAYS = rows("project periods", ("P", 5))


@pytest.mark.parametrize(
    ("person", "leave", "works_today", "finish"),
    [
        ({}, [], True, "2027-03-05"),
        ({}, [("R", "2027-03-01", "2027-03-02", "")], False, "2027-03-09"),
        ({}, [("everyone", "2027-03-03", "2027-03-03", "")], True, "2027-03-08"),
        ({"office": "Leeds"}, [("Leeds", "2027-03-05", "2027-03-09", "")], True, "2027-03-10"),
        ({}, [("R", "2027-03-01", "2027-03-04", 4)], True, "2027-03-09"),  # four half days
        ({}, [("R", "2027-03-08", "2027-03-19", "")], True, "2027-03-05"),
        ({"start": "2027-03-08"}, [], False, "2027-03-12"),
        ({"work_days": "Tue-Fri"}, [], False, "2027-03-09"),
        ({"work_days": "Tue-Sat"}, [], False, "2027-03-06"),
        ({"end": "2027-03-05"}, [], True, "2027-03-05"),
    ],
)
def test_absences_count(person, leave, works_today, finish):
    result = solve(
        calendar=MARCH,
        people=[{"person": "R", **person}],
        leave=rows("person from to hours", *leave),
        tasks=FIVE_DAYS,
    )
    assert (bool(today(result)), eta(result, "finish_p85_date")["P"]) == (works_today, finish)
    assert eta(result, "p85")["P"] == 5


@pytest.mark.parametrize("end", ["2027-02-26", "2027-03-02"])
def test_a_leaver_who_cannot_finish_hands_over(end):
    result = solve(
        calendar=MARCH,
        people=rows("person end", ("Leaver", end), ("R", "")),
        tasks=rows("project periods owner", ("P", 5, "Leaver")),
    )
    assert today(result) == {"R": "P"}


def test_a_leaver_with_too_many_projects_does_what_fits():
    result = solve(
        people=rows("person end", ("Leaver", 4), ("R", "")),
        tasks=rows("project periods owner", ("A", 3, "Leaver"), ("B", 3, "Leaver")),
    )
    assert eta(result, "finish_p85") == {"A": 3, "B": 3}


@pytest.mark.parametrize("seed", range(15))
def test_plans_with_leavers_end_in_time(seed):
    firm = random_firm(seed, 5, 3)
    firm["people"] += people("Stays")
    firm["abilities"] += rows("person skill", ("Stays", "A"), ("Stays", "B"))
    firm["people"][0]["end"], firm["people"][1]["end"] = 3, 7
    ends = solve({"effort": 0.05, "scenarios": 1}, **firm).tables["timetable"]
    last = ends.groupby("person")["end"].max()
    assert last.get("R0", 0) <= 3 + 1e-9 and last.get("R1", 0) <= 7 + 1e-9


def test_a_project_waits_for_its_owner():
    result = solve(
        {"without": "R@1..2"},
        people=people("R", "S"),
        tasks=rows("project periods owner", ("P", 5, "R")),
    )
    assert (today(result), eta(result, "finish_p85")) == ({}, {"P": 7})
    assert "owner who is away: P (R)" in result.notes[-1]


@pytest.mark.parametrize(
    ("end", "complaint"), [("2027-02-01", "not be at work again"), ("2027-03-03", "before leaving")]
)
def test_work_that_only_a_leaver_can_do_is_named(end, complaint):
    with pytest.raises(InputError, match=f"nobody can do task 1 of 'P'.*{complaint}"):
        solve(
            calendar=MARCH,
            people=rows("person end", ("R", end)),
            tasks=rows("project skill periods", ("P", "S", 5)),
        )


@pytest.mark.parametrize("start", [{"start": "2027-03-01"}, {}])
def test_a_firm_that_staffs_by_the_week_dispatches_by_the_day(start):
    # Away in week 1, so the work takes days 6 to 10; it is due as week 3 ends, on day 15.
    result = solve(
        {"unit": "day"},
        calendar={"unit": "week", "periods": 2, **start},
        people=rows("person hours", ("R", 40)),
        leave=rows("person from", ("R", 1)),
        projects=rows("project due", ("P", 3)),
        tasks=FIVE_DAYS,
    )
    assert (eta(result, "finish_p85")["P"], eta(result, "due")["P"]) == (10, 15)


def test_by_the_week_a_four_day_week_is_slower():
    result = solve(
        calendar={**MARCH, "unit": "week"},
        people=rows("person work_days", ("R", "Mon-Thu")),
        tasks=rows("project periods", ("P", 4)),
    )
    assert eta(result, "finish_p85_date")["P"] == "2027-04-02"  # 4 / 0.8 weeks, on the Friday


@pytest.mark.parametrize("day", ["2027-03-06", "2027-03-08", 6])
def test_today_may_be_later_than_the_calendars_start(day):
    result = solve(
        {"today": day},
        calendar=MARCH,
        people=people("R"),
        leave=rows("person from to", ("R", "2027-03-01", "2027-03-08")),
        projects=rows("project due", ("P", 8)),
        tasks=FIVE_DAYS,
    )
    assert result.summary["today"] == "2027-03-08"
    assert (eta(result, "finish_p85_date")["P"], eta(result, "due")["P"]) == ("2027-03-15", 3)


@given(st.lists(st.sampled_from([0, 0.5, 1])), st.integers(0, 40), st.integers(1, 40))
def test_a_clock_agrees_with_counting_quarter_periods(presence, start, work):
    time, left = start, work * 2
    while left > 0:
        left -= 2 * (presence[time // 4] if time // 4 < len(presence) else 1)
        time += 1
    clock = WorkClock(presence)
    exact = clock.finish(start / 4, work / 4)
    assert time - 1 < exact * 4 <= time
    assert clock.finish_all(np.array([start / 4]), np.array([work / 4])) == pytest.approx(exact)
