"""Reads past work from wherever the firm keeps it, and learns from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.history.estimates import from_done_tasks, from_estimates
from consultplan.eta.input.history.reading import HistoryReader, has_dates
from consultplan.eta.input.history.time_worked import PastTime
from consultplan.eta.input.staff import Person
from consultplan.eta.input.timeline import Timeline
from consultplan.eta.input.working_time import WorkingTime
from consultplan.eta.learning.past_task import PastTask
from consultplan.eta.schemas import ANY_TASK
from consultplan.intake.instance import Instance
from consultplan.solver import Run
from consultplan.wording import count


def read_past(
    instance: Instance,
    timeline: Timeline,
    time: WorkingTime,
    staff: Sequence[Person],
    given: Mapping[str, Profile],
) -> list[PastTask]:
    """From `history`; without it, from `estimates`; without that, from the finished `tasks`."""
    tables = time.firm.tables
    if (table := tables["history"]).given:
        past = PastTime(timeline, time, has_dates(table))
        history = HistoryReader(table, past, staff, given, instance.note).tasks()
    elif (table := tables["estimates"]).given:
        history = list(from_estimates(table, PastTime(timeline, time, has_dates(table)), staff))
    elif history := from_done_tasks(tables["tasks"], time.period_hours, staff):
        instance.note(f"estimates are corrected by the {len(history):,} finished rows of `tasks`")
    worked = [past for past in history if past.worked > 0]
    if unworked := len(history) - len(worked):
        name = table.schema.name
        instance.note(f"`{name}` shows no worked period for {count(unworked, 'task')}: not used")
    return worked


def as_any_task(history: Sequence[PastTask]) -> list[PastTask]:
    """Past tasks of every kind whose estimates are hours, as one kind, unless there is one."""
    if any(past.profile == ANY_TASK for past in history):
        return []
    hourly = (past for past in history if past.estimate and past.estimate_unit != 1)
    return [replace(past, profile=ANY_TASK) for past in hourly]


def learn_from(
    history: Sequence[PastTask],
    pooled: Sequence[PastTask],
    given: dict[str, Profile],
    weight: float,
    run: Run,
) -> tuple[dict[str, Profile], dict[str, float]]:
    """The profiles and the speed factors. `pooled` teaches what a task of no kind takes."""
    if not history:
        return given, {}
    from consultplan.eta.learning.fit import learn  # scipy costs half a second

    learnt = learn(history, given, weight, run)
    return learn(pooled, learnt.profiles, weight, run).profiles, learnt.speed_factors
