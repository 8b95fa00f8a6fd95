"""CBC as a child process, fed by PuLP."""

import math
import os
import re
import shutil
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from consultplan.errors import OutOfTime, SolverError
from consultplan.solver.model import Model, Solution, SolverLimits
from consultplan.solver.process import CannotStart, run_until, scratch_folder
from consultplan.solver.pulp_model import to_pulp

PATH_VARIABLE = "CONSULTPLAN_CBC"
# PuLP cannot be stopped while it writes a file, which can take longer than building it did.
_WRITE_TO_BUILD_TIME = 2.5
_WILL_NOT_START: dict[str, str] = {}
"""Why, by program, so that no further model is written out for it."""
_NUMBER = r"(-?[\d.]+(?:e[+-]?\d+)?)"


def solve_with_cbc(
    model: Model, limits: SolverLimits, start: np.ndarray | None, options: Sequence[str]
) -> Solution:
    """Write the model as MPS, run CBC on it, and check its answer against the model.

    `options` are further CBC arguments. Raises `SolverError` if CBC crashes or cannot be believed,
    and `CannotStart` if it does not run here.
    """
    if (program := _executable()) not in _WILL_NOT_START:
        try:
            return _solve(program, model, limits, start, options)
        except CannotStart as error:
            _WILL_NOT_START[program] = str(error)
    raise CannotStart(_WILL_NOT_START[program])


def cbc_is_named() -> bool:
    """Whether the user has chosen a CBC program of their own."""
    return bool(os.environ.get(PATH_VARIABLE))


def _solve(
    program: str,
    model: Model,
    limits: SolverLimits,
    start: np.ndarray | None,
    options: Sequence[str],
) -> Solution:
    deadline = time.monotonic() + limits.seconds
    with scratch_folder() as folder:
        try:
            order = _write(model, folder / "model.mps", limits.seconds)
        except OutOfTime:
            return Solution("unknown", bound=model.no_bound)
        mixed = bool(model.integer.any())
        arguments = [program, "model.mps"]
        if start is not None and mixed:
            _write_start(folder / "start.txt", np.append(start, 1.0)[order])
            arguments += ["-mips", "start.txt"]
        seconds = max(deadline - time.monotonic(), 0.01)
        arguments += [*_limit_arguments(limits, seconds), *options]
        arguments += ["-solve" if mixed else "-initialSolve"]
        arguments += ["-solution", "status.txt", "-saveSolution", "values.bin"]
        code = run_until(arguments, folder, folder / "log.txt", seconds)
        if code is None:
            return Solution("unknown", bound=model.no_bound)
        if code != 0:
            raise SolverError(f"it ended with code {code}")
        return _read(model, order, folder, limits)


def _executable() -> str:
    from pulp.apis.coin_api import PULP_CBC_CMD

    chosen = os.environ.get(PATH_VARIABLE) or PULP_CBC_CMD.pulp_cbc_path
    return os.path.abspath(shutil.which(chosen) or chosen)


def _write(model: Model, path: Path, seconds: float) -> np.ndarray:
    """Write the model; return the model's index of each column, -1 for the constant."""
    give_up = time.monotonic() + seconds / (1 + _WRITE_TO_BUILD_TIME)

    def check_time() -> None:
        if time.monotonic() > give_up:
            raise OutOfTime

    problem = to_pulp(model, minimise=True, check_time=check_time)
    check_time()
    written = problem.writeMPS(str(path), rename=1)[0]
    return np.array(
        [-1 if v.name == "constant" else int(v.name.rpartition("_")[2]) for v in written]
    )


def _write_start(path: Path, values: np.ndarray) -> None:
    lines = (f"{index} X{index:07d} {value!r} 0\n" for index, value in enumerate(values.tolist()))
    path.write_text("Stopped on time - objective value 0\n" + "".join(lines), "ascii")


def _limit_arguments(limits: SolverLimits, seconds: float) -> list[str]:
    # A little short of the deadline, so that CBC has time to write its plan.
    arguments = ["-timeMode", "elapsed", "-sec", f"{min(max(0.9 * seconds, seconds - 1), 1e8):.3f}"]
    arguments += ["-ratio", repr(limits.gap), "-allow", "1e-9", "-increment", "1e-7"]
    return arguments + ([] if limits.nodes is None else ["-maxNodes", str(limits.nodes)])


def _read(model: Model, order: np.ndarray, folder: Path, limits: SolverLimits) -> Solution:
    with (folder / "status.txt").open(encoding="ascii", errors="replace") as status_file:
        ending = status_file.readline()
    log = (folder / "log.txt").read_text("ascii", errors="replace")
    if ending.startswith(("Infeasible", "Integer infeasible")):
        return Solution("infeasible")
    if ending.startswith("Unbounded"):
        return Solution("unbounded")
    if not ending.startswith(("Optimal", "Stopped")):
        raise SolverError(f"it said {ending.strip()!r}")
    sign, mixed = -1.0 if model.maximise else 1.0, bool(model.integer.any())
    proven = ending.startswith("Optimal")
    bound = sign * _logged_bound(log) if mixed else model.no_bound
    values, duals = _read_values(folder / "values.bin", order, model)
    if not model.allows(values):
        if proven:
            raise SolverError("it called a plan optimal that breaks the rules")
        return Solution("unknown", bound=bound)
    objective = model.value(values)
    if proven and not (mixed and math.isfinite(bound)):
        # A search that ran out of nodes to try has proved no more than the gap that pruned them.
        bound = objective - sign * (limits.gap * abs(objective) if mixed else 0.0)
    bound = sign * min(sign * bound, sign * objective)
    if mixed or not proven:
        return Solution("optimal" if proven else "feasible", values, objective, bound)
    return Solution("optimal", values, objective, bound, sign * duals)


def _logged_bound(log: str) -> float:
    """CBC prints its bound only when it stops early, rounded to three decimals."""
    found = re.findall(rf"^Lower bound:\s+{_NUMBER}", log, re.M)
    return float(found[-1]) - 5e-4 if found and abs(float(found[-1])) < 1e40 else -math.inf


def _read_values(path: Path, order: np.ndarray, model: Model) -> tuple[np.ndarray, ...]:
    """The binary file keeps every digit: objective, rows, duals, columns, reduced costs."""
    rows, columns = np.fromfile(path, dtype=np.int32, count=2)
    numbers = np.fromfile(path, dtype=float, offset=8)[1:]
    if (rows, columns) != (model.row_low.size, order.size) or numbers.size < 2 * (rows + columns):
        raise SolverError("its solution does not fit the model")
    values = np.zeros(model.cost.size + 1)
    values[order] = numbers[2 * rows : 2 * rows + columns]
    return values[:-1], numbers[rows : 2 * rows]
