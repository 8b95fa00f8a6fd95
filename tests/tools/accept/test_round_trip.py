import json
import random

import openpyxl
import pytest

import consultplan
from tests.tools.accept.office import Office

PEOPLE = ["A", "B", "C", "D"]


def random_firm(draw):
    efforts = ["12 h/week", "0.5 FTE", 50, 33]
    return {
        "format": draw.choice([1, 2]),
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 4},
        "people": [{"person": name, "hours_per_week": 40, "cost_rate": 50} for name in PEOPLE],
        "leave": [{"person": draw.choice(PEOPLE), "from": "2027-01-12", "to": "2027-01-13"}],
        "projects": [{"project": "P", "lead": "A"}, {"project": "Q"}],
        "demand": [
            {"project": project, "skill": skill, "from": 1, "to": 4, "hours": draw.choice(efforts)}
            for project in "PQ"
            for skill in "XY"
        ],
        "bookings": [
            {"person": "B", "project": "Q", "skill": "X", "from": 1, "to": 3, "hours": 18}
        ],
        "assign-staff": {
            "objective": draw.choice(["steady", "steady", "min-cost", "balance"]),
            "min_booking": draw.choice([0, 4]),
            "max_projects_per_person": draw.choice([1, 2]),
            "allow_shortfall": True,
            "solver": "highs",
            "effort": 0.02,
        },
    }


def grid(path):
    hours = {}
    for person, project, skill, _, _, *weeks in list(openpyxl.load_workbook(path)["People"].values)[
        1:
    ]:
        for week, figure in enumerate(weeks):
            key = person, project, skill, week + 1
            hours[key] = hours.get(key, 0) + (figure or 0)
    return hours


def planned(desk, **settings):
    rows = consultplan.solve("assign-staff", desk.path, **settings).main_table
    return rows.groupby(["person", "project", "skill", "period"])["hours"].sum().to_dict()


@pytest.mark.parametrize("seed", range(2))
def test_random_edits_are_kept_to_the_hour(tmp_path, seed):
    draw = random.Random(seed)
    desk = Office(tmp_path, instance=json.dumps(random_firm(draw))).send()
    before = grid(desk.book)
    cells = {f"{draw.choice('FGHI')}{draw.randint(2, 5)}": draw.choice([0, 3.3, 9]) for _ in "1234"}
    after = grid(desk.edit(**cells, A3=draw.choice(PEOPLE)).book)
    edits = {
        key: after.get(key, 0) for key in before | after if after.get(key, 0) != before.get(key, 0)
    }
    assert desk.accept(write=True)["differences"]
    plan = planned(desk, **({"previous": desk.book.parent} if seed % 2 else {}))
    assert {key: plan.get(key, 0) for key in edits} == pytest.approx(edits, abs=1e-3)


@pytest.mark.parametrize("window", ["", ", latest_start: 4"])
def test_an_edit_does_not_move_a_project_that_waits_for_another(tmp_path, window):
    instance = f"""\
format: 2
calendar: {{unit: week, start: 2027-01-04, periods: 4}}
people: [{{person: A, hours_per_week: 40}}]
projects: [{{project: P}}, {{project: Q{window}}}]
links: [{{project: Q, rule: requires, others: P}}]
demand:
  - {{project: P, step: 1, hours: 8}}
  - {{project: Q, step: 1, hours: 10}}
  - {{project: Q, step: 2, hours: 20}}
  - {{project: Q, step: 3, hours: 30}}
assign-staff: {{allow_shortfall: true, solver: highs, effort: 0.02}}
"""
    desk = Office(tmp_path, instance=instance).send()
    desk.edit(H3=15).accept(write=True)
    assert desk.plan()["A", "Q"] == [0, 10, 15, 30]
