"""Random firms with every kind of fact, kept as plain values so that a checker needs no reader.

Weeks count from 1 on the day of the run, which is one week into the file's own calendar.
"""

import random
from dataclasses import dataclass, field
from datetime import date, timedelta

TODAY, WEEKS = date(2027, 3, 8), 10
GRADES, SKILLS = ("Manager", "Senior", "Junior"), ("Data", "Tax")
HOLIDAYS = {date(2027, 3, 26), date(2027, 3, 29), date(2027, 5, 3)}  # England's.


def monday(week):
    return TODAY + timedelta(weeks=week - 1)


def friday(week):
    return monday(week) + timedelta(4)


@dataclass
class Person:
    name: str
    grade: str
    skills: tuple
    fte: float
    away: set
    last_week: int

    def hours(self, week):
        days = {monday(week) + timedelta(day) for day in range(5)} - HOLIDAYS - self.away
        return 8 * self.fte * len(days) * (week <= self.last_week)

    def can(self, skill, grade):
        below = GRADES.index(grade) - GRADES.index(self.grade) if grade else 0
        return skill in self.skills and below in (0, 1)


@dataclass
class Project:
    name: str
    status: str
    client: str
    earliest: int
    latest: int
    weeks: int
    roles: dict  # Hours a week, by skill and grade.
    due: int
    late_cost: int

    @property
    def begun(self):
        return self.status == "signed" and self.earliest < 1


@dataclass
class Facts:
    people: dict
    projects: dict
    links: list = field(default_factory=list)
    never: list = field(default_factory=list)  # Person, then "project" or "client", then which.
    bookings: list = field(default_factory=list)  # Person, project, skill, grade, week, hours.

    def barred(self, person, project):
        names = {"project": project, "client": self.projects[project].client}
        return any(who == person and names[kind] == name for who, kind, name in self.never)


def random_facts(seed):
    """The links can be kept: `First` ends by week 3, and the others may wait for it."""
    draw = random.Random(seed)
    people = [_person(draw, number) for number in range(6)]
    stale_deal = ("Stale", "open", -1, 3)
    windows = [("Begun", "signed", 0, 0), ("First", "signed", 1, 2), ("Next", "signed", 1, 6)]
    windows += [stale_deal, ("Deal", "open", draw.randint(1, 3), 7), ("Lost", "lost", 1, 4)]
    projects = [_project(draw, *window) for window in windows]
    facts = Facts({p.name: p for p in people}, {p.name: p for p in projects})
    facts.links.append(("Next", draw.choice(["requires", "not_with"]), ("First",)))
    facts.links.append(("Deal", draw.choice(["requires", "requires_any"]), ("First", "Begun")))
    facts.never.append((draw.choice(people).name, "client", draw.choice("XY")))
    facts.never.append((draw.choice(people).name, "project", draw.choice(projects).name))
    (skill, grade), *_ = facts.projects["Begun"].roles
    fit = (p for p in people if p.can(skill, grade) and not facts.barred(p.name, "Begun"))
    if (booked := next(fit, None)) and booked.hours(1) >= 4:
        facts.bookings.append((booked.name, "Begun", skill, grade, 1, 4))
    return facts


def _person(draw, number):
    """Between them, people 0 to 2 have every skill at every grade."""
    skills = SKILLS if number < 3 else (draw.choice(SKILLS),)
    first = monday(draw.randint(1, 6)) + timedelta(draw.randint(0, 4))
    away = {first + timedelta(day) for day in range(draw.choice([1, 3, 10]))}
    last_week = 5 if number == 5 else WEEKS
    return Person(
        f"P{number}", GRADES[number % 3], skills, draw.choice([1, 1, 0.6]), away, last_week
    )


def _project(draw, name, status, earliest, latest):
    kinds = draw.sample([(skill, grade) for skill in SKILLS for grade in GRADES], 2)
    roles = {kind: draw.choice([8, 16, 24]) for kind in kinds}
    weeks = 2 if name == "First" else draw.randint(2, 3)
    due = max(earliest, 1) + weeks - 1 + draw.randint(0, 1)
    return Project(name, status, draw.choice("XY"), earliest, latest, weeks, roles, due, 700)


def instance_of(facts):
    """The same facts as a format 2 instance, to be run with `today=TODAY`."""
    people, projects = facts.people.values(), facts.projects.values()
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": str(monday(0)), "periods": WEEKS},
        "holidays": "GB-ENG",
        "grades": [{"grade": g, "bill_rate": 200 - 40 * n} for n, g in enumerate(GRADES)],
        "skills": [{"skill": skill, "external_rate": 150} for skill in SKILLS],
        "people": [
            {"person": p.name, "grade": p.grade, "skills": ";".join(p.skills), "fte": p.fte}
            | {"cost_rate": 50, "end": str(friday(p.last_week)) if p.last_week < WEEKS else ""}
            for p in people
        ],
        "leave": [
            {"person": p.name, "from": str(min(p.away)), "to": str(max(p.away))} for p in people
        ],
        "projects": [
            {"project": p.name, "status": p.status, "client": p.client, "revenue": 30_000}
            | {"earliest_start": str(monday(p.earliest)), "latest_start": str(monday(p.latest))}
            | {"due": str(friday(p.due)), "late_cost": p.late_cost, "may_pause": "no"}
            | {"win_probability": 0.6 if p.status == "open" else ""}
            for p in projects
        ],
        "demand": [
            {"project": p.name, "skill": skill, "grade": grade, "step": step + 1, "hours": hours}
            for p in projects
            for (skill, grade), hours in p.roles.items()
            for step in range(p.weeks)
        ],
        "tasks": [
            {"project": p.name, "skill": skill, "periods": 1}
            for p in projects
            for skill, _ in p.roles
        ],
        "links": [
            {"project": a, "rule": rule, "others": ";".join(b)} for a, rule, b in facts.links
        ],
        "rules": [{"person": who, kind: name, "rule": "never"} for who, kind, name in facts.never],
        "bookings": [
            {"person": who, "project": project, "skill": skill, "grade": grade}
            | {"period": str(monday(week)), "hours": hours}
            for who, project, skill, grade, week, hours in facts.bookings
        ],
    }
