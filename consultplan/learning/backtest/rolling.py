"""The back-test's loop: at each cut, learn from what was finished, and forecast what begins."""

from collections import defaultdict

import numpy as np

from consultplan.firm.estimates.lesson import OwnLesson
from consultplan.learning.backtest.cases import RIVALS, Vantage
from consultplan.learning.backtest.folds import Folds
from consultplan.learning.backtest.scores import Cases
from consultplan.learning.input.problem import Problem
from consultplan.solver import Run


def back_test(problem: Problem, seed: int, run: Run) -> dict[str, Cases]:
    """The cases of each kind that has any. The latest folds go first, in case time runs out.

    A project's total is forecast once, before its first task, however long it then ran.
    """
    past, log, clock = problem.past, problem.log, Folds.of(problem.past)
    if not clock.dated:
        run.note("finished work has no dates, so the back-test takes its rows to be in time order")
    fold, folds = clock.fold_of(clock.begun), clock.cuts.size
    logged_in = clock.fold_of(log.day.astype(float) if clock.dated else np.empty(0))
    months = np.where(np.isnat(past.month), "", past.month.astype(str))
    totals = {"projects": _groups(past.project, fold), "months": _groups(months, fold)}
    found: dict[str, list[Cases]] = defaultdict(list)
    for number in reversed(range(folds)):
        if run.out_of_time:
            run.warn(
                f"time ran out: only the last {folds - number - 1} of {folds} parts are tested"
            )
            break
        run.progress("Testing on the past", 1 - (number + 1) / folds)
        known = past[clock.known < clock.cuts[number]]
        then = Vantage(known, OwnLesson.fit(known), np.random.default_rng([seed, number]))
        found["tasks"].append(then.tasks(past[fold == number]))
        for kind, groups in totals.items():
            found[kind] += [then.total(name, past[rows]) for name, rows in groups[number]]
        if (entries := np.flatnonzero(logged_in == number)).size:
            found["work left"].append(then.work_left(past[log.task[entries]], log.worked[entries]))
    return {kind: Cases.joined(found[kind][::-1]) for kind in RIVALS if found[kind]}


def _groups(labels: np.ndarray, fold: np.ndarray) -> dict[int, list[tuple[str, np.ndarray]]]:
    """Each named group of several rows, under the fold in which its first began."""
    names, group, members = np.unique(labels, return_inverse=True, return_counts=True)
    by_group = np.split(np.argsort(group, kind="stable"), members.cumsum()[:-1])
    groups = defaultdict(list)
    for name, rows in zip(names.tolist(), by_group, strict=True):
        if name and rows.size > 1:
            groups[int(fold[rows].min())].append((name, rows))
    return groups
