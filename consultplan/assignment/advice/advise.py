"""What is short, why, and what would help."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from consultplan.assignment.advice.remedies import Remedy, all_remedies, new_abilities, ranked
from consultplan.assignment.advice.shortage import Shortage, capacity_shortages, rule_shortages
from consultplan.assignment.advice.trials import RemedyTrials, with_bought_in
from consultplan.assignment.check import CheckedShifts
from consultplan.assignment.columns import DUST
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.model.pooled import PeriodCover, best_cover
from consultplan.errors import OutOfTime
from consultplan.solver import Run

MOVE_CAP = "max_moved_hours"
_BLAMED_SHARE = 0.1  # of what the best relaxation saves; any mended steady plan may save a little


@dataclass(frozen=True)
class ShortageAdvice:
    """The causes of a shortfall, and the remedies for it, the best first."""

    shortages: list[Shortage] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)
    gap: float = 0.0  # the hours that the remedies set out to save


def advise(
    trials: RemedyTrials, checked: CheckedShifts, covers: Mapping[int, PeriodCover]
) -> ShortageAdvice:
    """Explain what the `checked` plan leaves short, and try remedies while there is time.

    Remedies start from the plan of the `trials`, which need not keep to `max_moved_hours`.
    """
    problem, run = trials.as_met(trials.problem), trials.run
    short = problem.by_skill(checked.uncovered)
    if not short.any():
        return _on_bought_in(trials) if problem.work.bought_in.any() else ShortageAdvice()
    unavoidable = np.zeros(short.shape[1])
    unavoidable[list(covers)] = [cover.short.sum() for cover in covers.values()]
    remedies = [Remedy("relax", short - trials.short, setting=MOVE_CAP)]
    if trials.short.any():
        remedies += _while_there_is_time(all_remedies(trials, unavoidable), run)
    remedies = ranked(remedies)
    relaxed = [r for r in remedies if r.action == "relax" and r.setting != MOVE_CAP]
    least = _BLAMED_SHARE * relaxed[0].hours_saved if relaxed and problem.steady else 0.0
    rules = [remedy.setting for remedy in relaxed if remedy.hours_saved >= least]
    cause = " and ".join(rules or problem.rules.in_force) or _other_cause(problem)
    shortages = [
        *capacity_shortages(problem, covers),
        *rule_shortages(problem, trials.short, unavoidable, cause),
        *rule_shortages(problem, short, trials.short.sum(axis=0), MOVE_CAP),
    ]
    return ShortageAdvice(shortages, remedies, float(short.sum()))


def _other_cause(problem: Problem) -> str:
    """What to blame when no team rule is set, and no relaxation helped."""
    capped = [MOVE_CAP] * bool(np.isfinite(problem.max_moved_hours))
    return " and ".join(capped or problem.rules_in_force) or problem.objective


def _on_bought_in(trials: RemedyTrials) -> ShortageAdvice:
    """Which ability would bring in-house the bought-in hours that our people have no room for."""

    def remedies() -> Iterator[Remedy]:
        work = trials.problem.work
        in_house = with_bought_in(trials.problem, np.zeros(len(work)))
        # A schedule also buys in against the risk of more demand; no hire is advised for that.
        bought = np.unique(work.period[work.bought_in > DUST])
        lacking = [best_cover(in_house, t, trials.run).short.sum() > DUST for t in bought.tolist()]
        periods = bought[np.array(lacking, dtype=bool)]
        in_house = with_bought_in(in_house, work.bought_in * ~np.isin(work.period, periods))
        stretched = trials.with_work(in_house, periods)
        if stretched.short.any():
            yield from new_abilities(stretched)

    found = ranked(_while_there_is_time(remedies(), trials.run))
    return ShortageAdvice(remedies=found, gap=float(trials.problem.work.bought_in.sum()))


def _while_there_is_time(remedies: Iterator[Remedy], run: Run) -> list[Remedy]:
    found = []
    try:
        for remedy in remedies:
            found.append(remedy)
            run.require_time()
    except OutOfTime:
        run.note("the time limit passed before every remedy was tried")
    return found
