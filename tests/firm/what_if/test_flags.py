import pytest

import consultplan
from tests.helpers import refusal, small_firm


def assign(content=None, **settings):
    return consultplan.solve(
        "assign-staff", content or small_firm(), allow_shortfall=True, **settings
    )


def shortfall(content=None, **settings):
    return assign(content, **settings).summary["shortfall_hours"]


def test_without_takes_a_person_out_with_their_leave_and_bookings():
    content = small_firm(
        leave=[{"person": "B", "from": 4}],
        bookings=[{"person": "B", "project": "P", "skill": "Build", "period": 2, "hours": 5}],
    )
    result = assign(content, without=["b"])
    # A alone gives 40 of the 50 Design hours, and none of the 30 Build hours.
    assert result.summary["shortfall_hours"] == 40
    assert "1 booking released by the what-if" in result.notes


def test_without_a_range_is_leave():
    # B keeps Thursday and Friday of week 2: 16 of the 30 Build hours.
    assert shortfall(without=["B@2027-01-11..2027-01-13"]) == 14


def test_a_hire_starts_on_the_day_given():
    busy = small_firm(demand=[{"project": "P", "step": 2, "skill": "Build", "hours": 100}])
    assert shortfall(busy) == 60
    assert shortfall(busy, hire=["build@2027-01-14"]) == 44
    assert shortfall(busy, hire=["Build@1", "Build"]) == 0


def test_win_and_lose():
    deal = small_firm(projects=[{"project": "P", "win_probability": 0.5}])
    assert assign(deal).summary["demand_hours"] == 0
    assert assign(deal, win=["p"]).summary["demand_hours"] == 80
    assert assign(lose=["P"]).summary["projects_removed"] == ["P"]
    assert assign(lose=["P"]).summary["demand_hours"] == 0


def test_changes_and_scales_leave_the_instance_as_it_was():
    instance = consultplan.load(small_firm())
    assert shortfall(instance, changes={"people.B.hours_per_week": "20.000"}) == 10
    assert shortfall(instance, changes={"people.*.max_utilisation": "50%"}) == 20
    assert shortfall(instance, scale_capacity=0.5) == 20
    assert shortfall(instance, changes={"scale_demand": 2}) == 40
    assert assign(instance, changes={"calendar.periods": 1}).summary["demand_hours"] == 50
    assert shortfall(instance) == 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"without": ["Z"]}, "--without: 'Z' is not in `people`"),
        ({"hire": ["Desing@2"]}, "did you mean 'Design'"),
        ({"hire": ["Design@soon"]}, "'soon' is neither"),
        ({"win": ["P"], "lose": ["p"]}, "both name"),
        ({"changes": {"people.A.hour": 1}}, "did you mean 'hours'"),
        ({"changes": {"people.Z.hours": 1}}, "'Z' is not a person"),
        ({"changes": {"margn": 1}}, "did you mean 'margin'"),
    ],
)
def test_a_what_if_that_names_nothing_is_refused(settings, message):
    assert message in refusal(assign, **settings)
