"""What is short, why, and what would help."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from consultplan.assignment.columns import DUST, Floats
from consultplan.assignment.method import Method
from consultplan.assignment.pooled import Cover, best_cover
from consultplan.assignment.problem import COVER_ONLY, Problem
from consultplan.assignment.remedies import Remedy, new_abilities, purchases, ranked, relaxations
from consultplan.assignment.shortage import Shortage, capacity_shortages, rule_shortages
from consultplan.assignment.trials import Trials, with_bought_in
from consultplan.assignment.work import Shifts
from consultplan.errors import OutOfTime
from consultplan.solver import Run
from consultplan.wording import amount

MOVE_CAP = "max_moved_hours"


@dataclass(frozen=True)
class Advice:
    shortages: list[Shortage] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)
    gap: float = 0.0  # the hours that the remedies set out to save


def advise(
    problem: Problem,
    shifts: Shifts,
    uncapped: Shifts,
    covers: Mapping[int, Cover],
    method: Method,
    run: Run,
) -> Advice:
    """Remedies start from the `uncapped` plan, and are free to move people."""
    plain = COVER_ONLY if problem.objective == "balance" else problem.objective
    trials = Trials(replace(problem, previous=None, objective=plain), uncapped, method, run)
    short = problem.by_skill(problem.uncovered(shifts))
    if not short.any():
        return _on_bought_in(trials) if problem.work.bought_in.any() else Advice()
    unavoidable = np.zeros(short.shape[1])
    unavoidable[list(covers)] = [cover.short.sum() for cover in covers.values()]
    remedies = [Remedy("relax", short - trials.short, setting=MOVE_CAP)]
    if trials.short.any():
        remedies += _while_there_is_time(_all_remedies(trials, unavoidable), run)
    remedies = ranked(remedies)
    rules = [r.setting for r in remedies if r.action == "relax" and r.setting != MOVE_CAP]
    cause = " and ".join(rules or problem.rules.in_force)
    shortages = [
        *capacity_shortages(problem, covers),
        *rule_shortages(problem, trials.short, unavoidable, cause),
        *rule_shortages(problem, short, trials.short.sum(axis=0), MOVE_CAP),
    ]
    return Advice(shortages, remedies, float(short.sum()))


def _all_remedies(trials: Trials, unavoidable: Floats) -> Iterator[Remedy]:
    yield from purchases(trials)
    yield from relaxations(trials, unavoidable)
    yield from new_abilities(trials)


def _on_bought_in(trials: Trials) -> Advice:
    """Which ability would bring in-house the bought-in hours that our people have no room for."""

    def remedies() -> Iterator[Remedy]:
        work = trials.problem.work
        in_house = with_bought_in(trials.problem, np.zeros(len(work)))
        # A schedule also buys in against the risk of more demand; no hire is advised for that.
        bought = np.unique(work.period[work.bought_in > DUST])
        lacking = [best_cover(in_house, t, trials.run).short.sum() > DUST for t in bought.tolist()]
        periods = bought[np.array(lacking, dtype=bool)]
        in_house = with_bought_in(in_house, work.bought_in * ~np.isin(work.period, periods))
        stretched = replace(trials, problem=in_house, shifts=trials.replanned(in_house, periods))
        if stretched.short.any():
            yield from new_abilities(stretched)

    found = ranked(_while_there_is_time(remedies(), trials.run))
    return Advice(remedies=found, gap=float(trials.problem.work.bought_in.sum()))


def _while_there_is_time(remedies: Iterator[Remedy], run: Run) -> list[Remedy]:
    found = []
    try:
        for remedy in remedies:
            found.append(remedy)
            run.require_time()
    except OutOfTime:
        run.note("the time limit passed before every remedy was tried")
    return found


def remedies_table(problem: Problem, advice: Advice) -> pd.DataFrame:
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
        }
    )


def _saving(problem: Problem, remedy: Remedy) -> float:
    by_skill = remedy.saved.sum(axis=1)
    touched = np.abs(by_skill) > DUST
    worth = float(by_skill[touched] @ problem.rates.external_rate[touched])
    return -worth if remedy.action == "buy in" else worth


def _in_words(problem: Problem, remedy: Remedy) -> str:
    firm, calendar = problem.firm, problem.firm.calendar
    if remedy.action == "relax":
        return f"Relax {remedy.setting}"
    skill = firm.skills[remedy.skill]
    period = (calendar.label if calendar.start else calendar.phrase)(remedy.first_period)
    when = f" from {period}" if calendar.periods > 1 else ""
    if remedy.action == "train":
        return f"Train {firm.people.names[remedy.person]} in {skill}{when.replace('from', 'by', 1)}"
    if remedy.action == "hire":
        return f"Hire one for {skill}{when}"
    return f"Buy in {amount(remedy.hours_saved)} hours of {skill}{when}"
