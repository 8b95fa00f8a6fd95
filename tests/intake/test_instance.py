import pandas as pd
import pytest

import consultplan
from consultplan.intake.schema import Need
from tests.helpers import firm_of, refusal, small_firm


@pytest.fixture
def read(tmp_path):
    def people_of(text):
        (tmp_path / "i.yaml").write_text(text, "utf-8")
        return consultplan.load(tmp_path / "i.yaml").read(Need("people"))["people"]

    return people_of


def test_a_value_is_typed_by_its_column(read):
    people = read(
        "people: [{person: NO, hours: 1e3}, {person: 010}, {person: 2027.10, hours: 7:30}]"
    )
    assert list(people["person"]) == ["NO", "010", "2027.10"]
    assert people["hours"][[0, 2]].tolist() == [1000, 7.5]


def test_anchors_and_merges_work(read):
    assert list(read("people: [&a {person: A, hours: 5}, {<<: *a, person: B}]")["hours"]) == [5, 5]


BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("people: []\npeople: []", "line 2: 'people' is a duplicate key"),
        ("peple: []", "did you mean 'people'"),
        ("calendar: {period: 3}", "did you mean 'periods'"),
        ("assign-staff: {margn: 1}", "did you mean 'margin'"),
        ("people:\n- {person: A, hour: 1}", "line 2: 'hour' is not a column"),
        ("people: [{person: A, hours: .nan}]", "not a finite number"),
        ("calendar: {periods: 1e9}", "between 1 and 5,000"),
        ("calendar: {start: 2027-01-04}", "needs a `unit`"),
        ("people: [{person: A, start: 2027-01-04}]", "needs a `start` in the calendar"),
        ("variables: {x: 'uniform(2, 1)'}", "backwards"),
        ("format: 3", "reads format 1 and format 2"),
        ("timezone: Europe/Londn", "did you mean 'Europe/London'"),
        ("encoding: hex", "must be a text encoding"),
        ("lead_time: soon", "such as `2 weeks`"),
        ("working_week: 0", "above 0"),
        (r'people: "C:\Users\me\people.csv"', "line 1: has a backslash"),
        (r'people: "C:\Data\staff.csv"', "with forward slashes"),
        (r'people: "C:\temp\new.csv"', "between single quotes"),
        (r'people: "data\team.csv"', "between single quotes"),
        ("people: [", "not valid YAML"),
        ("person,hours", "is not an instance"),
        ("people: !!python/object:os.system x", "not allowed"),
        ("people: &a [*a]", "no finished anchor"),
        ("people: " + "[" * 30 + "]" * 30, "nested deeper"),
        (BOMB, "aliases expanded"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_instances_name_the_cause(read, text, message):
    assert message in refusal(read, text)


def test_all_faults_come_together():
    content = small_firm(
        people=[{"person": "A", "hours": "lots"}, {"person": "B"}],
        leave=[{"person": "Q", "from": 3, "to": 2}],
        demand=[{"project": "P", "skill": "Desing", "hours": 5, "low": 6, "high": 7}],
        variabels={},
    )
    message = refusal(firm_of, content)
    causes = [
        "'lots'",
        "is blank",
        "'Q'",
        "before `from`",
        "'Design'",
        "above `hours`",
        "'variables'",
    ]
    assert [cause for cause in causes if cause not in message] == []


def test_a_bad_setting_does_not_hide_a_bad_cell():
    content = small_firm(people=[{"person": "A", "hours": -1}, {"person": "B", "hours": 1}])
    message = refusal(consultplan.solve, "assign-staff", content, seed="x")
    assert "'x'" in message and "'-1'" in message


def test_names_match_whatever_their_case_and_keep_their_declared_spelling():
    firm = firm_of(
        small_firm(demand=pd.DataFrame({"project": ["P"], "skill": [" BUILD"], "hours": [5]}))
    )
    assert firm.skills[firm.demand.skill[0]] == "Build"


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "firm").mkdir()
    (tmp_path / "p.csv").write_text("person\nAna\n")
    (tmp_path / "firm" / "i.yaml").write_text("people: ~/p.csv")
    assert consultplan.load("~/firm/i.yaml").raw("people").column("person") == ["Ana"]
    result = consultplan.solve("assign-staff", small_firm())
    assert consultplan.save(result, "~/plan") == tmp_path / "plan"
    assert consultplan.solve("assign-staff", small_firm(), previous="~/plan").status == "optimal"
