import json

import yaml

import consultplan
from consultplan.output.journal import JOURNAL
from tests.helpers import WEEKS, refusal, small_firm


def saved(folder, content=None, command="assign-staff", **settings):
    consultplan.save(consultplan.solve(command, content or small_firm(), **settings), folder)
    return folder


def test_compare_gives_figures_and_moves(tmp_path):
    # A is cheaper and does 40 of the 50 Design hours; with 25 hours, 15 move to B at 22.50 more.
    base, less = (
        saved(tmp_path / "a"),
        saved(tmp_path / "b", changes={"people.A.hours_per_week": 25}),
    )
    summary = consultplan.compare(base, less).summary
    assert (summary["moved_hours"], summary["figures"]["profit"]["change"]) == (15, -337.5)
    assert consultplan.compare(base, base).headline == "The two plans are the same."
    short = saved(tmp_path / "c", without=["B"])
    assert consultplan.compare(base, short).summary["figures"]["status"]["second"] == "infeasible"
    assert "cannot compare" in refusal(
        consultplan.compare, base, saved(tmp_path / "d", command="staff-projects")
    )


def test_compare_matches_periods_by_date(tmp_path):
    projects = [{"project": "P", "earliest_start": "2027-01-11"}]
    first = saved(tmp_path / "a", small_firm(projects=projects))
    rolled = saved(
        tmp_path / "b", small_firm(projects=projects, calendar={**WEEKS, "start": "2027-01-11"})
    )
    assert consultplan.compare(first, rolled).summary["moved_hours"] == 0


def test_a_sweep_has_a_row_for_every_run_even_a_failed_one(cli, tmp_path):
    (tmp_path / "i.yaml").write_text(yaml.safe_dump(small_firm()), "utf-8")
    grid = ("--vary", "scale_capacity=1,0.5,-1", "--vary", "margin=10%,20%")
    ran = cli("sweep", "assign-staff", "i.yaml", *grid, "--jobs", 2, "--format", "json")
    rows = json.loads(ran.stdout)["rows"]
    assert ran.returncode == 0
    assert [row["exit_code"] for row in rows] == [0, 0, 3, 3, 2, 2]
    # 50 hours at 150 and 30 at 100 bill 10,500.
    assert [rows[0]["profit"], rows[1]["profit"], rows[2]["shortfall_hours"]] == [1050, 2100, 20]
    assert "'-1'" in rows[4]["error"]
    assert len((tmp_path / "out" / "sweep" / "sweep.csv").read_text("utf-8").splitlines()) == 7


def test_a_sweep_resumes_unless_its_input_changed(tmp_path):
    def sweep(content):
        return consultplan.sweep(
            "assign-staff", content, {"margin": [0.1, 0.2]}, out=tmp_path
        ).summary

    whole = sweep(small_firm())
    journal = tmp_path / JOURNAL
    journal.write_bytes(journal.read_bytes()[:-20])  # As a kill in mid-line would leave it.
    resumed = sweep(small_firm())
    assert (resumed["reused"], resumed["rows"]) == (1, whole["rows"])
    assert sweep(small_firm(demand=[{"project": "P", "skill": "Build", "hours": 1}]))["reused"] == 0


def test_a_sweep_refuses_a_key_that_would_fail_every_run():
    assert "did you mean 'margin'" in refusal(
        consultplan.sweep, "assign-staff", small_firm(), {"margn": [1]}
    )
    assert "varied and fixed" in refusal(
        consultplan.sweep, "assign-staff", small_firm(), {"seed": [1]}, seed=2
    )
