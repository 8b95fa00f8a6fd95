import pytest

import consultplan
from consultplan.firm.reading import read_firm
from consultplan.settings import FirmSettings
from tests.helpers import firm_of, refusal, small_firm


def packages(**parts):
    demand = firm_of(small_firm(**parts)).demand
    return list(zip(demand.period.tolist(), demand.size.mean.round(6).tolist(), strict=True))


def design(**cells):
    return {"project": "P", "skill": "Design", **cells}


def test_a_date_range_is_one_draw_spread_over_working_days():
    # Thursday to the next Wednesday: two working days, then three.
    row = design(hours="uniform(0, 100)", **{"from": "2027-01-07", "to": "2027-01-13"})
    demand = firm_of(small_firm(demand=[row])).demand
    assert demand.size.mean.tolist() == pytest.approx([20, 30])
    assert demand.pinned.all()
    assert demand.draw[0] == demand.draw[1]


def test_wide_sheets_by_step_and_by_date():
    assert packages(demand=[design(**{"1": 5, "2": "", "3": 7})]) == [(0, 5), (2, 7)]
    assert packages(demand=[design(**{"2027-01-11": 5, "25 Jan 2027": 7})]) == [(1, 5), (3, 7)]


def test_a_variable_is_one_draw_for_every_cell_that_names_it():
    rows = [
        design(step=1, hours="Ramp"),
        design(step=2, hours="ramp"),
        design(step=3, hours="uniform(1, 9)"),
    ]
    demand = firm_of(small_firm(demand=rows, variables={"ramp": "uniform(1, 9)"})).demand
    first, second, third = demand.draw.tolist()
    assert first == second != third


def test_a_project_under_way_has_elapsed_steps_and_a_note():
    instance = consultplan.load(
        small_firm(projects=[{"project": "P", "earliest_start": "2026-12-28"}])
    )
    firm = read_firm(instance, FirmSettings())
    assert firm.demand.within(firm.calendar).tolist() == [False, True]
    assert "50 hours of demand fall outside the calendar" in instance.notes[0]


def test_stages_give_the_probability_unless_the_deal_has_its_own():
    projects = [
        {"project": "P", "stage": "lead"},
        {"project": "Q", "stage": "Lead", "win_probability": 0},
    ]
    stages = [{"stage": "Lead", "win_probability": "30%"}]
    firm = firm_of(small_firm(projects=[*projects, {"project": "R"}], stages=stages))
    assert firm.projects.win_probability.tolist() == [0.3, 0, 1]
    assert "needs a `stages` table" in refusal(firm_of, small_firm(projects=projects))


def booking(**cells):
    return {"person": "A", "project": "P", "skill": "Design", "hours": 10, **cells}


def test_a_booking_pins_the_step_that_it_can_be_for():
    window = [{"project": "P", "earliest_start": 1, "latest_start": 3}]
    firm = firm_of(small_firm(projects=window, bookings=[booking(period=2)]))
    assert (firm.demand.period.tolist(), firm.demand.pinned.tolist()) == ([1, 2], [True, False])
    message = refusal(firm_of, small_firm(projects=window, bookings=[booking(period=4, step=1)]))
    assert "cannot fall in this period" in message


def test_a_booked_range_is_spread_and_its_elapsed_part_dropped():
    # Thursday 31 December to Monday 11 January holds eight work days: 2 past, 5, then 1.
    row = booking(hours=16, **{"from": "2026-12-31", "to": "2027-01-11"})
    assert firm_of(small_firm(bookings=[row])).bookings.hours.tolist() == [10, 2]


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"leave": [{"person": "A", "from": "2027-01-04", "to": "2027-01-07"}]}, "move the leave"),
        (
            {
                "people": [
                    {"person": "A", "hours": 40, "end": "2026-12-31"},
                    {"person": "B", "hours": 1},
                ]
            },
            "leaver",
        ),
    ],
)
def test_a_booking_that_cannot_be_kept_is_named_with_the_ways_out(parts, cause):
    message = refusal(firm_of, small_firm(bookings=[booking(period=1)], **parts))
    assert (
        "`bookings` row 1" in message and cause in message and "give it to a colleague" in message
    )


def test_a_booking_needs_the_ability():
    content = small_firm(bookings=[booking(period=2, skill="Build")])
    assert "not among the abilities of 'A'" in refusal(firm_of, content)


def test_a_booking_on_a_day_off_collides_though_its_week_has_room():
    content = small_firm(
        bookings=[booking(hours=6, **{"from": "2027-01-05", "to": "2027-01-05"})],
        leave=[{"person": "A", "from": "2027-01-05", "hours": 4}],
    )
    assert "for 6 hours in week 1 (2027-01-04) but has 4 then, owing to leave" in refusal(
        firm_of, content
    )


def test_a_what_if_cuts_bookings_to_fit():
    firm = firm_of(small_firm(bookings=[booking(period=1, hours=30)]), scale_capacity=0.5)
    assert firm.bookings.hours.tolist() == pytest.approx([20])


def test_no_dated_work_falls_on_a_day_when_everyone_is_off():
    days = {"unit": "day", "start": "2027-01-04", "periods": 3}
    row = design(hours=10, **{"from": "2027-01-04", "to": "2027-01-06"})
    holiday = [{"person": "everyone", "from": "2027-01-05"}]
    assert packages(calendar=days, demand=[row], leave=holiday) == [(0, 5), (2, 5)]
