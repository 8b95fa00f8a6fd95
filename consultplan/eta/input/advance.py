"""Today's events laid on the tasks, to give tomorrow's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from consultplan.errors import Fault, quoted, raise_any
from consultplan.eta.input.staff import Person
from consultplan.eta.input.tasks import NEGLIGIBLE, Task, by_project
from consultplan.intake.table import Table


def advance(tasks: list[Task], events: Table, staff: Sequence[Person]) -> list[Task]:
    """Each row is about its project's first open task, as the rows before it leave things."""
    projects, people = by_project(tasks), {person.name: person for person in staff}
    tomorrow = list(tasks)
    faults: list[Fault] = []
    for row, project in enumerate(events["project"]):
        own = (tomorrow[task.row] for task in projects.get(project, ()))
        task, person = next((t for t in own if t.is_open), None), people.get(events["person"][row])
        if task is None:
            faults.append(events.fault(row, "project", "has no open task"))
        elif person and not person.speed(task.skill):
            rule = f"lacks {quoted(task.skill)}, which the current task of {quoted(project)} needs"
            faults.append(events.fault(row, "person", rule))
        else:
            worked = _work_done(events, row, task, person, bool(staff))
            tomorrow[task.row] = _after(task, worked, events["person"][row], events["state"][row])
    raise_any(faults)
    return tomorrow


def _work_done(events: Table, row: int, task: Task, person: Person | None, staffed: bool) -> float:
    if not np.isnan(events["worked"][row]):
        return float(events["worked"][row])
    if person:
        # Somebody who came in on their day off is taken at their word.
        return person.speed(task.skill) * (person.time_today(task.project) or 1.0)
    return 0.0 if staffed or task.state == "hold" else 1.0


def _after(task: Task, worked: float, person: str, state: str) -> Task:
    task = replace(task, worked=task.worked + worked, owner=person or task.owner)
    used_up = task.used_up
    if task.remaining:
        left = max(task.remaining - worked * task.period_hours, 0.0)
        task, used_up = replace(task, remaining=left), left / task.period_hours <= NEGLIGIBLE
    state = state.replace("working", "waiting") or ("done" if used_up else "waiting")
    still_held = state == task.state == "hold"
    return replace(task, state=state, hold_length=task.hold_length if still_held else None)
