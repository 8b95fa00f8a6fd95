import os
import pickle
import subprocess
import sys
import threading
import time
from functools import partial

import numpy as np
import pytest

from consultplan.errors import InputError
from consultplan.notes import WarningNote
from consultplan.solver import Model, Run
from consultplan.solver.compiled import compiled


@pytest.mark.parametrize("jobs", [1, 3])
def test_values_and_notes_come_in_the_order_of_the_items(jobs):
    run = Run(jobs=jobs)

    def square(number):
        time.sleep(0.01 * (3 - number))
        run.warn(f"at {number}")
        return sum(run.map(abs, [number] * number))

    assert run.map(square, range(4)) == [0, 1, 4, 9]
    assert run.notes == ["at 0", "at 1", "at 2", "at 3"]
    assert all(isinstance(note, WarningNote) for note in run.notes)


def test_the_first_error_is_raised_and_later_items_are_told_to_stop():
    run, together = Run(jobs=3), threading.Barrier(3, timeout=30)

    def fail(number):
        together.wait()
        while number == 2 and not run.out_of_time:
            time.sleep(0.001)
        raise InputError(f"item {number}")

    with pytest.raises(InputError, match="item 0"):
        run.map(fail, range(3))
    assert not run.out_of_time


def test_an_interrupt_stops_the_helpers():
    run, together, before = (
        Run(jobs=2),
        threading.Barrier(2, timeout=30),
        set(threading.enumerate()),
    )

    def work(_):
        together.wait()
        if threading.current_thread() in before:
            raise KeyboardInterrupt
        while not run.out_of_time:
            time.sleep(0.001)

    with pytest.raises(KeyboardInterrupt):
        run.map(work, range(2))
    assert set(threading.enumerate()) <= before


def meet(run, flag, caller, die, number):
    """The caller waits until a helper process has taken an item."""
    if os.getpid() != caller:
        flag.touch()
        if die:
            os._exit(1)
    while not flag.exists() and not run.out_of_time:
        time.sleep(0.01)
    run.note(f"at {number}")
    return os.getpid()


@pytest.mark.parametrize("die", [False, True])
def test_a_helper_process_takes_items_and_the_caller_redoes_one_that_it_loses(tmp_path, die):
    run = Run(time.monotonic() + 60, jobs=2, on_progress=lambda *_: None)
    work = partial(meet, run, tmp_path / "met", os.getpid(), die)
    assert len(set(run.map(work, range(2), processes=True))) == (1 if die else 2)
    assert (tmp_path / "met").exists()
    assert run.notes == ["at 0", "at 1"]


@pytest.mark.parametrize(("given", "engine"), [(False, "highs"), (True, "cbc")])
def test_a_solution_names_its_engine_and_a_named_solver_is_kept(given, engine):
    model = Model("pick", maximise=True)
    model.add(model.rows("room", 1, "<=", 4), model.binaries("take", 3, [3, 2, 2]), [3, 2, 2])
    run = Run(jobs=2, solver_given=given).fastest()
    starts = [None, np.array([1.0, 0, 0]), np.array([0.0, 1, 1])]
    found = run.map(lambda start: run.optimise(model, start=start), starts)
    assert [(s.objective, s.engine) for s in found] == [(4, engine), (4, engine), (4, "search")]


@compiled
def twice(number):
    return 2 * number


def test_a_compiled_function_pickles_by_name():
    assert pickle.loads(pickle.dumps(twice)) is twice


LOOPS = """
import sys
from consultplan.solver.compiled import compiled

@compiled
def twice(n):
    return 2 * n

@compiled
def total(n):
    return twice(n) + 1

assert "numba" not in sys.modules
print(total(20))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="blocks Linux's cache folder")
def test_compiled_code_is_kept_even_where_neither_package_nor_home_can_be_written(tmp_path):
    (tmp_path / "loops.py").write_text(LOOPS, "utf-8")
    (blocked := tmp_path / "__pycache__").touch()
    places = {"HOME": blocked, "XDG_CACHE_HOME": blocked, "TMPDIR": tmp_path, "NUMBA_CACHE_DIR": ""}
    done = subprocess.run(
        [sys.executable, tmp_path / "loops.py"], env=os.environ | places, capture_output=True
    )
    assert (done.stdout, done.stderr) == (b"41\n", b"")
    assert len(list(tmp_path.glob("consultplan-compiled-*/*/*.nbc"))) == 2
