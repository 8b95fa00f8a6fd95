"""Ways out of a shortage. Prices suggest them; only what a re-solve confirms is reported."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.advice.trials import RemedyTrials, with_bought_in
from consultplan.assignment.columns import DUST, Floats, Ints
from consultplan.assignment.input.problem import Problem, TeamRules
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.model.pooled import best_cover, capacity_prices, demand_prices
from consultplan.assignment.model.preferences import grades
from consultplan.firm.what_if.hires import trainee_efficiency, with_trainee

ACTIONS = ("relax", "train", "hire", "buy in")
_SCREENED = 12  # trainings that the LP tries, the best of which are planned in full
_OF_EACH_KIND = 3  # hires, and trainings, that are planned in full; each costs a re-solve


@dataclass(frozen=True)
class Remedy:
    """One of `ACTIONS`, with the person, skill or setting that it applies to."""

    action: str
    saved: Floats  # [skill, period]: standard hours that are no longer short
    person: int = -1
    skill: int = -1
    setting: str = ""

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
    """Drop each team rule in turn, where the plan is shorter than the LP; or else all of them."""
    problem, rules = trials.problem, trials.problem.rules
    periods = np.flatnonzero(trials.short.sum(axis=0) > unavoidable + DUST)
    helped = False
    for rule in rules.in_force if periods.size else ():
        changed = replace(problem, rules=replace(rules, **{rule: getattr(TeamRules, rule)}))
        remedy = Remedy(
            "relax", _saved(trials, changed, trials.replanned(changed, periods)), setting=rule
        )
        helped |= remedy.hours_saved > DUST
        yield remedy
    if periods.size and rules.in_force and not helped:
        changed = replace(problem, rules=TeamRules())
        saved = _saved(trials, changed, trials.replanned(changed, periods))
        yield Remedy("relax", saved, setting=" and ".join(rules.in_force))


def purchases(trials: RemedyTrials) -> Iterator[Remedy]:
    """Buy in what the plan leaves open, skill by skill. The same plan then proves it."""
    problem, work = trials.problem, trials.problem.work
    uncovered = problem.uncovered(trials.shifts)
    for skill in np.unique(work.skill[uncovered > 0]).tolist():
        changed = with_bought_in(problem, work.bought_in + uncovered * (work.skill == skill))
        shifts = trials.replanned(changed, np.empty(0, dtype=np.int64))
        yield Remedy("buy in", _saved(trials, changed, shifts), skill=skill)


def new_abilities(trials: RemedyTrials) -> Iterator[Remedy]:
    """Training and hiring, for the skills whose demand the prices blame for the shortfall."""
    problem, short = trials.problem, trials.short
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
        changed = replace(problem.hiring(skill), work=problem.work, objective=problem.objective)
        yield _tried(trials, changed, periods, "hire", len(problem.firm.people), skill)
    for person, skill in _trainees(trials, periods, scarcity, blame):
        changed = replace(problem, firm=with_trainee(problem.firm, person, skill))
        yield _tried(trials, changed, periods, "train", person, skill)


def _trainees(
    trials: RemedyTrials, periods: Ints, scarcity: Floats, blame: Floats
) -> list[tuple[int, int]]:
    """The most promising people and skills; among equals, those nearest the skill in grade."""
    problem, run = trials.problem, trials.run
    free, idle = problem.free[:, periods], (problem.free - problem.load(trials.shifts))[:, periods]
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
    person, skill = np.nonzero((promise > DUST) & (problem.firm.people.efficiency == 0))
    distance = np.abs(grades(problem)[person] - np.nan_to_num(problem.firm.rates.bill)[skill])
    spare = idle.sum(axis=1)[person].round(4)
    likely = np.lexsort((-spare, distance, -promise[person, skill].round(4)))[:_SCREENED]
    pairs = list(zip(person[likely].tolist(), skill[likely].tolist(), strict=True))

    def still_short(pair: tuple[int, int]) -> float:
        trained = replace(problem, firm=with_trainee(problem.firm, *pair))
        return round(sum(best_cover(trained, t, run).short.sum() for t in periods.tolist()), 4)

    return sorted(pairs, key=still_short)[:_OF_EACH_KIND]


def _tried(
    trials: RemedyTrials, changed: Problem, periods: Ints, action: str, person: int, skill: int
) -> Remedy:
    """A period counts only if the new ability is used in it, not if the search was just luckier."""
    shifts = trials.replanned(changed, periods, invited=person)
    theirs = (shifts.person == person) & (changed.work.skill[shifts.cell] == skill)
    used = np.isin(
        np.arange(changed.firm.calendar.periods), changed.work.period[shifts.cell[theirs]]
    )
    return Remedy(action, _saved(trials, changed, shifts) * used, person, skill)


def _saved(trials: RemedyTrials, changed: Problem, shifts: Shifts) -> Floats:
    return trials.short - changed.by_skill(changed.uncovered(shifts))


def all_remedies(trials: RemedyTrials, unavoidable: Floats) -> Iterator[Remedy]:
    """Every kind of remedy, the quickest to try first."""
    yield from purchases(trials)
    yield from relaxations(trials, unavoidable)
    yield from new_abilities(trials)
