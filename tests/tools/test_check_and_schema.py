import jsonschema
import pytest
import yaml

import consultplan
from consultplan import catalogue
from consultplan.errors import OutputError
from consultplan.output.instances import save_examples
from consultplan.tools.json_schema import json_schema
from consultplan.tools.reference import reference
from tests.helpers import small_firm


def test_the_small_firm_is_ready_for_everything(configs):
    assert consultplan.check(configs / "small-firm.yaml").summary["ready"] == list(
        catalogue.models()
    )


@pytest.mark.parametrize(
    ("command", "settings", "value"),
    [
        ("plan", {"skip": ["portfolio,deals", "teams"]}, "portfolio,deals; teams"),
        ("bid", {"scenarios": 0}, "0"),
    ],
)
def test_a_bad_setting_of_any_command_is_a_fault(command, settings, value):
    (fault,) = consultplan.check(small_firm(**{command: settings})).summary["faults"]
    assert fault["value"] == value


def test_what_is_lacking_or_suspicious_is_no_fault():
    demand = [{"project": "P", "step": 9, "skill": "Build", "hours": 5}]
    summary = consultplan.check(
        small_firm(demand=demand, abilities=[{"person": "A", "skill": "Design"}])
    ).summary
    assert summary["ok"] and "assign-staff" in summary["ready"]
    assert "`tasks`" in summary["lacks"]["markov-eta"][0]
    warnings = " ".join(summary["warnings"])
    assert (
        "nobody has a skill that demand names: Build" in warnings
        and "outside the calendar" in warnings
    )


def test_faults_are_found_in_tables_that_no_ready_command_reads(cli, tmp_path):
    content = small_firm(
        links=[{"project": "P", "rule": "needs", "others": "P"}], leave=[{"person": "Z", "from": 1}]
    )
    (tmp_path / "i.yaml").write_text(yaml.safe_dump(content), "utf-8")
    ran = cli("check", "i.yaml")
    assert ran.returncode == 2
    assert "'needs'" in ran.stderr and "'Z'" in ran.stderr
    assert not (tmp_path / "out").exists()


def test_the_schema_takes_every_example_and_no_typing_slip(configs):
    validator = jsonschema.Draft7Validator(json_schema())
    validator.check_schema(json_schema())
    for path in configs.glob("*.yaml"):
        validator.validate(yaml.safe_load(path.read_text("utf-8")))
    validator.validate(small_firm())
    for slip in (
        {"peple": "x"},
        {"people": [{"persn": "A"}]},
        {"schedule-improvements": {"risk": 2}},
    ):
        assert not validator.is_valid(slip)


def test_the_reference_page_is_current(configs):
    assert (configs.parent / "docs" / "reference.md").read_text("utf-8") == reference()


def test_examples_are_complete_and_never_overwrite_a_users_changes(tmp_path, configs):
    written = save_examples(tmp_path)
    assert [path.name for path in written] == sorted(path.name for path in configs.glob("*.yaml"))
    assert all(consultplan.check(path).summary["ok"] for path in written)
    written[0].write_text("mine")
    with pytest.raises(OutputError, match="would be overwritten"):
        save_examples(tmp_path)
    assert written[0].read_text("utf-8") == "mine"
