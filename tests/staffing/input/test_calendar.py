"""Bookings, and projects that reach past either end of the calendar."""

import pytest

import consultplan
from tests.staffing.helpers import one_person, periods_of, rows, solve

WINDOW = "project earliest_start latest_start"


def test_a_booking_is_kept_counted_and_pins_its_step():
    # Left alone P would go to period 2. Booked in period 1, it shares 10 hours with Busy: 6 short.
    firm = one_person(
        [("Busy", 1, 10), ("P", 1, 6)],
        periods=2,
        projects=rows(WINDOW, ("Busy", 1, 1), ("P", 1, 2)),
    )
    assert periods_of(solve(firm), "P") == [2]
    result = solve(firm | {"bookings": rows("person project period hours", ("A", "P", 1, 6))})
    assert periods_of(result, "P") == [1]
    assert result.tables["staffing"]["hours"].tolist() == pytest.approx([4, 6])
    assert result.summary["expected_cost"] == pytest.approx(600)


def test_a_booking_counts_towards_an_uncertain_package():
    # 4 booked and 6 more make 10 against uniform(0, 20), which leaves 2.5.
    bookings = rows("person project period hours", ("A", "P", 1, 4))
    result = solve(one_person([("P", 1, "uniform(0, 20)")], bookings=bookings))
    assert result.summary["expected_cost"] == pytest.approx(250)
    assert result.tables["staffing"]["hours"].tolist() == pytest.approx([10])


def test_a_booking_that_meets_no_demand_still_takes_its_hours():
    bookings = rows("person project period hours", ("A", "Admin", 1, 7))
    result = solve(
        one_person([("P", 1, 5)], projects=rows("project", ("P",), ("Admin",)), bookings=bookings)
    )
    assert result.summary["expected_cost"] == pytest.approx(200)
    assert result.summary["utilisation"] == pytest.approx(1)


def test_a_pinned_step_holds_its_neighbours_in_order():
    bookings = rows("person project period step hours", ("A", "P", 3, 2, 1))
    demand = [("P", 1, 5), ("P", 2, 5), ("P", 3, 5), ("Busy", 1, 10), ("Busy", 3, 10)]
    projects = rows(WINDOW, ("P", 1, 3), ("Busy", 2, 2))
    result = solve(one_person(demand, periods=5, projects=projects, bookings=bookings))
    assert periods_of(result, "P") == [1, 3, 5]


def test_bookings_that_force_a_pause_are_refused_if_none_is_allowed():
    bookings = rows("person project period step hours", ("A", "P", 1, 1, 1), ("A", "P", 3, 2, 1))
    projects = rows(f"{WINDOW} may_pause", ("P", 1, 2, "no"))
    with pytest.raises(consultplan.InputError, match=r"may_pause.*make it pause"):
        solve(
            one_person([("P", 1, 5), ("P", 2, 5)], periods=3, projects=projects, bookings=bookings)
        )


def test_elapsed_steps_are_dropped():
    demand = [("P", step, 10 + step) for step in (1, 2, 3, 4)]
    result = solve(one_person(demand, periods=3, projects=rows(WINDOW, ("P", -1, -1))))
    assert result.tables["schedule"].values.tolist() == [["P", 3, 1], ["P", 4, 2]]
    assert result.tables["elapsed"]["step"].tolist() == [1, 2]
    assert result.summary["expected_cost"] == pytest.approx(700)


def test_a_project_that_may_not_have_started_keeps_all_its_work():
    result = solve(
        one_person([("P", 1, 12), ("P", 2, 13)], periods=3, projects=rows(WINDOW, ("P", -1, 1)))
    )
    assert periods_of(result, "P") == [1, 2]
    assert result.summary["expected_cost"] == pytest.approx(500)


def test_work_cannot_be_hidden_past_the_calendar():
    result = solve(
        one_person([("P", 1, 5), ("P", 2, 30)], periods=3, projects=rows(WINDOW, ("P", 1, 9)))
    )
    assert result.summary["expected_cost"] == pytest.approx(2000)
    assert any("past the end" in note for note in result.notes)


def test_a_project_longer_than_the_calendar_is_cut_off_at_its_end():
    demand = [("P", step, 11) for step in (1, 2, 3, 4)]
    result = solve(one_person(demand, periods=3, projects=rows(WINDOW, ("P", 2, 3))))
    assert periods_of(result, "P") == [2, 3]


@pytest.mark.parametrize("method", ["auto", "ev", "saa", "matheuristic"])
@pytest.mark.parametrize(
    ("change", "cost"),
    [
        ({"projects": rows(WINDOW, ("P", 7, 8))}, 0),
        ({"demand": rows("project hours", ("P", 0))}, 0),
        ({"projects": rows(f"{WINDOW} win_probability", ("P", 1, 2, 0))}, 0),
        ({"skills": rows("skill external_rate", ("S", 0))}, 0),
        ({"people": rows("person hours", ("A", 0))}, 1200),
    ],
)
def test_empty_corners_still_give_a_plan(method, change, cost):
    firm = one_person([("P", 1, "uniform(9, 15)")], periods=2, projects=rows(WINDOW, ("P", 1, 2)))
    summary = solve(firm | change, method=method, advice=True).summary
    assert (summary["status"], summary["expected_cost"]) == ("optimal", pytest.approx(cost))
