"""The result of `learn`: its figures, with its tables and summary."""

from collections.abc import Mapping

from consultplan.firm.estimates.lesson import OwnLesson
from consultplan.learning.backtest.scores import Cases
from consultplan.learning.input.problem import Problem
from consultplan.learning.report.summary import exhibits, headline, misses
from consultplan.learning.report.tables import build_tables
from consultplan.learning.spec import SPEC
from consultplan.result import Result


def build_result(problem: Problem, lesson: OwnLesson, tested: Mapping[str, Cases]) -> Result:
    """A figure of a test that had no cases is null."""
    tables = build_tables(problem, tested)
    whole, scores = tables["ratios"].iloc[0], tables["backtest"].set_index("forecast")
    figures = {
        "tasks": len(problem.past),
        "ratio_total": whole["actual_hours"] / whole["estimate_hours"],
        **{key: whole[key] for key in ("ratio_p10", "ratio_p50", "ratio_p90")},
        "project_correlation": lesson.dependence.project,
        "month_correlation": lesson.dependence.month,
        "tasks_tested": scores["cases"].get("tasks", 0),
        "tasks_held_80": scores["held_80"].get("tasks"),
        "tasks_held_p85": scores["held_p85"].get("tasks"),
        "projects_held_80": scores["held_80"].get("projects"),
        "months_held_80": scores["held_80"].get("months"),
        "work_left_held_80": scores["held_80"].get("work left"),
    }
    shown, notes = exhibits(tables), list(misses(tables["backtest"]))
    return Result(SPEC, "feasible", headline(figures), figures, tables, shown, notes)
