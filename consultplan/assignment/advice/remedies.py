"""Ways out of a shortage. Prices suggest them; only what a re-solve confirms is reported."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from consultplan.assignment.advice.trials import RemedyTrials
from consultplan.assignment.columns import DUST, Bools, Floats, Ints
from consultplan.assignment.input.problem import Problem
from consultplan.assignment.input.rules import FINEST_STEP, TeamRules
from consultplan.assignment.model.pooled import best_cover, capacity_prices, demand_prices
from consultplan.assignment.model.preferences import grades
from consultplan.firm.what_if.hires import trainable, trainee_efficiency, with_trainee

ACTIONS = ("relax", "train", "hire", "buy in")
_SCREENED = 12  # trainings that the LP tries, the best of which are planned in full
_OF_EACH_KIND = 3  # hires, and trainings, that are planned in full; each costs a re-solve
_LOWEST_RATE = 0.5  # nobody is trained for ungraded work that bills less than this share of theirs


@dataclass(frozen=True)
class Remedy:
    """One of `ACTIONS`, with the person, skill or setting that it applies to."""

    action: str
    saved: Floats  # [skill, period]: standard hours that are no longer short
    person: int = -1
    skill: int = -1
    setting: str = ""
    pay: float = 0.0  # a hire's, for all their hours from the period in which they are needed

    @property
    def hours_saved(self) -> float:
        """Standard hours saved in all skills and periods."""
        return float(self.saved.sum())

    @property
    def first_period(self) -> int:
        """The first period in which it saves anything, and so is needed."""
        return int(np.argmax(self.saved.sum(axis=0) > DUST / 2))


def ranked(remedies: list[Remedy]) -> list[Remedy]:
    """The remedies that help, by hours saved and then in the order of `ACTIONS`."""
    useful = [remedy for remedy in remedies if remedy.hours_saved > DUST]
    return sorted(useful, key=lambda r: (-round(r.hours_saved, 2), ACTIONS.index(r.action)))


def relaxations(trials: RemedyTrials, unavoidable: Floats) -> Iterator[Remedy]:
    """Drop each rule in turn, where the plan is shorter than the LP; or else all of them."""
    problem, rules = trials.problem, trials.problem.rules_in_force
    periods = np.flatnonzero(trials.short.sum(axis=0) > unavoidable + DUST)
    helped = False
    for dropped in [*([rule] for rule in rules), rules] if periods.size and rules else ():
        if len(dropped) == 1 or not helped:
            saved = trials.short - trials.tried(reduce(_without, dropped, problem), periods).short
            helped |= saved.sum() > DUST
            yield Remedy("relax", saved, setting=" and ".join(dropped))
        if len(rules) == 1:
            return


def _without(problem: Problem, rule: str) -> Problem:
    if rule == "rules":
        return replace(problem, never=None, duties=())
    if rule == "exact":
        return replace(problem, firm=replace(problem.firm, exact=frozenset()))
    if rule in problem.rules.in_force:
        return replace(problem, rules=replace(problem.rules, **{rule: getattr(TeamRules, rule)}))
    assert problem.steady
    steady = problem.steady
    relaxed = {
        "same_team": replace(steady, same_team=np.zeros_like(steady.same_team)),
        "placement_hours": replace(steady, placement_hours=0.0),
        "round_to": replace(steady, step=FINEST_STEP),
    }
    return replace(problem, steady=relaxed[rule])


def purchases(trials: RemedyTrials) -> Iterator[Remedy]:
    """Buy in what the plan leaves open, skill by skill. The same plan then proves it."""
    short = trials.short
    for skill in np.flatnonzero(short.any(axis=1)).tolist():
        yield Remedy("buy in", short * (np.arange(len(short)) == skill)[:, None], skill=skill)


def new_abilities(trials: RemedyTrials) -> Iterator[Remedy]:
    """Training and hiring, for the skills whose demand the prices blame for the shortfall."""
    problem, short = trials.as_met(trials.problem), trials.short
    if not len(problem.firm.people):
        return
    periods = np.flatnonzero(short.any(axis=0))
    short = short[:, periods]
    scarcity = demand_prices(problem, periods, trials.run).shortfall * (
        problem.need[:, periods] > 0
    )
    blame = np.maximum(np.minimum(scarcity * short.sum(axis=0), problem.need[:, periods]), short)
    skills = np.lexsort((-short.sum(axis=1), -blame.sum(axis=1).round(4)))
    for skill in skills[blame.sum(axis=1)[skills] > DUST][:_OF_EACH_KIND].tolist():
        changed = _with_hire(trials.problem, skill)
        hire = _tried(trials, changed, periods, "hire", len(problem.firm.people), skill)
        wages = changed.firm.attendance.hours()[0][-1] * changed.firm.rates.cost_by_period[-1]
        yield replace(hire, pay=float(wages[hire.first_period :].sum()))
    for person, skill in _trainees(trials, periods, scarcity, blame):
        changed = replace(trials.problem, firm=with_trainee(problem.firm, person, skill))
        yield _tried(trials, changed, periods, "train", person, skill)


def _with_hire(problem: Problem, skill: int) -> Problem:
    """The same work and bookings, and one more person."""
    hired = problem.hiring(skill)
    return replace(problem, firm=hired.firm, steady=hired.steady, never=hired.never)


def _trainees(
    trials: RemedyTrials, periods: Ints, scarcity: Floats, blame: Floats
) -> list[tuple[int, int]]:
    """The most promising people and skills; among equals, those nearest the skill in grade."""
    problem, run = trials.as_met(trials.problem), trials.run
    free, idle = problem.free[:, periods], (problem.firm.people.capacity - trials.load)[:, periods]
    busyness = -capacity_prices(problem, periods, run).shortfall
    promise, speed = (
        np.zeros(problem.firm.people.efficiency.shape),
        trainee_efficiency(problem.firm),
    )
    for scarce in np.flatnonzero(blame.any(axis=1)):
        gain = np.maximum(
            free * (speed[scarce] * scarcity[scarce] - busyness), speed[scarce] * idle
        )
        promise[:, scarce] = np.minimum(gain, blame[scarce]).sum(axis=1)
    person, skill = np.nonzero((promise > DUST) & _would_train(problem))
    distance = np.abs(grades(problem)[person] - np.nan_to_num(problem.firm.rates.bill)[skill])
    spare = idle.sum(axis=1)[person].round(4)
    likely = np.lexsort((-spare, distance, -promise[person, skill].round(4)))[:_SCREENED]
    pairs = list(zip(person[likely].tolist(), skill[likely].tolist(), strict=True))

    def still_short(pair: tuple[int, int]) -> float:
        trained = replace(problem, firm=with_trainee(problem.firm, *pair))
        return round(sum(best_cover(trained, t, run).short.sum() for t in periods.tolist()), 4)

    return sorted(pairs, key=still_short)[:_OF_EACH_KIND]


def _would_train(problem: Problem) -> Bools:
    """[person, kind]: employees who lack the skill, for work that is not far below them.

    Work that names no grade is judged by its bill rate, and by the grade of those who do it.
    """
    firm, rank = problem.firm, problem.firm.people.grade
    holders = (firm.people.efficiency > 0).T & (rank >= 0)
    usual = np.array([np.median(rank[own]) if own.any() else 0 for own in holders])
    too_senior = (rank[:, None] >= 0) & (rank[:, None] < usual - 1)
    too_senior |= firm.rates.bill < _LOWEST_RATE * grades(problem)[:, None]
    too_senior &= firm.kinds.grade < 0
    return trainable(firm) & ~too_senior & ~firm.people.contractor[:, None]


def _tried(
    trials: RemedyTrials, changed: Problem, periods: Ints, action: str, person: int, skill: int
) -> Remedy:
    """A period counts only if the new ability is used in it, not if the search was just luckier."""
    short, shifts = trials.tried(changed, periods, invited=person)
    kinds, cells = changed.firm.kinds, changed.work.take(shifts.cell)
    theirs = (shifts.person == person) & (kinds.skill[cells.skill] == kinds.skill[skill])
    used = np.isin(np.arange(changed.firm.calendar.periods), cells.period[theirs])
    if len(changed.flexible):
        used[:] = used.any()
    return Remedy(action, (trials.short - short) * used, person, skill)


def all_remedies(trials: RemedyTrials, unavoidable: Floats) -> Iterator[Remedy]:
    """Every kind of remedy, the quickest to try first."""
    yield from purchases(trials)
    yield from relaxations(trials, unavoidable)
    yield from new_abilities(trials)
