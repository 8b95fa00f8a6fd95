"""Interrupts, a calling program's own HiGHS, and computers without CBC or numba."""

import errno
import gzip
import subprocess
import threading

import highspy
import pytest

from consultplan.errors import OutputError
from consultplan.solver import Run, WarmModel, cbc, compiled, highs
from consultplan.solver.model_file import ModelFile
from tests.solver.test_run import brute_force, knapsack


@pytest.fixture
def solving(monkeypatch):
    """Events for HiGHS having begun and ended a solve."""
    begun, ended, real = threading.Event(), threading.Event(), highspy.Highs.run

    def run(solver):
        begun.set()
        real(solver)
        ended.set()

    monkeypatch.setattr(highspy.Highs, "run", run)
    return begun, ended


def endless():
    return WarmModel(knapsack(0, items=250, rows=30)).solve(600)


def test_an_interrupt_stops_highs(monkeypatch, solving):
    def interrupt():
        solving[0].wait()
        raise KeyboardInterrupt

    monkeypatch.setattr(highs, "task_cancelled", interrupt)
    with pytest.raises(KeyboardInterrupt):
        endless()
    assert solving[1].wait(60)


def test_an_interrupt_stops_highs_on_a_helper_thread(solving):
    def work(_):
        if threading.current_thread() is not threading.main_thread():
            return endless()
        solving[0].wait()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Run(jobs=2).map(work, range(2))
    assert solving[1].wait(60)


def test_the_caller_may_use_highs_with_more_threads_before_and_after():
    def callers_own():
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 2)
        solver.addVariable(0, 1)
        return solver.run()

    for _ in range(2):
        assert callers_own() == highspy.HighsStatus.kOk
        assert WarmModel(knapsack(0), relax=True).solve(60).status == "optimal"


def test_highs_prints_nothing(capfd):
    assert WarmModel(knapsack(0)).solve(60).found
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("asked", ["", "--solver", "variable"])
def test_a_cbc_that_cannot_start_is_mentioned_only_if_asked_for(monkeypatch, asked):
    tries = []

    def without_rosetta(*_, **__):
        tries.append(1)
        raise OSError(getattr(errno, "EBADARCH", 86), "Bad CPU type in executable")

    Run().optimise(model := knapsack(0, items=6))
    monkeypatch.setattr(subprocess, "Popen", without_rosetta)
    monkeypatch.setattr(cbc, "_WILL_NOT_START", {})
    monkeypatch.setenv("CONSULTPLAN_CBC", "mine" if asked == "variable" else "")
    run = Run(solver_given=asked == "--solver")
    for _ in range(2):
        solution = run.optimise(model)
        assert (solution.engine, solution.objective) == ("highs", pytest.approx(brute_force(model)))
    assert (len(run.notes), len(tries)) == (bool(asked), 1)


def test_without_numba_a_loop_runs_as_plain_python(monkeypatch):
    monkeypatch.setattr(compiled, "has_numba", lambda: False)
    loop = compiled.compiled(lambda anything: type(anything).__name__)
    assert (loop(object()), compiled.is_compiled(loop)) == ("object", False)


def test_a_cache_folder_that_windows_refuses_is_not_left_to_numba(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(compiled.sys, "platform", "win32")
    assert compiled._would_hang(tmp_path / "file" / "cache")
    assert not compiled._would_hang(tmp_path / "cache")


@pytest.mark.parametrize(("name", "section"), [("m.mps", b"COLUMNS"), ("m.LP", b"Subject To")])
def test_a_gzipped_model_is_the_plain_one(tmp_path, name, section):
    for path in (tmp_path / name, tmp_path / f"{name}.gz"):
        ModelFile(path).write(knapsack(0))
    assert gzip.decompress(path.read_bytes()) == (tmp_path / name).read_bytes()
    assert section in (tmp_path / name).read_bytes()
    with pytest.raises(OutputError, match=r"\.mps\.gz"):
        ModelFile(tmp_path / f"{name}.zip")
