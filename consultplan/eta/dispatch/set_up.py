"""Turns projects and people into a dispatch problem, and runs the classic rules on it."""

from collections.abc import Sequence
from dataclasses import replace

from consultplan.errors import Fault, InputError, OutOfTime, quoted
from consultplan.eta.dispatch.problem import Shop, ShopJob, ShopPlan, Step
from consultplan.eta.dispatch.rules import CLASSIC_RULES, Stranded, follow
from consultplan.eta.input.clock import ROUNDING, Worker
from consultplan.eta.input.links import in_link_order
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
        jobs = _linked(projects, [_job(p, staff, workers, settings) for p in projects])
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


def unstaffed(projects: Sequence[EtaProject]) -> Shop:
    """The shop in which each project has somebody of average speed to itself."""
    jobs = []
    for w, project in enumerate(projects):
        lengths = zip(project.work, _holds(project), strict=True)
        steps = tuple(Step({w: work.working}, hold) for work, hold in lengths)
        jobs.append(ShopJob(steps, project.wait + project.work[0].on_hold, arrived=project.arrived))
    return Shop(_linked(projects, jobs), (Worker(),) * len(jobs))


def _holds(project: EtaProject) -> list[float]:
    """The expected hold between each task's work and the next task's."""
    ahead = [work.on_hold for work in project.work[1:]] + [0.0]
    return [work.later_holds + held for work, held in zip(project.work, ahead, strict=True)]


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
    steps: list[Step] = []
    for n, hold in enumerate(_holds(project)):
        periods = _able(project, n, earliest, staff, workers)
        if steps and all(w in periods and not workers[w].hands_over for w in steps[-1].periods):
            # Whoever has the project by now keeps it, so nobody else can come by this task.
            periods = {w: periods[w] for w in steps[-1].periods}
        steps.append(Step(periods, hold))
        earliest += min(periods.values()) + steps[-1].hold
    due = project.charged_from(settings.excuse_holds)
    crew = {w for step in steps for w in step.periods}
    own = {w: staff[w].booked_on[project.name] for w in crew if project.name in staff[w].booked_on}
    terms = due, project.late_cost, project.revenue, project.arrived
    return ShopJob(tuple(steps), release, *terms, workers=own)


def _linked(projects: Sequence[EtaProject], jobs: list[ShopJob]) -> tuple[ShopJob, ...]:
    """The jobs with their links. None is released before what it needs could be finished."""
    place = {project.name: j for j, project in enumerate(projects)}

    def soonest(job: ShopJob) -> float:
        return job.release + sum(min(step.periods.values()) + step.hold for step in job.steps)

    for j in in_link_order(projects):
        needs = tuple(tuple(place[name] for name in clause) for clause in projects[j].needs)
        release = max([jobs[j].release, *(min(soonest(jobs[k]) for k in c) for c in needs)])
        clashes = tuple(place[name] for name in projects[j].clashes)
        jobs[j] = replace(jobs[j], release=release, needs=needs, clashes=clashes)
    return tuple(jobs)


def _able(
    project: EtaProject, step: int, earliest: float, staff: Sequence[Person], workers: list[Worker]
) -> dict[int, float]:
    """The periods that a task takes each person who may have it."""
    task, work, periods = project.tasks[step], project.work[step].working, {}
    for w, (person, worker) in enumerate(zip(staff, workers, strict=True)):
        speed, own = project.speed(person, step), person.worker_on(project.name)
        if speed and own.finish(earliest, work / speed) <= worker.leaves + ROUNDING:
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
