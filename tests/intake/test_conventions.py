import pytest

import consultplan
from consultplan.intake.changes import apply_change, is_change
from tests.helpers import small_firm


def test_a_file_without_a_format_is_format_1():
    assert consultplan.load(small_firm()).format == 1
    assert consultplan.load(small_firm(format=2)).format == 2


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("working_week", "37:30", 37.5),
        ("grade_reach", "0", 0),
        ("lead_time", "3", (3, "period")),
        ("lead_time", "10 working days", (10, "workday")),
        ("encoding", "Windows-1250", "cp1250"),
        ("holidays", "GB-ENG", {"": ("GB-ENG",)}),
    ],
)
def test_a_firm_wide_key_reads_alike_from_the_file_and_from_set(key, text, value):
    written = consultplan.load(small_firm(**{key: text}))
    changed = apply_change(consultplan.load(small_firm()), key, text)
    assert is_change(key)
    assert getattr(written.conventions, key) == getattr(changed.conventions, key) == value


def test_each_office_has_its_holidays_and_files_are_seen_from_the_instance(tmp_path):
    (tmp_path / "i.yaml").write_text("holidays: {Leeds: [GB-ENG, shut.ics], Bonn: DE-BY}")
    instance = apply_change(consultplan.load(tmp_path / "i.yaml"), "holidays.Bonn", "DE-NW")
    assert instance.conventions.holidays == {
        "Leeds": ("GB-ENG", str(tmp_path / "shut.ics")),
        "Bonn": ("DE-NW",),
    }
