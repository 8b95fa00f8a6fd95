"""Why each project that the plan leaves out is left out."""

import pandas as pd

from consultplan.portfolio.input.impossible import obstacle
from consultplan.portfolio.input.limits import Breach
from consultplan.portfolio.input.problem import Problem, Starts
from consultplan.portfolio.report.findings import PortfolioFindings
from consultplan.portfolio.robust.retiming import feasible
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.wording import amount, percent, some

STARTS_TRIED = 26
"""A project's best starts that are tried beside the plan. Each may cost an LP a period."""


def left_out_table(found: PortfolioFindings) -> pd.DataFrame:
    """One row for each such project, the most valuable first."""
    problem = found.problem
    choices = PlanRecipe.nominal(problem).choices(problem)
    rows = []
    for j, project in problem.numbered:
        if j in found.plan.starts:
            continue
        if j not in choices.first:
            reason, value = obstacle(problem, choices, j), float("nan")
        else:
            times = range(choices.first[j], choices.last(j) + 1)
            best = sorted(times, key=(-problem.values[j]).__getitem__)[:STARTS_TRIED]
            reason, value = _reason(found, j, best), problem.value(j, best[0])
        rows.append((project.name, reason, value, float("nan") if project.out else project.win))
    table = pd.DataFrame(rows, columns=["project", "reason", "npv", "win_probability"])
    return table.sort_values("npv", ascending=False, kind="stable", ignore_index=True)


def _reason(found: PortfolioFindings, j: int, times: list[int]) -> str:
    problem, starts = found.problem, found.plan.starts
    if (value := problem.value(j, times[0])) <= 0:
        late = problem.late_cost(j, times[0])
        after = f", after {amount(late)} for being late" if late else ""
        return f"it does not pay: its best NPV is {amount(value)}{after}"
    for clause in problem.needs[j]:
        if starts.keys().isdisjoint(clause):
            return (
                f"it requires {' or '.join(problem.projects[i].name for i in clause)}, left out too"
            )
    if any(problem.value(j, t) > 0 and feasible(problem, {**starts, j: t}, [j]) for t in times):
        if found.differs or found.best_npv.proven:
            return "it would fit, but was not found to help the worst case"
        return "it would fit, but the search ended first; raise --effort or --time-limit"
    return _in_the_way(problem, starts, j, times[0])


def _in_the_way(problem: Problem, starts: Starts, j: int, time: int) -> str:
    """What the project runs into at its best start."""
    end, trial = problem.end(j, time), {**starts, j: time}
    rivals = [i for i in problem.clashes[j] if i in starts]
    if rivals := [i for i in rivals if starts[i] < end and time < problem.end(i, starts[i])]:
        return f"it may not run beside {_names(problem, rivals)}"
    owed = {i: start for i, start in trial.items() if i in problem.mandatory or i == j}
    if breach := problem.limits.breach(owed):
        beside = "beside the work that must be done" if len(owed) > 1 else "even alone"
        return f"it does not fit {beside}: at its best start, {_excess(problem, breach, owed)}"
    if breach := problem.limits.breach(trial):
        used = {i: breach.resource.used(i, starts[i], breach.time) for i in starts.keys() - owed}
        others = sorted((i for i in used if used[i] > 0), key=lambda i: (-used[i], i))
        return f"it gives way to {_names(problem, others)}, or {_excess(problem, breach, trial)}"
    return "what it requires does not end in time"


def _excess(problem: Problem, breach: Breach, starts: Starts) -> str:
    resource, time = breach
    excess = resource.total(starts, time) - resource.capacity[time]
    shown = amount(round(excess, 1) or excess)
    return f"{resource.name} would be {shown} over the limit in {problem.calendar.phrase(time)}"


def _names(problem: Problem, projects: list[int]) -> str:
    chosen = (problem.projects[i] for i in projects)
    return some(f"{p.name} ({percent(p.win)})" if p.win < 1 else p.name for p in chosen)
