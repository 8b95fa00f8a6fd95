"""The command line in Excel's company, on older consoles, and in shells that leave `~` alone."""

import codecs
import json

import pytest
import yaml
from consultplan_cli import screen
from consultplan_cli.app import build_app
from rich import console
from typer.testing import CliRunner

FIRM = {
    "calendar": {"periods": 1},
    "people": [{"person": "Zoë", "hours": 9, "cost_rate": 1}],
    "skills": [{"skill": "S", "bill_rate": 2, "external_rate": 3}],
    "projects": [{"project": "P"}],
    "demand": [{"project": "P", "skill": "S", "hours": 5}],
}


@pytest.fixture(scope="module")
def app():
    return build_app()


@pytest.fixture
def run(app, tmp_path, monkeypatch):
    """Runs a line in this process. The home folder is `tmp_path`, and holds `firm.yaml`."""
    (tmp_path / "firm.yaml").write_text(yaml.safe_dump(FIRM), "utf-8")
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    home = dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path))
    monkeypatch.setattr("consultplan_cli.planning.BEGAN", None)
    return lambda line: CliRunner().invoke(app, line.split(), env=home, catch_exceptions=False)


def test_excel_csv_adds_only_the_mark_and_the_plan_still_opens(run, tmp_path):
    run("assign-staff ~/firm.yaml --out ~/plain")
    printed = run("assign-staff ~/firm.yaml --out ~/marked --excel-csv --format csv").stdout_bytes
    for table in (tmp_path / "plain").glob("*.csv"):
        marked = (tmp_path / "marked" / table.name).read_bytes()
        assert marked == codecs.BOM_UTF8 + table.read_bytes()
    assert printed == (tmp_path / "marked" / "assignments.csv").read_bytes()
    again = run("assign-staff ~/firm.yaml --out ~/next --previous ~/marked --format json -q")
    assert json.loads(again.stdout)["moved_hours"] == 0
    assert run("compare ~/plain ~/marked").exit_code == 0


def test_a_tilde_is_the_home_folder_in_every_flag(run, tmp_path):
    assert run("staff-projects ~/firm.yaml --out ~/starts --excel-csv").exit_code == 0
    assert (
        run("assign-staff ~/firm.yaml --from ~/starts --out ~/a --write-model ~/m.lp").exit_code
        == 0
    )
    assert (tmp_path / "m.lp").exists() and (tmp_path / "a" / "summary.json").exists()
    assert list((tmp_path / "elsewhere").iterdir()) == []


def test_infeasibility_exits_3_whatever_the_alarms(run):
    line = "assign-staff ~/firm.yaml --set people.Zoë.hours=1 --fail-if status==infeasible"
    assert run(line).exit_code == 3


def test_a_missing_argument_shows_the_usage(run):
    assert run("assign-staff").exit_code == 2


def test_an_older_windows_console_gets_colours_from_rich_and_no_codes(monkeypatch, capsys):
    drawn = []

    class OlderConsole(console.Console):
        def __init__(self, **options):
            super().__init__(
                legacy_windows=True, force_terminal=True, color_system="windows", **options
            )

        def print(self, text, **options):
            drawn.append(text)

    monkeypatch.setattr(screen, "Console", OlderConsole)
    screen.show("\x1b[1mZoë\x1b[0m is free\n")
    assert (drawn[0].plain, drawn[0].spans[0].style.bold) == ("Zoë is free", True)
    assert capsys.readouterr().out == ""
