"""--previous, and handing a schedule on with --from."""

import copy

import pytest

import consultplan
from tests.staffing.helpers import audit, one_person, periods_of, random_firm, rows, solve

WINDOW = "project earliest_start latest_start"


@pytest.fixture
def saved(tmp_path):
    return lambda result: str(consultplan.save(result, tmp_path / "plan"))


@pytest.mark.parametrize("seed", range(3))
def test_unchanged_input_moves_nothing_even_after_a_change(seed, saved):
    firm = random_firm(seed, projects=4, people=4)
    brief = {"compare_ev": False, "effort": 0.125}
    first = solve(firm, **brief)
    again = solve(firm, previous=saved(first), seed=1, **brief)
    assert (again.summary["moved_hours"], again.summary["moved_steps"]) == (0, 0)
    assert again.tables["changes"].empty
    changed = copy.deepcopy(firm)
    changed["people"][0]["hours"], changed["projects"][0]["win_probability"] = 3, 1
    repaired = solve(changed, previous=saved(again), **brief)
    audit(changed, repaired)
    assert solve(changed, previous=saved(repaired), **brief).tables["changes"].empty


def test_leave_hands_over_only_the_hours_of_the_person_away(saved):
    people = rows("person hours", ("A", 10), ("B", 10), ("C", 10))
    firm = one_person([("P", 1, 10), ("P", 2, 10), ("Q", 1, 7)], periods=2, people=people)
    first = solve(firm)
    staffing = first.tables["staffing"]
    away = staffing["person"][0]
    had = staffing["hours"][(staffing["person"] == away) & (staffing["period"] == 1)].sum()
    result = solve(firm | {"leave": [{"person": away, "from": 1}]}, previous=saved(first))
    assert result.summary["moved_hours"] == pytest.approx(had)
    assert result.summary["expected_cost"] == 0
    assert result.tables["changes"]["change"].sum() == pytest.approx(0)


@pytest.mark.parametrize(
    ("busy", "settings", "period", "moved"),
    [(2, {}, 1, 0), (2, {"move_cost": 0.1}, 2, 10), (8, {}, 2, 10)],
)
def test_a_step_moves_only_if_that_saves_enough(busy, settings, period, moved, saved):
    # Moving P's 10 hours is charged 0.3 × 100 × 10 = 300, and saves 100 for each busy hour.
    first = solve(one_person([("P", 1, 10)], periods=2))
    projects = rows(WINDOW, ("P", 1, 2), ("Busy", 1, 1))
    firm = one_person([("P", 1, 10), ("Busy", 1, busy)], periods=2, projects=projects)
    result = solve(firm, previous=saved(first), **settings)
    assert periods_of(result, "P") == [period]
    assert result.summary["moved_hours"] == pytest.approx(moved)
    assert result.summary["lower_bound"] == 0


def test_a_new_project_fits_in_round_the_old_ones(saved):
    first = solve(one_person([("P", 1, 10)], periods=2))
    projects = rows(WINDOW, ("New", 1, 2), ("P", 1, 2))
    firm = one_person([("New", 1, 10), ("P", 1, 10)], periods=2, projects=projects)
    result = solve(firm, previous=saved(first))
    assert (periods_of(result, "New"), result.summary["moved_hours"]) == ([2], 0)


def test_hours_of_a_leaver_and_of_shrunken_work_count_as_moved(saved):
    first = solve(one_person([("P", 1, 20)], people=rows("person hours", ("A", 10), ("B", 10))))
    result = solve(one_person([("P", 1, 6)]), previous=saved(first))
    assert result.tables["changes"]["change"].tolist() == pytest.approx([-4, -10])


def test_steps_stay_done_as_the_calendar_rolls_on(saved):
    # The window alone would allow P to start in any of these weeks.
    def week(start):
        calendar = {"unit": "week", "start": start, "periods": 6}
        projects = rows(WINDOW, ("P", "2027-01-04", "2027-01-25"))
        return one_person(
            [("P", 1, 4), ("P", 2, 5), ("P", 3, 6)], calendar=calendar, projects=projects
        )

    result = solve(week("2027-01-04"))
    assert periods_of(result, "P") == [1, 2, 3]
    for start, steps in (("2027-01-11", [2, 3]), ("2027-01-18", [3]), ("2027-01-25", [])):
        result = solve(week(start), previous=saved(result))
        assert result.tables["schedule"]["step"].tolist() == steps
        assert result.summary["moved_hours"] == 0


def test_bookings_are_not_counted_twice(saved):
    bookings = rows("person project period hours", ("A", "P", 1, 4))
    firm = one_person([("P", 1, "uniform(0, 9)")], bookings=bookings)
    result = solve(firm, previous=saved(solve(firm)))
    assert result.tables["staffing"]["hours"].tolist() == pytest.approx([9])
    assert result.tables["changes"].empty


def test_from_holds_the_schedule(saved):
    firm = random_firm(3)
    first = solve(firm, method="ev")
    second = solve(firm, from_=saved(first))
    assert second.tables["schedule"].equals(first.tables["schedule"])
    assert second.summary["expected_cost"] <= first.summary["expected_cost"]
