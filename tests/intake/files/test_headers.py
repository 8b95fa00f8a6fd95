from datetime import date

import pytest

import consultplan
from consultplan.intake.schema import Need
from tests.helpers import read_file


@pytest.mark.parametrize(
    "pairs", ["{project: Deal Name, due: Close Date}", "{Deal Name: project, Close Date: due}"]
)
def test_an_export_is_read_through_a_column_mapping(tmp_path, pairs):
    export = "Deal Name,Close Date,Project\nAlpha,2027-02-01,x\n"
    projects = read_file(tmp_path, "projects", export, f"columns: {{projects: {pairs}}}")
    assert (projects["project"][0], projects.dates("due")[0]) == ("Alpha", date(2027, 2, 1))


def test_extra_columns_get_one_note_and_unread_columns_no_check(tmp_path):
    (tmp_path / "people.csv").write_text("person,cost_rate,phone,desk\nA,ask HR,1,2\n")
    instance = consultplan.load({"people": str(tmp_path / "people.csv")})
    assert len(instance.read(Need("people", ()))["people"]) == 1
    assert [note.split(": ")[1] for note in instance.notes] == [
        "ignored extra columns phone and desk"
    ]
