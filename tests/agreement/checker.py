"""One checker for every command's plan. It reads only output tables and plain facts."""

from collections import Counter
from dataclasses import dataclass, field

from tests.agreement.random_firm import WEEKS

SLACK = 1e-3


@dataclass
class Plan:
    """What any command's answer comes to. A part that it does not decide is empty or None."""

    spans: dict
    """By project: the time at which its work ahead begins and ends; week w runs from w - 1 to w."""
    work: list = field(default_factory=list)
    """Person, project, skill, grade, week and hours."""
    late_cost: float | None = None
    sold: dict = field(default_factory=dict)
    whole_weeks: bool = True
    """Projects run for their stated weeks, from a week in their window."""


def faults(facts, plan):
    rules = (standing, timing, links, lateness, people, hours, bookings, sales)
    return [f"{rule.__name__}: {fault}" for rule in rules for fault in rule(facts, plan)]


def standing(facts, plan):
    for project in facts.projects.values():
        planned = project.name in plan.spans or any(row[1] == project.name for row in plan.work)
        if planned != {"signed": True, "lost": False, "open": planned}[project.status]:
            yield f"{project.name} is {project.status}"


def timing(facts, plan):
    for name, (begin, end) in plan.spans.items():
        project = facts.projects[name]
        if begin < max(project.earliest, 1) - 1 - SLACK:
            yield f"{name} is early"
        if not plan.whole_weeks:
            continue
        if project.begun and (begin, end) != (0, project.earliest + project.weeks - 1):
            yield f"{name} has begun, and moved"
        if not project.begun and (end - begin != project.weeks or begin >= project.latest):
            yield f"{name} is not whole, or not in its window"


def links(facts, plan):
    for name, rule, others in facts.links:
        if name not in plan.spans:
            continue
        begin, end = plan.spans[name]
        after = [other in plan.spans and plan.spans[other][1] <= begin + SLACK for other in others]
        apart = [
            done or other not in plan.spans or end <= plan.spans[other][0] + SLACK
            for other, done in zip(others, after, strict=True)
        ]
        if not {"requires": all(after), "requires_any": any(after), "not_with": all(apart)}[rule]:
            yield f"{name} {rule} {others}"


def lateness(facts, plan):
    ends = [(facts.projects[name], end) for name, (_, end) in plan.spans.items()]
    owed = sum(max(end - project.due, 0) * project.late_cost for project, end in ends)
    sure = sum(max(end - p.due, 0) * p.late_cost for p, end in ends if p.status == "signed")
    # A deal's late cost may count at its chance.
    if plan.late_cost is not None and not sure - SLACK <= plan.late_cost <= owed + SLACK:
        yield f"{plan.late_cost} is not between {sure} and {owed}"


def people(facts, plan):
    for person, project, skill, grade, week, _ in plan.work:
        if not facts.people[person].can(skill, grade) or facts.barred(person, project):
            yield f"{person} may not do {skill} ({grade}) on {project}"
        if week and not plan.spans[project][0] < week <= plan.spans[project][1]:
            yield f"{person} is on {project} in week {week}, when it does not run"


def hours(facts, plan):
    by_week, by_role = Counter(), Counter()
    for person, project, skill, grade, week, worked in plan.work:
        by_week[person, week] += worked
        by_role[project, skill, grade] += worked
    for (person, week), worked in by_week.items():
        if week and worked > facts.people[person].hours(week) + SLACK:
            yield f"{person} is overbooked in week {week}"
    for (name, skill, grade), worked in by_role.items():
        begin, end = plan.spans[name]
        if worked > facts.projects[name].roles.get((skill, grade), 0) * (end - begin) + SLACK:
            yield f"{name} gets more {skill} ({grade}) than it needs"


def bookings(facts, plan):
    for *key, booked in facts.bookings if any(row[4] for row in plan.work) else ():
        if sum(row[5] for row in plan.work if list(row[:5]) == key) < booked - SLACK:
            yield f"{key} is not kept"


def sales(facts, plan):
    """Deals are likelier than the risk allowed, so hours sold must leave room for them too."""
    for week in range(1, WEEKS + 1) if plan.sold else ():
        running = [
            facts.projects[n] for n, (begin, end) in plan.spans.items() if begin < week <= end
        ]
        free = sum(person.hours(week) for person in facts.people.values())
        free -= sum(sum(project.roles.values()) for project in running)
        if plan.sold.get(week, 0) > max(free, 0) + SLACK:
            yield f"week {week} sells hours that are taken"
