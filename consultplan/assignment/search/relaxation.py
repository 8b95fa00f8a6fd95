"""LP relaxation: the best that a subproblem allows without team rules.

It gives a bound and a first plan. What an hour earns depends on the person and the skill, not on
the project. So the LP needs one variable for each person and skill, plus one for each booking of
the previous plan, and stays small however many projects there are.
"""

from dataclasses import dataclass, replace

import numpy as np

from consultplan.assignment.columns import NOISE, Floats, Ints, total
from consultplan.assignment.model.formulation import HoursModel
from consultplan.assignment.model.goals import GoalScore
from consultplan.assignment.model.lexicographic import LexicographicLp
from consultplan.assignment.model.subproblem import Subproblem
from consultplan.solver import Run


@dataclass(frozen=True)
class RelaxedPlan:
    """The LP's optimum: a score that no plan beats, and hours that reach it."""

    bound: GoalScore
    hours: Floats  # a plan that reaches the bound, but may break team rules


def relax(sub: Subproblem, run: Run) -> RelaxedPlan:
    """Solve the pooled LP goal by goal, then share each skill's hours out among its cells."""
    options = sub.options
    had = options.previous > 0
    form = HoursModel(replace(sub, options=options.take(had)))
    usable = np.flatnonzero(sub.ceiling > 0)
    form.model.high[form.hours] = sub.ceiling[had]
    pool = sub.cells.pool[options.cell[usable]]
    _, first, supplier = np.unique(
        pool * len(sub.slots) + options.slot[usable], return_index=True, return_inverse=True
    )
    pooled, fed = _add_pools(form, sub, usable[first], usable)
    goals = [form.goal(goal) for goal in GoalScore._fields]
    values = LexicographicLp(form.model, run).must_minimise(goals)

    hours = np.zeros(len(options))
    hours[had] = values[form.hours]
    supply = values[pooled] * options.efficiency[usable[first]]
    wanted = values[fed] + values[form.short]
    hours[usable] += _share_out(sub, usable, supplier, supply, wanted)
    return RelaxedPlan(GoalScore(*(float(goal @ values) for goal in goals)), hours)


def _add_pools(form: HoursModel, sub: Subproblem, typical: Ints, usable: Ints) -> tuple[Ints, Ints]:
    """People give hours to their skills' pools, and the pools feed the cells."""
    model, cells, sample = form.model, sub.cells, sub.options.take(typical)
    pooled = model.variables("pooled", len(sample))
    form.add_work(sample.slot, pooled, sample.cost, sample.overqualified)
    reachable = total(sub.options.cell[usable], np.ones(usable.size), len(cells)) > 0
    fed = model.variables("fed", len(cells), high=cells.need * reachable)
    model.add(form.cover, fed)
    pools, pool = np.unique(cells.pool, return_inverse=True)
    rows = model.rows("pool", pools.size, "==", 0.0)
    model.add(rows[pool[sample.cell]], pooled, sample.efficiency)
    model.add(rows[pool], fed, -1.0)
    return pooled, fed


def _share_out(
    sub: Subproblem, usable: Ints, supplier: Ints, supply: Floats, wanted: Floats
) -> Floats:
    """Split each person's work in a skill among its cells: known teams first."""
    options = sub.options.take(usable)
    live = np.flatnonzero((supply[supplier] > NOISE) & (wanted[options.cell] > NOISE))
    giver, cell = supplier[live], options.cell[live]
    order = np.lexsort((giver, -supply[giver], cell, options.joining[live]))
    has, needs, work = supply.tolist(), wanted.tolist(), np.zeros(usable.size)
    for option, source, sink in zip(
        live[order].tolist(), giver[order].tolist(), cell[order].tolist(), strict=True
    ):
        if has[source] > 0 and needs[sink] > 0:
            work[option] = given = min(has[source], needs[sink])
            has[source] -= given
            needs[sink] -= given
    return work / options.efficiency
