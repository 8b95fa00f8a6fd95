"""Turns projects and people into a dispatch problem, and runs the classic rules on it."""

from collections.abc import Sequence
from dataclasses import replace

from consultplan.errors import Fault, InputError, OutOfTime, quoted
from consultplan.eta.dispatch.problem import Shop, ShopJob, ShopPlan, Step
from consultplan.eta.dispatch.rules import CLASSIC_RULES, Stranded, follow
from consultplan.eta.input.clock import ROUNDING, Worker
from consultplan.eta.input.projects import EtaProject
from consultplan.eta.input.staff import Person
from consultplan.eta.input.tasks import Task
from consultplan.eta.settings import Settings
from consultplan.solver import Run
from consultplan.wording import some


def set_up(
    projects: Sequence[EtaProject], staff: Sequence[Person], settings: Settings, run: Run
) -> tuple[Shop, dict[str, ShopPlan]]:
    """The dispatch problem, and each classic rule's plan for it.

    Leavers keep their projects like anyone else, unless a rule then strands one with them.
    """
    workers = [person.worker for person in staff]
    while True:
        jobs = tuple(_job(project, staff, workers, settings) for project in projects)
        shop = Shop(jobs, tuple(workers), by_profit=settings.objective == "profit-rate")
        plans, stranded = _rule_plans(shop, run)
        if not (keepers := {s.worker for s in stranded if not workers[s.worker].hands_over}):
            break
        workers = [
            replace(w, hands_over=True) if n in keepers else w for n, w in enumerate(workers)
        ]
    if not plans:
        raise _nobody_in_time(projects[stranded[0].job].tasks[stranded[0].step], staff)
    if leavers := some(p.name for p, w in zip(staff, workers, strict=True) if w.hands_over):
        run.note(f"leaving with work to go, so their projects may pass to others: {leavers}")
    return shop, plans


def _rule_plans(shop: Shop, run: Run) -> tuple[dict[str, ShopPlan], list[Stranded]]:
    plans: dict[str, ShopPlan] = {}
    stranded = []
    spare = run.share(0.4)  # once one rule has a plan, time is kept for finishing with it
    for name, rule in CLASSIC_RULES.items():
        try:
            plans[name] = follow(shop, rule, (spare if plans else run).require_time)
        except Stranded as trouble:
            stranded.append(trouble)
        except OutOfTime:
            if not plans:
                raise
            run.note("the time limit left no room for some of the classic rules")
            return plans, []
    return plans, stranded


def _job(
    project: EtaProject, staff: Sequence[Person], workers: list[Worker], settings: Settings
) -> ShopJob:
    release = earliest = project.wait + project.work[0].on_hold
    holds_ahead = [work.on_hold for work in project.work[1:]] + [0.0]
    steps: list[Step] = []
    for task, work, held in zip(project.tasks, project.work, holds_ahead, strict=True):
        periods = _able(task, work.working, earliest, staff, workers)
        if steps and all(w in periods and not workers[w].hands_over for w in steps[-1].periods):
            # Whoever has the project by now keeps it, so nobody else can come by this task.
            periods = {w: periods[w] for w in steps[-1].periods}
        steps.append(Step(periods, work.later_holds + held))
        earliest += min(periods.values()) + steps[-1].hold
    due = project.charged_from(settings.excuse_holds)
    return ShopJob(tuple(steps), release, due, project.late_cost, project.revenue, project.arrived)


def _able(
    task: Task, work: float, earliest: float, staff: Sequence[Person], workers: list[Worker]
) -> dict[int, float]:
    """The periods that a task takes each person who may have it."""
    periods = {}
    for w, (person, worker) in enumerate(zip(staff, workers, strict=True)):
        speed = person.speed(task.skill)
        if speed and worker.finish(earliest, work / speed) <= worker.leaves + ROUNDING:
            periods[w] = work / speed
            if person.name == task.owner and not worker.hands_over:
                return {w: periods[w]}
    if not periods:
        raise _nobody_in_time(task, staff)
    return periods


def _nobody_in_time(task: Task, staff: Sequence[Person]) -> InputError:
    names = some(person.name for person in staff if person.speed(task.skill))
    rule = (
        f"nobody can do task {task.order:g} of {quoted(task.project)}: no way was found for "
        f"{names} to finish it before leaving. Give somebody else the skill, or try --hire"
    )
    return InputError(Fault(rule, "`tasks`"))
