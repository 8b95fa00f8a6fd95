"""Makes room for signed work that does not fit, by an elastic form of the plain model.

The firm owes that work whatever the limits say. So the plain model is solved for it alone, with
leave to buy hours, to overspend and, as a last resort, to break a link. The least that it needs
joins the problem, with a warning. Being the least, it leaves nothing over for a deal to use.
"""

from dataclasses import replace

import numpy as np

from consultplan.errors import OutOfTime
from consultplan.firm.work.links import Clause
from consultplan.portfolio.input.problem import Problem, reach
from consultplan.portfolio.schedule.plain import PlainModel
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.schedule.scheduler import Scheduler
from consultplan.solver import Model, Run, WorkBudget, WorkMeter
from consultplan.wording import amount, count, some

NODES = 200
"""Where signed work can move, more nodes may find a smaller shortfall. Most of it is pinned."""
TRACE = 1e-5
"""Less than this is the solver's rounding. It is also added, so that rounding cannot undo a fit."""


def with_room_for_signed(problem: Problem, run: Run) -> Problem:
    """The problem in which all the signed projects can be done."""
    signed = {j for j, project in problem.numbered if project.signed}
    if not signed or _fits(alone := _only(problem, signed), run):
        return problem
    plain = PlainModel(alone, signed)
    model, staff = plain.model, problem.limits.staff
    model.cost[:] = 0
    hours, money = (_slack(model, rows) for rows in (plain.staff, plain.spending))
    dear = 1 + sum(problem.limits.costs) * bool(money.size) + (staff.loads.sum() if staff else 0)
    waits = {link: _waiver(model, rows, dear) for link, rows in plain.requires.items()}
    pairs = {link: _waiver(model, rows, dear) for link, rows in plain.not_with.items()}
    solution = run.share(0.5).fastest().optimise(model, nodes=NODES)
    if not solution.found:
        raise OutOfTime("the signed work could not be laid out; raise --time-limit")
    taken = np.where(solution.values > TRACE, solution.values + TRACE, 0.0)
    problem = _with_hours(_with_money(problem, taken[money], run), taken[hours], run)
    broken_waits = [link for link, waiver in waits.items() if taken[waiver]]
    return _without_links(problem, broken_waits, [k for k, v in pairs.items() if taken[v]], run)


def _only(problem: Problem, signed: set[int]) -> Problem:
    """Only the signed projects and what they wait for, with limits that have learnt nothing."""
    wanted = reach(signed, lambda j: (i for clause in problem.needs[j] for i in clause))
    projects = tuple(
        replace(p, mandatory=p.signed)
        if j in wanted
        else replace(p, first=0, last=-1, mandatory=False)
        for j, p in problem.numbered
    )
    return replace(problem, projects=projects, limits=replace(problem.limits, meter=WorkMeter()))


def _fits(problem: Problem, run: Run) -> bool:
    starts = Scheduler(problem, WorkBudget(run)).quick(PlanRecipe.nominal(problem).choices(problem))
    return problem.mandatory <= starts.keys() and problem.limits.fit(starts)


def _slack(model: Model, rows: np.ndarray) -> np.ndarray:
    slack = model.variables("beyond", rows.shape, cost=-1.0)
    model.add(rows, slack, -1.0)
    return slack


def _waiver(model: Model, rows: np.ndarray, price: float) -> int:
    waiver = model.binaries("waived", 1, -price)
    model.add(rows, waiver, -1.0)
    return int(waiver[0])


def _with_hours(problem: Problem, hours: np.ndarray, run: Run) -> Problem:
    """Outside help joins the staff, as one more person for each kind of work that is short."""
    if (staff := problem.limits.staff) is None or not hours.any():
        return problem
    short = [k for k in np.argsort(-hours.sum(axis=1), kind="stable").tolist() if hours[k].any()]
    times = np.flatnonzero(hours.any(axis=0))
    run.warn(
        f"Signed work needs {amount(round(hours.sum(), 1))} hours more than the staff have, in "
        f"{count(times.size, problem.calendar.noun)} from {problem.calendar.phrase(int(times[0]))} "
        f"({some(staff.skills[k] for k in short)}). It is kept, and no deal may add to that"
    )
    helped = replace(
        staff,
        efficiency=np.vstack([staff.efficiency, np.eye(len(staff.skills))[short]]),
        capacity=np.vstack([staff.capacity, hours[short]]),
        outside_hours=round(float(hours.sum()), 2),
    )
    return replace(problem, limits=replace(problem.limits, staff=helped))


def _with_money(problem: Problem, money: np.ndarray, run: Run) -> Problem:
    if not money.any():
        return problem
    limits = np.array(problem.limits.spending)
    limits[np.isfinite(limits)] += money
    run.warn(
        f"Signed work passes the spending limit by {amount(round(money.sum(), 2))}, and is kept"
    )
    return replace(problem, limits=replace(problem.limits, spending=tuple(limits.tolist())))


def _without_links(
    problem: Problem, waits: list[tuple[int, Clause]], pairs: list[tuple[int, int]], run: Run
) -> Problem:
    names = [project.name for project in problem.projects]
    needs, clashes = list(problem.needs), list(problem.clashes)
    for j, clause in waits:
        needs[j] = tuple(own for own in needs[j] if own != clause)
        others = " or ".join(names[i] for i in clause)
        run.warn(f"{names[j]} requires {others}, which cannot end in time; signed work is kept")
    for i, j in pairs:
        clashes[i], clashes[j] = (
            tuple(k for k in clashes[a] if k != b) for a, b in ((i, j), (j, i))
        )
        run.warn(f"{names[i]} and {names[j]} must overlap despite `not_with`; signed work is kept")
    return replace(problem, needs=tuple(needs), clashes=tuple(clashes))
