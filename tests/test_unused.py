"""What a run says of its warnings, its defaults and the facts that it leaves unused."""

from dataclasses import dataclass, replace

import pytest

import consultplan
from consultplan import catalogue
from consultplan.api import prepare
from consultplan.conditions import Condition
from consultplan.intake.cells.kinds import TEXT
from consultplan.intake.schema import Need
from consultplan.settings import Given, Options, setting
from consultplan.spec import Ignored
from consultplan.tools.reference import reference
from consultplan.unused import unused_facts
from tests.helpers import small_firm

FIRM = small_firm(
    projects=[{"project": "P", "p_fail": 0.1, "p_delay": ""}],
    profiles="no such file.csv",
    lead_time="3 weeks",
)


def test_one_note_names_what_was_given_and_not_used():
    result = consultplan.solve("assign-staff", FIRM)
    (line,) = (note for note in result.remarks if note.startswith("not used"))
    assert all(part in line for part in ("`projects` (p_fail)", "`profiles`", "`lead_time`"))
    assert "hours_per_week" not in line


def test_set_on_an_unused_fact_is_a_warning_that_fail_if_can_count():
    changes = {"projects.P.p_delay": 0.2, "people.A.hours_per_week": 39}
    plain, changed = (consultplan.solve("assign-staff", FIRM, changes=c) for c in ({}, changes))
    assert [text for text in changed.warnings if text not in plain.warnings] == [
        "--set projects.P.p_delay has no effect: this run does not use `projects.p_delay`"
    ]
    more = Condition.parse(f"warnings>{len(plain.warnings)}", ())
    assert (more.holds(plain.summary), more.holds(changed.summary)) == (False, True)
    assert set(changed.warnings) <= set(changed.summary["notes"])


def test_vary_on_an_unused_fact_is_a_warning():
    vary = {"projects.P.p_fail": [0.2], "people.A.hours_per_week": [39]}
    summary = consultplan.sweep("assign-staff", FIRM | {"profiles": []}, vary).summary
    assert summary["warnings"] == 1
    assert summary["notes"][0].startswith("--vary projects.P.p_fail has no effect")


@pytest.mark.parametrize(("objective", "unused"), [("max-profit", True), ("balance", False)])
def test_a_fact_can_count_under_one_objective_alone(objective, unused):
    rule = Ignored(("projects.p_fail",), unless={"objective": ("balance",)})
    spec = replace(catalogue.model("assign-staff"), ignores=(rule,))
    instance, settings = prepare(spec, FIRM, {"objective": objective}, {})
    instance.read(Need("projects"))
    assert ("projects.p_fail" in unused_facts(spec, instance, settings)) == unused
    assert rule.condition == "with `--objective balance`"


def test_check_and_the_reference_say_who_reads_what():
    unused = consultplan.check(FIRM | {"profiles": []}).summary["unused"]
    assert "skills.external_rate" in unused["schedule-improvements"]
    assert "skills.external_rate" not in unused["staff-projects"]
    (row,) = (line for line in reference().splitlines() if line.startswith("| `p_delay` |"))
    assert row.endswith("| robust-portfolio |")


def test_format_2_changes_a_default_but_not_a_choice():
    @dataclass(frozen=True, kw_only=True)
    class Sample(Options):
        style: str = setting("old", TEXT, "", format_2="new")

    assert [Sample.parse({}, format).style for format in (1, 2)] == ["old", "new"]
    assert not Sample.parse({}, 2).given
    assert Sample.parse({"style": Given("old")}, 2).style == "old"
    assert Sample.declared()["style"].default_in_words == "old (new under format 2)"
