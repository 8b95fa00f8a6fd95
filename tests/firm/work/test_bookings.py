import pytest

from consultplan.intake import limits
from tests.firm.helpers import (
    GRADES,
    booked,
    kept_firm,
    read,
    warnings,
    weeks,
)
from tests.helpers import refusal

SICK = [{"person": "Ana", "from": "2027-01-11", "to": "2027-01-12"}]


def booking(hours, last="2027-01-29", **cells):
    return [
        {
            "person": "Ana",
            "project": "Audit",
            "from": "2027-01-04",
            "to": last,
            "hours": hours,
            **cells,
        }
    ]


@pytest.mark.parametrize(
    ("hours", "expected"),
    [("50%", [16, 8, 16, 16]), ("0.5 FTE", [20, 10, 20, 20]), (70, [20, 10, 20, 20])],
)
def test_a_booking_gives_way_to_leave(hours, expected):
    people = [{"person": "Ana", "fte": 0.8, "work_days": "Mon-Thu"}]
    firm = read(kept_firm(people=people, leave=SICK, bookings=booking(hours)))
    assert booked(firm) == expected and not warnings(firm)


def test_a_booking_with_no_dates_takes_its_projects():
    bookings = [{"person": "Ana", "project": "Audit", "hours": "2 days a week"}]
    assert booked(read(kept_firm(calendar=weeks(5), bookings=bookings))) == [16, 16, 16, 16, 0]


def test_a_total_leaves_its_past_share_behind():
    assert booked(read(kept_firm(bookings=booking(80)), today="2027-01-19")) == [20, 20, 0, 0]


def test_a_booking_that_does_not_fit_is_cut_under_format_2_and_refused_under_format_1():
    bookings = [{"person": "Ana", "project": "Audit", "period": 2, "hours": 40}]
    content = kept_firm(leave=SICK, bookings=bookings)
    firm = read(content)
    assert booked(firm) == [0, 24, 0, 0]
    assert all(word in warnings(firm) for word in ("Ana", "Audit", "leave", "cut"))
    assert "owing to leave" in refusal(read, {**content, "format": 1})


def test_a_booking_that_is_over_by_rounding_just_fits():
    thirds = [{"person": "Ana", "project": "Audit", "period": 1, "hours": 13.34}] * 3
    firm = read(kept_firm(format=1, bookings=thirds))
    assert booked(firm) == [40, 0, 0, 0] and not warnings(firm)


def test_ranges_count_against_the_row_limit(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 11)
    assert sum(booked(read(kept_firm(bookings=booking(4) * 2)))) == 8
    assert "limit of 11 rows" in refusal(read, kept_firm(bookings=booking(4) * 3))


def test_a_booking_takes_the_role_of_its_own_grade_and_blocks_time_without_one():
    def kind(own, **cells):
        content = kept_firm(
            grades=GRADES,
            people=[{"person": "Ana", "fte": 1, "grade": own}],
            demand=[
                {"project": "Audit", "grade": g, "hours": h}
                for g, h in (("Consultant", 9), ("Analyst", 99))
            ],
            bookings=booking("25%", **cells),
        )
        firm = read(content)
        assert booked(firm) == [10] * 4
        return firm.kinds.labels[firm.bookings.skill[0]]

    assert kind("Consultant") == kind("Manager") == "Consultant"
    assert kind("Consultant", grade="Analyst") == "Analyst"
    assert kind("Partner") == "Partner"
