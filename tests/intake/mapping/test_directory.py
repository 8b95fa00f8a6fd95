import consultplan
from consultplan.intake.changes import apply_change
from consultplan.intake.schema import Need
from tests.helpers import refusal

FIRM = {
    "people": [
        {"person": "Ana Sol", "aliases": "ana@example.com; E1", "office": "Leeds"},
        {"person": "Bo Berg", "aliases": "Leeds; E1"},
    ],
    "projects": [{"project": "Alpha", "aliases": "P1", "lead": "Berg, Bo"}, {"project": "Beta"}],
}


def test_every_table_may_use_an_alias_or_a_name_turned_round():
    instance = consultplan.load(
        FIRM
        | {
            "timesheets": [{"date": 1, "person": "ANA@example.com", "project": "p1", "hours": 1}],
            "leave": [{"person": "Sol, Ana", "from": 1}, {"person": "Leeds", "from": 1}],
            "links": [{"project": "Beta", "rule": "requires", "others": "P1"}],
        }
    )
    tables = instance.read(*map(Need, instance.outline.sources))
    assert list(tables["projects"]["lead"]) == ["Bo Berg", ""]
    assert [tables["timesheets"][name][0] for name in ("person", "project")] == ["Ana Sol", "Alpha"]
    assert list(tables["leave"]["person"]) == ["Ana Sol", "Leeds"]
    assert tables["links"]["others"][0] == ("Alpha",)


def test_an_alias_that_two_people_share_is_refused_where_it_is_used():
    instance = consultplan.load(FIRM | {"timesheets": [{"date": 1, "person": "E1", "hours": 1}]})
    assert "'E1' fits more than one of Ana Sol" in refusal(instance.read, Need("timesheets"))


def test_set_finds_a_project_by_its_code():
    changed = apply_change(consultplan.load(FIRM), "projects.P1.revenue", "5")
    assert changed.raw("projects").column("revenue") == ["5", ""]
