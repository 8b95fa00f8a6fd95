import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import consultplan
from tests.intake.test_instance import BOMB

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, signals and rlimits")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text("utf-8").split()[2] != "Z"
    except OSError:
        return False


@pytest.fixture
def plan(tmp_path, configs):
    return consultplan.save(
        consultplan.solve("assign-staff", configs / "firm-aa-1.yaml"), tmp_path / "plan"
    )


def start_with_hanging_solver(tmp_path, *arguments):
    """The process, and its solver's process id once that is running."""
    solver, pid = tmp_path / "cbc", tmp_path / "pid"
    solver.write_text(f"#!/bin/sh\necho $$ > {pid}\nexec sleep 600\n", "utf-8")
    solver.chmod(0o755)
    (tmp_path / "tmp").mkdir()
    environment = {**os.environ, "CONSULTPLAN_CBC": str(solver), "TMPDIR": str(tmp_path / "tmp")}
    command = [sys.executable, "-m", "consultplan_cli", *map(str, arguments)]
    process = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: pid.exists() and pid.read_text("utf-8"))
    return process, int(pid.read_text("utf-8"))


@on_linux
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_leaves_no_solver_and_the_last_plan(cli, tmp_path, configs, plan, name, code):
    before, arguments = contents(plan), ("assign-staff", configs / "firm-aa-3.yaml", "--out")
    process, solver = start_with_hanging_solver(tmp_path, *arguments, plan)
    process.send_signal(signal.Signals[name])
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == code
    wait_until(lambda: not is_running(solver))
    assert contents(plan) == before
    if name == "SIGKILL":
        cli(*arguments, "next", env={"TMPDIR": str(tmp_path / "tmp")})
    assert list((tmp_path / "tmp").iterdir()) == []


@on_linux
@pytest.mark.parametrize(("name", "code"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_stopped_sweep_leaves_no_solver(tmp_path, configs, name, code):
    arguments = ("sweep", "assign-staff", configs / "firm-aa-1.yaml", "--vary", "margin=0.1")
    process, solver = start_with_hanging_solver(tmp_path, *arguments, "--out", tmp_path / "out")
    process.send_signal(signal.Signals[name])
    process.communicate()
    assert process.returncode == code
    wait_until(lambda: not is_running(solver))


@on_linux
def test_a_disk_that_fills_leaves_the_last_plan(cli, configs, plan):
    import resource

    def tiny_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    before = contents(plan)
    ran = cli("assign-staff", configs / "firm-aa-3.yaml", "--out", plan, preexec_fn=tiny_files)
    assert (ran.returncode, "cannot write" in ran.stderr) == (2, True)
    assert contents(plan) == before


@pytest.mark.parametrize("out", [pytest.param("/proc/plan", marks=on_linux), "file/plan"])
def test_an_unwritable_folder_is_named(cli, tmp_path, configs, out):
    (tmp_path / "file").touch()
    ran = cli("assign-staff", configs / "firm-aa-1.yaml", "--out", out)
    assert (ran.returncode, f"cannot write to {Path(out)}" in ran.stderr) == (2, True)


def test_an_out_that_holds_the_inputs(cli, tmp_path, configs):
    shutil.copytree(configs.parent / "data" / "firm-x", tmp_path / "firm")
    folder = tmp_path / "firm"
    (folder / "people.csv").rename(folder / "outlook.csv")
    (folder / "i.yaml").write_text("calendar: {periods: 1}\npeople: outlook.csv\ndemand: []")
    before = contents(folder)
    ran = cli("schedule-improvements", folder / "i.yaml", "--out", folder)
    assert (ran.returncode, "outlook.csv is an input" in ran.stderr) == (2, True)
    assert contents(folder) == before


@on_linux
@pytest.mark.parametrize("text", [BOMB, "calendar: {periods: 1e9}"], ids=["aliases", "horizon"])
def test_absurd_input_is_refused_under_a_memory_cap(cli, tmp_path, text):
    import resource

    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    (tmp_path / "i.yaml").write_text(text, "utf-8")
    ran = cli("assign-staff", "i.yaml", preexec_fn=capped)
    assert ran.returncode == 2
    assert "limit of" in ran.stderr or "between 1 and 5,000" in ran.stderr
