"""The periods in which each step may run, once pins, links and the calendar's ends have a say."""

from typing import NamedTuple

import numpy as np

from consultplan.errors import Fault, InputError, quoted, raise_any
from consultplan.firm.firm import Firm
from consultplan.intake import limits
from consultplan.staffing.arrays import expand_ranges
from consultplan.staffing.input.first_starts import SpanLimits, first_starts
from consultplan.staffing.input.links import (
    OUTSIDE,
    Milestone,
    ScheduleLinks,
    read_clauses,
    warn_of_links,
)
from consultplan.staffing.input.steps import ProjectWindow, Steps
from consultplan.wording import some

StepPeriods = dict[int, dict[int, int]]
"""By project and step: a period."""


class Windows(NamedTuple):
    """The steps to plan, those that are over, and a schedule that keeps the links."""

    steps: Steps
    elapsed: Steps
    links: ScheduleLinks
    soonest: np.ndarray


def step_windows(firm: Firm, earlier: StepPeriods) -> Windows:
    """Narrow each project's window step by step. `earlier` is the previous plan's schedule."""
    every, windows = _own_windows(firm, earlier)
    periods, clauses = firm.calendar.periods, read_clauses(firm)
    starts, kept = first_starts(_span_limits(firm, windows), clauses, periods)
    warn_of_links(firm, sorted(set(clauses) - set(kept)))
    if squeezed := [p for p, window in windows.items() if window.end_within(periods, starts[p])]:
        names = some(quoted(firm.projects.names[project]) for project in squeezed)
        firm.source.note(f"{names} may not be put off past the end of the calendar")
    spans = _span_limits(firm, windows)
    binding = spans.narrow(kept)
    for project in {project for clause in kept for order in clause for project in order}:
        if project in windows:
            windows[project].keep_between(spans.first_start[project], spans.last_finish[project])
    ahead = (every.latest >= 0) & (every.earliest < periods)
    steps = every[ahead]
    _refuse_oversized(steps.project.size * int((steps.latest - steps.earliest).max(initial=0) + 1))
    start = _milestone(steps, np.zeros_like(every.count), spans.first_start)
    finish = _milestone(steps, every.count - 1, spans.first_finish)
    links = ScheduleLinks(start, finish, tuple(kept), tuple(binding))
    soonest = np.maximum(steps.earliest, starts[steps.project] + steps.number)
    return Windows(steps, every[every.latest < 0], links, soonest)


def _own_windows(firm: Firm, earlier: StepPeriods) -> tuple[Steps, dict[int, ProjectWindow]]:
    """Every step with its window, links aside, and each project's view of those windows."""
    demand, projects = firm.demand, firm.projects
    may_pause = firm.tables.column("projects", "may_pause") != 0
    length = np.zeros(len(projects), dtype=int)
    np.maximum.at(length, demand.project, (demand.step + 1) * (demand.size.mean > 0))
    _refuse_oversized(int(length.sum()))
    project, number = expand_ranges(np.zeros_like(length), length)
    earliest, latest = projects.earliest[project] + number, projects.latest[project] + number
    every = Steps(project, number, earliest, latest, may_pause)
    pins = demand[demand.pinned & (demand.step < length[demand.project])]
    pinned = every.head[pins.project] + pins.step
    earliest[pinned] = latest[pinned] = pins.period
    windows, faults, trail = {}, [], _trails(firm)
    # Without timesheets, format 1 takes a project that could still start as not yet begun.
    begun = projects.begun & (projects.has_hours | (firm.source.format > 1))
    for index in np.flatnonzero(length).tolist():
        mine = slice(every.head[index], every.head[index] + length[index])
        window = ProjectWindow(earliest[mine], latest[mine], may_pause[index], trail[index])
        windows[index] = window
        if window.settle():
            window.follow_history(_as_run(firm, index) if begun[index] else earlier.get(index, {}))
            if begun[index]:
                window.keep_start(int(projects.start[index]))
            window.start_from_today()
        else:
            rule = "is no, but the project's bookings or the --from schedule make it pause"
            faults.append(firm.terms.rows.fault(index, "may_pause", rule))
    raise_any(faults)
    return every, windows


def _as_run(firm: Firm, project: int) -> dict[int, int]:
    """Each step's period as the firm has it, which measured the work left by those periods."""
    own = slice(*np.searchsorted(firm.demand.project, [project, project + 1]))
    step, period = firm.demand.step[own], firm.demand.period[own]
    number = np.arange(step.max() + 1)
    before = np.maximum(np.searchsorted(step, number, "right") - 1, 0)
    return dict(enumerate((number + (period - step)[before]).tolist()))


def _trails(firm: Firm) -> np.ndarray:
    """By project: the periods by which its `duration` or `end` outlasts its work."""
    demand, length = firm.demand, firm.projects.length
    start, end = np.zeros_like(length), np.zeros_like(length)
    owners, first = np.unique(demand.project, return_index=True)
    start[owners] = (demand.period - demand.step)[first]
    worked = (demand.period + 1 - start[demand.project]) * (demand.size.mean > 0)
    np.maximum.at(end, demand.project, worked)
    return np.maximum(length - end, 0)


def _span_limits(firm: Firm, windows: dict[int, ProjectWindow]) -> SpanLimits:
    """A project with no work to plan stays at the firm's default start."""
    start, length = firm.projects.start, firm.projects.length
    spans = np.array([start, start, start + length - 1, start + length - 1, length])
    for project, window in windows.items():
        spans[:, project] = window.span
    return SpanLimits(*spans)


def _milestone(steps: Steps, number: np.ndarray, first_time: np.ndarray) -> Milestone:
    """Tie each project's start or finish, at the earliest `first_time`, to this step of it."""
    step = steps.find(np.arange(number.size), number)
    return Milestone(
        step, first_time - np.where(step == OUTSIDE, 0, np.r_[steps.earliest, 0][step])
    )


def _refuse_oversized(cells: int) -> None:
    if cells > limits.GRID_CELLS:
        rule = f"has too many steps, times the widest window: the limit is {limits.GRID_CELLS:,}"
        raise InputError(Fault(rule, "demand"))
