import itertools
import os
import time

import numpy as np
import pytest

from consultplan.solver import Model, Run, WarmModel

SOLVERS = ["cbc", "highs"]


def knapsack(seed, items=10, rows=2):
    random = np.random.default_rng(seed)
    weights = random.integers(20, 100, (rows, items))
    values = weights.mean(0) + random.integers(1, 20, items)
    model = Model("knapsack", maximise=True)
    model.constant = 7
    chosen = model.binaries("chosen", items, values)
    model.add(model.rows("room", (rows, 1), "<=", weights.sum(1)[:, None] // 2), chosen, weights)
    return model


def brute_force(model):
    plans = (np.array(bits, float) for bits in itertools.product((0, 1), repeat=model.cost.size))
    return max(model.value(plan) for plan in plans if model.allows(plan))


@pytest.mark.parametrize("seed", range(2))
def test_both_solvers_match_brute_force(seed):
    model = knapsack(seed)
    best = brute_force(model)
    for solver in SOLVERS:
        run = Run(solver=solver)
        solution = run.optimise(model, start=np.zeros(10))
        assert (solution.status, run.notes) == ("optimal", [])
        assert (solution.objective, solution.bound) == pytest.approx((best, best))


@pytest.mark.parametrize("solver", SOLVERS)
def test_duals_are_gains_per_unit_in_the_models_own_sense(solver):
    # max 3x + 2y with x + y <= 4.5 and x <= 3.3: one more unit of each row is worth 2 and 1.
    model = Model("lp", maximise=True)
    x, y = model.variables("x", 2, cost=[3, 2])
    both, alone = model.rows("limit", 2, "<=", [4.5, 3.3])
    model.add([both, both, alone], [x, y, x])
    assert Run(solver=solver).optimise(model).duals.tolist() == pytest.approx([2, 1])
    warm = WarmModel(model)
    warm.set_row_bounds(both, -np.inf, 2)
    assert warm.solve(10).objective == pytest.approx(6)
    model.add(model.rows("too_much", 1, ">=", 5), [x, y])
    assert Run(solver=solver).optimise(model).status == "infeasible"


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_search_cut_short_is_not_called_optimal(solver):
    solution = Run(solver=solver).optimise(
        knapsack(0, items=60, rows=10), nodes=1, start=np.zeros(60)
    )
    assert solution.status == "feasible"
    assert solution.objective < solution.bound < 1.1 * solution.objective


def fake_cbc(tmp_path, monkeypatch, script):
    if os.name != "posix":
        pytest.skip("the fake is a shell script")
    path = tmp_path / "cbc"
    path.write_text(f"#!/bin/sh\n{script}\n", "utf-8")
    path.chmod(0o755)
    monkeypatch.setenv("CONSULTPLAN_CBC", str(path))


@pytest.mark.parametrize(
    "script", ["kill -SEGV $$", "exit 0", "echo Optimal > status.txt; : > values.bin"]
)
def test_highs_stands_in_for_a_solver_that_crashes(tmp_path, monkeypatch, script):
    fake_cbc(tmp_path, monkeypatch, script)
    run, model = Run(), knapsack(0, items=6)
    assert run.optimise(model).objective == pytest.approx(brute_force(model))
    assert "HiGHS" in run.notes[0]


def test_a_solver_that_hangs_is_killed_and_the_start_is_kept(tmp_path, monkeypatch):
    model, start = knapsack(0), np.eye(10)[0]
    Run().optimise(model)  # Loads PuLP before the clock starts.
    fake_cbc(tmp_path, monkeypatch, f"trap '' INT; echo $$ > {tmp_path}/pid; exec sleep 600")
    solution = Run(deadline=time.monotonic() + 1).optimise(model, start=start)
    assert (solution.status, solution.values.tolist()) == ("feasible", start.tolist())
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text("utf-8")), 0)


def test_no_time_means_no_claim():
    assert Run(deadline=0).optimise(knapsack(0)).status == "unknown"


def test_a_false_verdict_of_infeasible_is_overruled(tmp_path, monkeypatch):
    fake_cbc(tmp_path, monkeypatch, "echo Integer infeasible > status.txt")
    model = knapsack(0, items=6)
    assert Run().optimise(model).objective == pytest.approx(brute_force(model))


def test_an_lp_that_ends_without_a_verdict_is_solved_afresh(monkeypatch):
    import highspy

    model, real, calls = knapsack(0), highspy.Highs.run, itertools.count()
    expected = WarmModel(model, relax=True).solve(10).objective
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: next(calls) and real(highs))
    assert WarmModel(model, relax=True).solve(10).objective == pytest.approx(expected)
