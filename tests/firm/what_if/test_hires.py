import random

import pytest

import consultplan
from consultplan import api, catalogue
from consultplan.firm.reading import read_firm
from consultplan.firm.what_if.flags import with_one_more_hire
from consultplan.firm.what_if.hires import possible_hires, trainee_efficiency, with_trainee
from tests.helpers import firm_of, small_firm


def read(content, **flags):
    instance, settings = api.prepare(catalogue.model("staff-projects"), content, flags, {})
    return read_firm(instance, settings), settings


def untidy_firm(chance):
    people = [
        {
            "person": name,
            "hours_per_week": chance.choice([20, 40]),
            "max_utilisation": chance.choice([0.8, 1]),
            "cost_rate": chance.choice(["", 50, 70, 90]),
            "office": office,
            "work_days": chance.choice(["Mon-Fri", "Mon-Wed"]),
            "end": chance.choice(["", 2]),
        }
        for name, office in zip("ABCD", ("North", "South", "South", ""), strict=True)
    ]
    abilities = [{"person": name, "skill": chance.choice(["Design", "Build"])} for name in "ABCD"]
    leave = [
        {"person": who, "from": f"2027-01-{chance.randint(4, 29):02}"}
        for who in ("A", "B", "North", "South", "everyone")
    ]
    return small_firm(
        people=people, leave=leave, abilities=chance.choice([abilities, abilities, None])
    )


@pytest.mark.parametrize("seed", range(16))
def test_advice_and_remedies_try_the_person_that_the_flag_adds(seed):
    chance = random.Random(seed)
    instance = consultplan.load(untidy_firm(chance))
    flags = {"scale_capacity": chance.choice([1, 0.5]), "without": chance.choice([[], ["A"]])}
    firm, settings = read(instance, **flags)
    hires = possible_hires(firm)
    for skill, name in enumerate(firm.skills):
        flagged = read(instance, hire=[name], **flags)[0].people
        assert hires.capacity[skill].tolist() == flagged.capacity[-1].tolist()
        assert hires.efficiency[skill].tolist() == flagged.efficiency[-1].tolist()
        remedied = read_firm(with_one_more_hire(firm, settings, skill), settings).people
        assert remedied.capacity.tolist() == flagged.capacity.tolist()


def test_a_hire_works_as_the_skills_holders_do_but_takes_none_of_their_leave():
    people = [{"person": "A", "hours_per_week": 40}, {"person": "B", "hours_per_week": 20}]
    leave = [{"person": "B", "from": 1}, {"person": "everyone", "from": "2027-01-11"}]
    hires = possible_hires(firm_of(small_firm(people=people, leave=leave)))
    assert hires.capacity.tolist() == [[40, 32, 40, 40], [20, 16, 20, 20]]


def test_a_cost_that_cannot_be_read_stops_no_advice():
    people = [{"person": name, "hours": 9, "cost_rate": "ask HR"} for name in "AB"]
    assert possible_hires(firm_of(small_firm(people=people))).capacity.tolist() == [[9] * 4] * 2


def test_a_hire_for_a_skill_that_nobody_has_keeps_the_skills_in_order():
    demand = [{"project": "P", "skill": skill, "hours": 5} for skill in ("Law", "Tax")]
    firm, settings = read(small_firm(skills=None, demand=demand))
    hired = read_firm(with_one_more_hire(firm, settings, 3), settings)
    assert hired.skills == firm.skills == ("Design", "Build", "Law", "Tax")
    assert hired.people.efficiency[-1].tolist() == [0, 0, 0, 1]


def test_a_trainee_is_as_slow_as_the_slowest_holder_and_never_above_standard():
    abilities = [
        {"person": "A", "skill": "Design", "efficiency": 1.5},
        {"person": "B", "skill": "Build", "efficiency": 0.6},
    ]
    firm = firm_of(small_firm(abilities=abilities))
    assert trainee_efficiency(firm).tolist() == [1, 0.6]
    assert with_trainee(firm, 0, 1).people.efficiency.tolist() == [[1.5, 0.6], [0, 0.6]]
    assert firm.people.efficiency[0, 1] == 0


def test_every_command_agrees_on_what_a_hire_and_a_trainee_save():
    # B does 10 of the 50 Build hours. A hire, on B's 20 hours, does 20; A, as slow as B, 15.
    content = small_firm(
        people=[{"person": "A", "hours": 30}, {"person": "B", "hours": 20}],
        abilities=[
            {"person": "A", "skill": "Design"},
            {"person": "B", "skill": "Build", "efficiency": 0.5},
        ],
        demand=[{"project": "P", "skill": "Build", "hours": 50}],
    )
    plan = consultplan.solve("staff-projects", content, advice=True)
    advice = plan.tables["advice"].set_index("action")["saving"]
    hired = consultplan.solve("staff-projects", content, hire=["Build"])
    assert plan.summary["expected_cost"] - hired.summary["expected_cost"] == pytest.approx(20 * 90)
    assert advice.to_dict() == pytest.approx({"hire": 20 * 90, "train": 15 * 90})
    remedies = consultplan.solve("assign-staff", content).tables["remedies"].set_index("action")
    assert remedies["hours_saved"].to_dict() == pytest.approx(
        {"buy in": 40, "hire": 20, "train": 15}
    )
