"""The tables of a shortage: its causes, the demand left open, and the remedies."""

import numpy as np
import pandas as pd

from consultplan.assignment.advice.advise import ShortageAdvice
from consultplan.assignment.advice.remedies import Remedy
from consultplan.assignment.advice.shortage import Shortage
from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.report.tables import Tables
from consultplan.firm.plans.allocations import named
from consultplan.wording import amount


def shortage_table(problem: Problem, shortages: list[Shortage]) -> pd.DataFrame:
    """One row for each cause of a shortfall in each period."""
    rows = sorted(shortages, key=lambda shortage: shortage.period)
    return pd.DataFrame(
        {
            **problem.firm.calendar.columns([row.period for row in rows]),
            "cause": [row.cause for row in rows],
            "skills": ["; ".join(row.skills) for row in rows],
            "people": ["; ".join(row.people) for row in rows],
            "hours_needed": [row.needed for row in rows],
            "hours_available": [row.needed - row.short for row in rows],
            "shortfall_hours": [row.short for row in rows],
        }
    )


def uncovered_table(problem: Problem, uncovered: Floats) -> pd.DataFrame:
    """One row for each cell that is not fully covered."""
    firm, cells = problem.firm, problem.work.take(uncovered > 0)
    return pd.DataFrame(
        {
            "project": named(firm.projects.names, cells.project),
            "skill": named(firm.skills, cells.skill),
            **firm.calendar.columns(cells.period),
            "demand_hours": cells.demand,
            "shortfall_hours": uncovered[uncovered > 0],
            "grade": firm.kinds.columns(cells.skill)["grade"],
        }
    )


def remedies_table(problem: Problem, advice: ShortageAdvice) -> pd.DataFrame:
    """The remedies in order, with what each saves in hours and in outside help."""
    firm, remedies = problem.firm, advice.remedies
    return pd.DataFrame(
        {
            "rank": np.arange(len(remedies)) + 1,
            "action": [r.action for r in remedies],
            "person": [
                firm.people.names[r.person] if r.action == "train" else "" for r in remedies
            ],
            "skill": [firm.skills[r.skill] if r.skill >= 0 else "" for r in remedies],
            "setting": [r.setting for r in remedies],
            **firm.calendar.columns([r.first_period for r in remedies]),
            "hours_saved": [r.hours_saved for r in remedies],
            "hours_left": [round(max(advice.gap - r.hours_saved, 0.0), 6) for r in remedies],
            "saving": [_saving(problem, r) for r in remedies],
            "advice": [_in_words(problem, r) for r in remedies],
            "grade": firm.kinds.columns([r.skill for r in remedies])["grade"],
            "net_saving": [_saving(problem, r) - r.pay for r in remedies],
        }
    )


def _saving(problem: Problem, remedy: Remedy) -> float:
    by_skill = remedy.saved.sum(axis=1)
    touched = np.abs(by_skill) > DUST
    worth = float(by_skill[touched] @ problem.firm.rates.external[touched])
    return -worth if remedy.action == "buy in" else worth


def _in_words(problem: Problem, remedy: Remedy) -> str:
    firm, calendar = problem.firm, problem.firm.calendar
    if remedy.action == "relax":
        return f"Relax {remedy.setting}"
    skill = (firm.skills if remedy.action == "train" else firm.kinds.labels)[remedy.skill]
    period = (calendar.label if calendar.start else calendar.phrase)(remedy.first_period)
    when = f" from {period}" if calendar.periods > 1 else ""
    if remedy.action == "train":
        return f"Train {firm.people.names[remedy.person]} in {skill}{when.replace('from', 'by', 1)}"
    if remedy.action == "hire":
        return f"Hire one for {skill}{when}"
    return f"Buy in {amount(remedy.hours_saved)} hours of {skill}{when}"


def advice_tables(problem: Problem, short: Floats, advice: ShortageAdvice) -> Tables:
    """The tables that apply, given what is `short` in each cell."""
    tables = {}
    if short.any():
        tables["shortage"] = shortage_table(problem, advice.shortages)
        tables["uncovered"] = uncovered_table(problem, short)
    if advice.gap:
        tables["remedies"] = remedies_table(problem, advice)
    return tables
