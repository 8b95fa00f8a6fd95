import numpy as np
import pytest

import consultplan
from consultplan.firm.plans.allocations import allocation_table, previous_hours
from consultplan.firm.what_if.hires import hire_name, possible_hires, trainable, with_trainee
from consultplan.intake.schema import Need
from tests.firm.helpers import (
    GRADES,
    JANUARY,
    kept_firm,
    notes,
    read,
    warnings,
)
from tests.helpers import refusal

BILLING = Need("skills", ("bill_rate",))
STAFF = [
    {"person": "Ana", "fte": 1, "grade": "Analyst", "skills": "Data", "bill_rate": 90},
    {"person": "Bo", "fte": 1, "grade": "Partner", "skills": "Data; Tax", "bill_rate": 400},
    {"person": "Cy", "fte": 0.5, "grade": "Manager", "skills": "Data", "bill_rate": 250},
    {"person": "Di", "fte": 1, "grade": "Consultant", "skills": "Tax", "bill_rate": 150},
]
ROLES = [
    {"project": "Audit", "skill": "Data", "grade": "Consultant", "hours": "1 FTE", "task": "Model"},
    {"project": "Audit", "skill": "Data", "grade": "Manager", "hours": "0.1 FTE"},
    {"project": "Audit", "skill": "Tax", "grade": "Consultant", "hours": "0.5 FTE"},
]


def graded(**parts):
    return kept_firm(**{"people": STAFF, "demand": ROLES, **parts})


def able(firm, kind="Data (Consultant)"):
    column = firm.people.efficiency[:, firm.kinds.labels.index(kind)]
    return [firm.people.names[person] for person in np.flatnonzero(column)]


@pytest.mark.parametrize("grades", [GRADES, None])
@pytest.mark.parametrize(("reach", "expected"), [(0, []), (None, ["Cy"]), (2, ["Bo", "Cy"])])
def test_a_role_is_open_to_its_grade_and_those_in_reach_above(grades, reach, expected):
    firm = read(graded(grades=grades, grade_reach=reach))
    assert able(firm) == expected and firm.skills == ("Data", "Data", "Tax")
    assert ("Partner, Manager, Consultant, Analyst" in notes(firm)) == (grades is None)


def test_a_departure_does_not_close_the_gap_between_grades():
    assert able(read(graded(), without="Cy")) == []


def test_grades_that_nothing_ranks_keep_to_themselves():
    firm = read(graded(people=[{**person, "bill_rate": ""} for person in STAFF]))
    assert able(firm, "Data (Manager)") == ["Cy"] and "how senior" in warnings(firm)


def test_a_role_bills_by_grade_then_skill_then_person():
    grades = [{"grade": g, "bill_rate": 300 if g == "Manager" else ""} for g in GRADES]
    rates = read(
        graded(grades=grades, skills=[{"skill": "Data"}, {"skill": "Tax", "bill_rate": 120}]),
        BILLING,
    ).rates
    assert rates.kinds.labels == ("Data (Manager)", "Data (Consultant)", "Tax (Consultant)")
    assert rates.billed[2].tolist() == [300, 250, 120] and rates.bill.tolist() == [300, 150, 120]


def test_abilities_refine_a_list_of_skills():
    firm = read(graded(abilities=[{"person": "Cy", "skill": "Tax", "efficiency": 0.5}]))
    assert firm.people.efficiency[2].tolist() == [1, 1, 0.5]
    assert "'Tax' is not in `skills`" in refusal(read, graded(skills=["Data"], demand=ROLES[:1]))


def test_advice_hires_the_person_that_the_flag_does():
    firm = read(graded())
    hires = possible_hires(firm)
    for kind in range(len(firm.kinds)):
        people = read(graded(), hire=hire_name(firm, kind)).people
        assert people.efficiency[-1].tolist() == hires.efficiency[kind].tolist()
        assert people.capacity[-1].tolist() == hires.capacity[kind].tolist()
    assert able(read(graded(), hire="data/consultant@2")) == ["Cy", "New Data Consultant 1"]
    assert "is not in `grades`" in refusal(read, graded(), hire="Data (Boss)")


