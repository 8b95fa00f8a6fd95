import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

import consultplan
from consultplan.conditions import Condition
from tests.helpers import refusal

AS_SAVED = Path(__file__).parent.parent / "cases" / "as-saved"


def test_files_as_saved_give_their_answer_and_survive_a_round_trip(cli, tmp_path):
    first = cli("assign-staff", AS_SAVED / "instance.yaml", "--out", "plan", "--format", "csv")
    rows = {row["person"]: row for row in csv.DictReader(first.stdout.splitlines())}
    assert (rows["010"]["hours"], rows["8"]["hours"]) == ("1200.5", "7.5")
    assert (rows["010"]["project"], rows["8"]["project"]) == ("'=1+1", "[bold]Zoë")
    assert "Téléphone" in first.stderr
    again = cli(
        "assign-staff", AS_SAVED, "--out", "plan", "--previous", "plan", "--format", "json", "-q"
    )
    summary = json.loads(again.stdout)
    assert (summary["profit"], summary["moved_hours"], again.stderr) == (15700, 0, "")
    assert summary == json.loads((tmp_path / "plan" / "summary.json").read_text("utf-8"))
    assert (tmp_path / "plan" / "assignments.csv").read_text("utf-8") == first.stdout


def test_a_bare_narrow_ascii_environment_and_a_piped_instance(cli):
    instance = """
    calendar: {periods: 1}
    people: [{person: "[red]Zoë", hours: 5}]
    skills: [{skill: S, bill_rate: 1}]
    demand: [{project: P, hours: 9}]
    """
    bare = {"COLUMNS": "40", "PYTHONIOENCODING": "ascii"}
    ran = cli("assign-staff", "-", "--margin", "10%", "--report", input=instance, env=bare)
    assert (ran.returncode, ran.stderr) == (3, "")
    assert "[red]Zo?" in ran.stdout and "\x1b" not in ran.stdout
    assert max(map(len, ran.stdout.splitlines())) <= 40


def test_a_table_from_standard_input(cli, tmp_path):
    (tmp_path / "i.yaml").write_text(
        "calendar: {periods: 1}\npeople: '-'\ndemand: [{project: P, hours: 4}]"
    )
    ran = cli("schedule-improvements", "i.yaml", "--format", "json", input="person;hours\nA;9,5\n")
    assert json.loads(ran.stdout)["total_hours"] == 5.5


def test_a_closed_pipe_is_no_error(cli, configs, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"capture_output": False, "stdout": writer, "stderr": subprocess.PIPE}
    ran = cli("assign-staff", configs / "firm-aa-1.yaml", "--format", "csv", **streams)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert (tmp_path / "out" / "assign-staff" / "assignments.csv").exists()


def test_exit_codes_and_what_each_leaves(cli, configs, tmp_path):
    short, out = configs / "firm-aa-2.yaml", tmp_path / "out" / "assign-staff"
    assert (
        cli("assign-staff", short, "--allow-shortfall", "--fail-if", "shortfall_hours>0").returncode
        == 5
    )
    plan = (out / "summary.json").read_bytes()
    assert cli("assign-staff", short).returncode == 3
    assert (out / "infeasible" / "shortage.csv").exists()
    assert (
        cli(
            "staff-projects", configs / "staffing-10.yaml", "--out", out, "--time-limit", 0.001
        ).returncode
        == 4
    )
    refused = cli("assign-staff", short, "--seed", "x")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert (out / "summary.json").read_bytes() == plan


def test_version_completion_and_a_light_help(cli):
    assert cli("--version").stdout == f"consultplan {consultplan.__version__}\n"
    asked = {
        "_CONSULTPLAN_COMPLETE": "complete_bash",
        "COMP_WORDS": "consultplan ass",
        "COMP_CWORD": "1",
    }
    assert cli(env=asked).stdout.split() == ["assign-staff"]
    imports = cli("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imports and "numpy" not in imports


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("gap > 1%", True),
        ("gap<=0.01", False),
        ("status != 'optimal'", True),
        ("proven==false", True),
    ],
)
def test_conditions(text, holds):
    summary = {"gap": 0.02, "status": "feasible", "proven": False}
    assert Condition.parse(text, summary).holds(summary) is holds


@pytest.mark.parametrize(
    "text", ["gpa>0", "gap", "gap>low", "gap>0 or gap<0", "print('x')>0", "gap>nan"]
)
def test_a_condition_that_is_not_a_plain_comparison_is_refused(text):
    assert "--fail-if" in refusal(Condition.parse, text, ["gap"])


def test_a_condition_on_a_figure_that_is_missing_does_not_pass_silently():
    assert "gives no `gap`" in refusal(Condition.parse("gap>0", ["gap"]).holds, {"gap": None})
