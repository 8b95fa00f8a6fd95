from dataclasses import fields

import numpy as np
import pytest

import consultplan
from consultplan import api, catalogue
from consultplan.firm import reading
from consultplan.firm.facts import FirmFacts
from consultplan.firm.time.calendar import Calendar
from consultplan.intake.schema import Need
from consultplan.settings import FirmSettings
from tests.helpers import firm_of, refusal, small_firm

PRICED = [{"project": "P", "cost": 10, "revenue": 100, "win_probability": 0.5}]


def whole(content):
    needs = map(Need, ("people", "skills", "abilities", "projects", "links"))
    return reading.read_firm(consultplan.load(content), FirmSettings(), *needs)


def prepared(instance, command="assign-staff", changes=None, **flags):
    return reading.read_firm(*api.prepare(catalogue.model(command), instance, flags, changes or {}))


def test_rates_are_in_the_firms_order():
    abilities = [{"person": "B", "skill": "Build", "profit": 7}, {"person": "A", "skill": "Design"}]
    rates = whole(small_firm(abilities=abilities)).rates
    assert (rates.bill.tolist(), rates.external.tolist()) == ([150, 100], [120, 90])
    assert rates.cost.tolist() == [61.25, 83.75]
    np.testing.assert_equal(rates.stated_profit, [[np.nan, np.nan], [np.nan, 7]])


def test_one_pool_has_none_of_the_skills_rates():
    rates = whole(small_firm(demand=[{"project": "P", "hours": 5}])).rates
    np.testing.assert_equal((rates.bill, rates.stated_profit), ([np.nan], [[np.nan], [np.nan]]))
    assert rates.skill_rows is None


def test_terms_and_links_need_no_people_or_demand():
    projects = [
        {"project": "P", "due": "2027-01-15", "late_cost": 3, "slip": "drift"},
        {"project": "Q", "due": 2.5, "revenue": 9},
        {"project": "R"},
    ]
    links = [
        {"project": "R", "rule": "requires_any", "others": "p; q"},
        {"project": "P", "rule": "not_with", "others": "Q"},
    ]
    content = small_firm(projects=projects, links=links, variables={"drift": "uniform(0, 2)"})
    facts = FirmFacts(consultplan.load(content).read(Need("projects"), Need("links")), Calendar(4))
    terms, blank = facts.terms, np.nan
    np.testing.assert_equal(
        (terms.revenue, terms.late_cost), ([blank, 9, blank], [3, blank, blank])
    )
    np.testing.assert_equal(terms.due.number, [blank, 2.5, blank])
    assert terms.due.day.astype(str).tolist() == ["2027-01-15", "NaT", "NaT"]
    assert (terms.slip.high.tolist(), terms.slip.variable.tolist()) == ([2, 0, 0], [0, -1, -1])
    assert facts.links == (((), (), ((0, 1),)), ((1,), (0,), ()))


def test_without_a_projects_table_every_term_is_blank():
    terms = whole(small_firm()).terms
    np.testing.assert_equal((terms.revenue, terms.due.number), ([np.nan], [np.nan]))
    assert (np.isnat(terms.due.day).tolist(), terms.overrun.variable.tolist()) == ([True], [-1])


def test_a_fact_that_was_not_read_is_never_taken_for_a_blank():
    with pytest.raises(KeyError):
        firm_of(small_firm()).terms.revenue  # noqa: B018


def test_a_booking_meets_its_own_job_and_twin_packages_share_it():
    design = {"project": "P", "skill": "Design"}
    firm = firm_of(
        small_firm(
            demand=[
                {**design, "step": 1, "hours": 30},
                {**design, "step": 1, "hours": 10},
                {**design, "step": 2, "hours": 5},
                {**design, "project": "Q", "step": 1, "hours": 9},
            ],
            bookings=[
                {**design, "person": "A", "period": 1, "hours": 12},
                {**design, "person": "B", "period": 1, "hours": 8},
                {**design, "person": "A", "period": 2, "hours": 7},
            ],
        )
    )
    assert firm.bookings.by_job == {(0, 0, 0): 20, (0, 0, 1): 7}
    assert firm.unbooked.tolist() == [15, 5, 0, 9]


def test_commands_with_the_same_what_ifs_share_one_firm_and_leave_it_alone(monkeypatch):
    built, build = [], reading.build_firm

    def frozen(*arguments, **options):
        firm = build(*arguments, **options)
        for part in (firm.people, firm.projects, firm.demand, firm.demand.size, firm.bookings):
            for value in (getattr(part, item.name) for item in fields(part)):
                if isinstance(value, np.ndarray):
                    value.flags.writeable = False
        built.append(firm)
        return firm

    monkeypatch.setattr(reading, "build_firm", frozen)
    instance = consultplan.load(small_firm(projects=PRICED))
    for command in ("robust-portfolio", "staff-projects", "assign-staff", "schedule-improvements"):
        consultplan.solve(command, instance, hire=["Build@2"], changes={"people.A.cost_rate": 9})
    assert len(built) == 1


@pytest.mark.parametrize(
    "what_if",
    [
        {"hire": "Build"},
        {"without": "A@1..2"},
        {"lose": "P"},
        {"scale_capacity": 2},
        {"scale_demand": 2},
        {"scale_spread": 2},
        {"changes": {"people.A.hours_per_week": 8}},
        {"changes": {"calendar.start": "2027-01-11"}},
        {"changes": {"variables.size": 3}},
    ],
)
def test_a_firm_is_never_reused_under_another_what_if(what_if):
    def facts(instance, **flags):
        firm = prepared(instance, "staff-projects", **flags)
        return firm.calendar, firm.people.capacity.tolist(), firm.demand.size.high.tolist()

    demand = [{"project": "P", "skill": "Build", "hours": "size"}]
    content = small_firm(demand=demand, variables={"size": "uniform(4, 6)"})
    instance = consultplan.load(content)
    assert facts(instance) != facts(instance, **what_if) == facts(content, **what_if)


def test_a_reused_firm_has_each_commands_own_notes_and_faults():
    booking = {"person": "A", "project": "P", "period": 1, "hours": 30}
    instance = consultplan.load(small_firm(projects=PRICED, bookings=[booking]))
    for command in ("robust-portfolio", "assign-staff"):
        firm = prepared(instance, command, scale_capacity=0.5)
        assert firm.projects.win_probability.tolist() == [0.5]
        assert firm.source.notes == ["10 booked hours do not fit the what-if, and are released"]
    away = {"person": "A", "from": "1", "to": "1"}
    instance = consultplan.load(small_firm(bookings=[booking], leave=[away]))
    prepared(instance, without="B@4..4")
    assert "owing to leave" in refusal(prepared, instance)
