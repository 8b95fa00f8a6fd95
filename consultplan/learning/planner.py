"""Learn from all the finished work, and test the learning on its own past."""

from consultplan.firm.estimates.lesson import OwnLesson
from consultplan.learning.backtest.rolling import back_test
from consultplan.learning.input.problem import Problem
from consultplan.learning.report.result import build_result
from consultplan.learning.settings import Settings
from consultplan.result import Result
from consultplan.solver import Run


def solve(problem: Problem, settings: Settings, run: Run) -> Result:
    """A time limit cuts the back-test short, and says so."""
    run.require_time()
    lesson = OwnLesson.fit(problem.past)
    return build_result(problem, lesson, back_test(problem, settings.seed, run))
