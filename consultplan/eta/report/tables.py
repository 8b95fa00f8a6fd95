"""The output tables."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from consultplan.eta.check import Timetable
from consultplan.eta.completion.distribution import LEVELS
from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.problem import Problem
from consultplan.eta.report.outcome import Dispatch, EtaOutcome, Outlook
from consultplan.eta.schemas import TASKS
from consultplan.eta.settings import Settings

if TYPE_CHECKING:
    from consultplan.eta.learning.backtest import Hindcast

DISTRIBUTION_ROWS = 200_000
"""About the most rows in `distribution`; beyond it periods are skipped, to keep it openable."""


def build_tables(
    problem: Problem, settings: Settings, outcome: EtaOutcome
) -> dict[str, pd.DataFrame]:
    """The output tables that this run has the input for, by name."""
    tables = {
        "eta": _eta(problem, settings, outcome),
        "steps": _by_step(problem.profiles, _steps),
        "distribution": _distribution(outcome.live),
    }
    if outcome.dispatch:
        tables |= _dispatch(problem, outcome.dispatch)
    if problem.history:
        tables["profiles"] = _by_step(problem.profiles, _chances)
    if problem.speed_factors:
        tables["speeds"] = _speeds(problem)
    if outcome.trials:
        tables["backtest"] = _backtest(outcome.trials)
    if settings.advance:
        tables["tasks"] = pd.DataFrame(map(asdict, problem.tasks), columns=TASKS.column_names)
    return tables


def _eta(problem: Problem, settings: Settings, outcome: EtaOutcome) -> pd.DataFrame:
    outlooks, projects = outcome.outlooks, problem.projects
    live = np.array([bool(project.tasks) for project in projects], dtype=bool)
    working = np.array([p.working for p in projects])
    holding = np.array([p.holding for p in projects])
    waiting, due = np.array([p.wait for p in projects]) * live, np.array([p.due for p in projects])
    columns: dict[str, Any] = {
        "project": [project.name for project in projects],
        "expected_periods": working + holding + waiting,
        "working_periods": working,
        "hold_periods": holding,
        "wait_periods": waiting,
    }
    for name, level in LEVELS.items():
        columns[name] = [outlook.alone.quantile(level) for outlook in outlooks]
    if outcome.dispatch:
        columns["planned_finish"] = np.zeros(len(projects))
        columns["planned_finish"][live] = outcome.dispatch.plan.finishes
    columns["finish_mean"] = [outlook.finish.lateness(0.0) for outlook in outlooks]
    for name, level in LEVELS.items():
        columns[f"finish_{name}"] = [outlook.finish.quantile(level) for outlook in outlooks]
    for name in LEVELS if problem.timeline.dated else ():
        dates = problem.timeline.end_dates(columns[f"finish_{name}"])
        columns[f"finish_{name}_date"] = np.where(live, dates, "")
    columns["due"] = np.where(np.isfinite(due), due, np.nan)
    columns["p_late"] = np.where(np.isfinite(due), [o.p_late for o in outlooks], np.nan)
    columns["expected_late_cost"] = [o.late_cost(settings.excuse_holds) for o in outlooks]
    return pd.DataFrame(columns)


def _steps(profile: Profile) -> dict[str, Any]:
    return {
        "expected_periods": np.add(profile.working, profile.holding),
        "working_periods": profile.working,
        "hold_periods": profile.holding,
        "steps_a_period": np.full(len(profile), profile.steps_a_period),
    }


def _chances(profile: Profile) -> dict[str, Any]:
    return {
        "p_hold": profile.p_hold,
        "p_done": profile.p_done,
        "hold_length": profile.hold_length,
        "estimate": np.full(len(profile), profile.estimate or np.nan),
        "steps_a_period": np.full(len(profile), profile.steps_a_period),
        "size_power": np.full(len(profile), profile.size_power),
        "smallest": np.full(len(profile), profile.sizes[0] or np.nan),
        "largest": np.full(len(profile), np.nan_to_num(profile.sizes[1], posinf=np.nan)),
    }


def _by_step(profiles: Mapping[str, Profile], columns_of: Any) -> pd.DataFrame:
    parts = [
        {"profile": [name] * len(p), "step": np.arange(1, len(p) + 1), **columns_of(p)}
        for name, p in profiles.items()
    ]
    return _stacked(parts, ["profile", "step", "expected_periods"])


def _stacked(parts: list[dict[str, Any]], if_empty: list[str]) -> pd.DataFrame:
    if not parts:
        return pd.DataFrame(columns=if_empty)
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _distribution(outlooks: Sequence[Outlook]) -> pd.DataFrame:
    most, parts = max(10, min(2_000, DISTRIBUTION_ROWS // max(len(outlooks), 1))), []
    for outlook in outlooks:
        last = max(outlook.alone.quantile(0.999), outlook.finish.quantile(0.999), 1)
        periods = np.arange(last, 0, -math.ceil(last / most))[::-1]
        parts.append(
            {
                "project": np.full(len(periods), outlook.project.name, dtype=object),
                "period": periods,
                "p_done_alone": outlook.alone.chance_by(periods).round(7),
                "p_done": outlook.finish.chance_by(periods).round(7),
            }
        )
    return _stacked(parts, ["project", "period", "p_done_alone", "p_done"])


def _dispatch(problem: Problem, dispatch: Dispatch) -> dict[str, pd.DataFrame]:
    projects, staff = problem.live, problem.staff or ()

    def worth(plan: Timetable) -> tuple[str, float, float]:
        pairs = (f"{staff[s.worker].name}: {projects[s.job].name}" for s in plan.today)
        return "; ".join(pairs), plan.late_cost, plan.profit_rate

    rows = []
    for j, step, w, start, end in sorted(dispatch.plan.slots, key=lambda s: (s.worker, s.start)):
        task, hold = projects[j].tasks[step], projects[j].work[step].later_holds
        rows.append(
            (staff[w].name, task.project, task.skill, task.order, start, end, hold, task.task)
        )
    who, values = ["person", "project", "skill"], ["assignments", "late_cost", "profit_rate"]
    timetable = pd.DataFrame(rows, columns=[*who, "order", "start", "end", "hold_periods", "task"])
    who = [*who, "task"] if timetable["task"].any() else who
    timetable = timetable if "task" in who else timetable.drop(columns="task")
    options = [(n, *worth(plan), proven) for n, (plan, proven) in enumerate(dispatch.options, 1)]
    rules = [(name, *worth(plan)) for name, plan in dispatch.rules.items()]
    return {
        "dispatch": timetable.loc[timetable["start"] == 0, who].reset_index(drop=True),
        "timetable": timetable,
        "options": pd.DataFrame(options, columns=["option", *values, "proven"]),
        "rules": pd.DataFrame(rules, columns=["rule", *values]),
    }


def _speeds(problem: Problem) -> pd.DataFrame:
    tasks = Counter(person for past in problem.history for person in past.shares)
    speeds = {person.name: person.usual_speed for person in problem.staff or ()}
    rows = [
        (name, tasks[name], factor, speeds.get(name, factor))
        for name, factor in sorted(problem.speed_factors.items())
    ]
    return pd.DataFrame(rows, columns=["person", "tasks", "factor", "speed"])


def _backtest(trials: Sequence[Hindcast]) -> pd.DataFrame:
    rows = []
    for name in (*LEVELS, "estimate"):
        if made := [trial for trial in trials if name in trial.forecast]:
            done = [trial for trial in made if trial.past.finished]
            errors = pd.Series([abs(t.past.taken - t.forecast[name]) for t in done], dtype=float)
            promised = np.mean([trial.promised.get(name, np.nan) for trial in made])
            held = _coverage(made, name)
            rows.append((name, len(made), promised, held, errors.mean(), errors.median()))
    columns = ["forecast", "tasks", "promised", "held", "mean_error", "median_error"]
    return pd.DataFrame(rows, columns=columns)


def _coverage(trials: Sequence[Hindcast], name: str) -> float:
    """The share of tasks done by their forecast.

    Open tasks are neither hits nor misses yet, and leaving them out would flatter the forecast,
    so this is the Kaplan-Meier estimate on time taken as a share of the forecast.
    """
    events = sorted((t.past.taken / t.forecast[name], not t.past.finished) for t in trials)
    unfinished = 1.0
    for n, (share, still_open) in enumerate(events):
        if share <= 1 + 1e-9 and not still_open:
            unfinished *= 1 - 1 / (len(events) - n)
    return 1 - unfinished