def test_training_teaches_a_skill_but_gives_no_promotion():
    firm = read(graded())
    assert trainable(firm)[:, 1].tolist() == [False, False, False, True]
    assert with_trainee(firm, 3, 1).people.efficiency[3].tolist() == [0, 1, 1]


def test_rules_hold_by_project_client_and_skill():
    projects = [{"project": "Audit", "client": "Bank", "lead": "Cy", **JANUARY}]
    rules = [
        {"person": "Bo", "client": "bank", "rule": "never"},
        {"person": "Di", "project": "Audit", "rule": "never", "skill": "Data"},
        {"person": "Di", "project": "Audit", "rule": "must"},
        {"person": "Ana", "project": "Audit", "rule": "must"},
        {"person": "Cy", "client": "Bnak", "rule": "prefer"},
    ]
    bookings = [{"person": "Bo", "project": "Audit", "hours": 4}]
    firm = read(graded(projects=projects, rules=rules, bookings=bookings))
    assert firm.rules.never[:, 0].astype(int).tolist() == [[0] * 3, [1] * 3, [0] * 3, [1, 1, 0]]
    duties = [(duty.person, firm.kinds.labels[duty.kind], duty.lead) for duty in firm.rules.must]
    assert duties == [(2, "Data (Manager)", True), (3, "Tax (Consultant)", False)]
    assert not len(firm.bookings) and not firm.rules.prefer.any()
    for words in ("Ana must work on Audit, but no role", "'Bnak'", "bars Bo from Audit"):
        assert words in warnings(firm)
    assert not read(graded(projects=projects, rules=rules[1:2]), lose="Audit").rules.any_never


def test_outputs_keep_the_skills_name_and_an_offer_takes_any_grade():
    offers = [{"offer": "Check", "skill": "Data", "hours": 40, "price": 900}]
    content = graded(demand=ROLES[1:], offers=offers)
    tables = consultplan.solve("schedule-improvements", content).tables
    assert tables["offers"]["skill"].tolist() == ["Data"]
    kinds = tables["improvements"][["skill", "grade"]].drop_duplicates().to_numpy().tolist()
    assert kinds == [["Data", ""], ["Data", "Manager"], ["Tax", "Consultant"]]


def test_a_schedule_hands_its_outside_hours_on_by_grade():
    content = graded(skills=[{"skill": s, "external_rate": 99} for s in ("Data", "Tax")])
    schedule = consultplan.solve("staff-projects", content)
    assert set(schedule.tables["staffing"]["skill"]) == {"Data", "Tax"}
    firm = read(content, from_=schedule)
    bought = np.bincount(firm.demand.skill, firm.demand.bought_in)
    # Cy has 20 hours a week for the consultant's 40 in Data. Bo and Di cover the rest.
    assert [bought[:2].sum(), bought[2]] == pytest.approx([80, 0], abs=0.01)


def test_an_earlier_plans_rows_find_their_roles(tmp_path):
    rows = "Cy,Audit,Data,1,4,Consultant\nCy,Audit,Data,2,4,\nDi,Audit,Tax,1,4,Partner\n"
    (tmp_path / "assignments.csv").write_text(
        "person,project,skill,period,hours,grade\n" + rows, "utf-8"
    )
    (tmp_path / "summary.json").write_text('{"format": 1, "command": "assign-staff"}')
    firm = read(graded(), previous=tmp_path)
    before = previous_hours(firm, firm.source.previous, "assignments")
    assert before.skill.tolist() == [1, 0, 2]
    table = allocation_table(
        firm, before.person, before.project, before.skill, before.period, before.hours, detail=True
    )
    assert table.iloc[0, -2:].tolist() == ["Consultant", "Model"]
