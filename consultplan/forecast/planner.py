"""Solve forecast: play the futures, and report them."""

from dataclasses import replace

from consultplan.forecast.input.problem import Problem
from consultplan.forecast.replayer import Replayer
from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.report.result import build_result
from consultplan.forecast.settings import Settings
from consultplan.result import Result
from consultplan.solver import Run

_WRITING_SECONDS_A_PROJECT = 1e-3  # kept back from the time limit, to sum up and write


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """The result's `detail` is a `Forecast`. Raises `OutOfTime` if no batch could be played."""
    run = run or Run.start(settings)
    run = replace(run, deadline=run.deadline - _WRITING_SECONDS_A_PROJECT * len(problem.timetable))
    replayer = Replayer(problem, settings.seed, settings.scenarios)
    outcomes = replayer.play(run=run.share(0.9))
    if outcomes.size < settings.scenarios:
        run.warn(
            f"the time limit allowed only {outcomes.size:,} of {settings.scenarios:,} futures, "
            "so the figures are rougher"
        )
    won = replayer.as_if_won(outcomes, run)
    return build_result(Forecast(problem, settings, replayer, outcomes, won))
