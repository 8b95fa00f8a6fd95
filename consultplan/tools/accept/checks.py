"""Whether the firm can do what the edits ask, and what else the planner should know of them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from consultplan.errors import Fault, quoted
from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import SAME_HOURS
from consultplan.firm.work.collisions import ROUNDING
from consultplan.tools.accept.differences import PlanDifferences
from consultplan.tools.accept.naming import Post
from consultplan.wording import amount, count, some

_NOTABLE_EXCESS = 1.0  # hours over a whole role; less is rounding


def edit_faults(differences: PlanDifferences) -> Iterator[Fault]:
    """Only edited cells are judged: whatever else has changed, the next plan deals with."""
    firm, load = differences.firm, np.zeros(differences.firm.people.capacity.shape)
    fixed = load.copy()
    for grid, hours in (
        (load, differences.hours),
        (fixed, differences.booked | differences.bookings),
    ):
        for (post, period), figure in hours.items():
            grid[post.person, period] += figure
    room, over = firm.people.capacity * (1 + ROUNDING) + SAME_HOURS, defaultdict(list)
    for (post, period), edit in differences.pending.items():
        if not (edit.row and edit.after):
            continue
        at = post.person, period
        if bar := _bar(firm, post):
            yield edit.row.fault(*bar)
        elif (load if edit.after > edit.before else fixed)[at] > room[at]:
            over[post].append((period, edit))
    for post, ((period, edit), *later) in over.items():
        assert edit.row
        rule = _overload(firm, post.person, period, load[post.person, period])
        more = f", and is over in {count(len(later), f'later {firm.calendar.noun}')}" * bool(later)
        yield edit.row.fault(edit.label, rule + more)


def _bar(firm: Firm, post: Post) -> tuple[str, str] | None:
    """The column at fault, and why, if the person cannot hold the post at all."""
    person, project, kind = post
    name, kinds = quoted(firm.people.names[person]), firm.kinds
    if firm.projects.released[project]:
        return "Project", f"is {firm.projects.status[project]}, so nobody can be booked on it"
    if firm.rules.never[post]:
        barred = quoted(firm.projects.names[project])
        return "Person", f"is barred from {barred} by a `never` in `rules`; remove that rule first"
    if firm.people.efficiency[person, kind]:
        return None
    if kinds.pooled or firm.abilities is None or firm.abilities[person, kinds.skill[kind]]:
        own = (*kinds.grades.names, "none")[firm.people.grade[person]]
        return "Grade", f"is out of reach of {name}, whose grade is {own}"
    return "Skill", f"is not among the skills of {name}"


def _overload(firm: Firm, person: int, period: int, hours: float) -> str:
    attendance = firm.attendance
    gross, present = attendance.by_slot(person)
    away = (gross - present)[attendance.slot_period == period].sum()
    first, end = attendance.first_slot([period, period + 1])
    joins, leaves = attendance.employed[person]
    cause = f", with {amount(away)} hours of leave or holidays" * bool(away > SAME_HOURS)
    cause = ", as a leaver" if leaves < end else ", as a joiner" if joins > first else cause
    name, room = quoted(firm.people.names[person]), amount(firm.people.capacity[person, period])
    when = firm.calendar.phrase(period)
    return f"{name} would work {amount(hours)} hours in all in {when}, but has {room}{cause}"


def edit_warnings(differences: PlanDifferences) -> Iterator[str]:
    """What the next plan will do that the planner may not expect."""
    firm = differences.firm
    people, projects = firm.people.names, firm.projects.names
    for duty in firm.rules.must:
        skills = (-1, firm.kinds.skill[duty.kind])
        if any((duty.person, duty.project, skill) in differences.vetoes for skill in skills):
            what = "its `lead`" if duty.lead else "held there by a `must` rule"
            person, project = people[duty.person], projects[duty.project]
            yield f"{person} is taken off {project}, but is still {what}"
    given = {post.project for (post, _), hours in differences.bookings.items() if hours}
    if deals := [projects[project] for project in sorted(given) if firm.projects.open[project]]:
        yield f"hours booked on a deal are kept whether or not it is staffed: {some(deals)}"
    yield from _beyond_demand(differences)
    overruled = [
        post
        for (post, period), planned in differences.edits.planned.items()
        if (post, period) not in differences.edits.changed
        and abs(differences.hours.get((post, period), 0.0) - planned) > SAME_HOURS
    ]
    if overruled:
        names = some(dict.fromkeys(people[post.person] for post in overruled))
        yield (
            f"`bookings` or `rules` overrule {count(len(overruled), 'cell')} that the workbook "
            f"leaves as planned, for {names}. To undo an accepted edit, delete its rows there"
        )


def _beyond_demand(differences: PlanDifferences) -> Iterator[str]:
    """Roles to which the edits add more hours than are open."""
    firm, demand = differences.firm, differences.firm.demand
    added: dict[tuple[int, int], float] = defaultdict(float)
    for (post, _), edit in differences.pending.items():
        added[post[1:]] += (edit.after - edit.before) * firm.people.efficiency[post[::2]]
    held: dict[tuple[int, int], float] = defaultdict(float)
    for (post, _), hours in differences.hours.items():
        held[post[1:]] += hours * firm.people.efficiency[post[::2]]
    for (project, kind), hours in added.items():
        own = demand.within(firm.calendar) & (demand.project == project) & (demand.skill == kind)
        if (
            excess := min(hours, held[project, kind] - demand.size.mean[own].sum())
        ) > _NOTABLE_EXCESS:
            yield (
                f"{firm.kinds.labels[kind]} on {firm.projects.names[project]} has {amount(excess)} "
                "hours more than its demand; the next plan cuts unedited cells if it can"
            )
