"""A generated firm with all of its luck, drawn before any policy runs.

Weeks count from the first Monday that is measured, and days are working days, five to a week.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np

WEEKS, WARM_UP, HORIZON = 26, 14, 18
"""Mondays measured; weeks lived before them, so that work is under way; weeks in a plan."""
GRADES = ("Manager", "Consultant", "Analyst")
BILL_RATE = {"Manager": 190, "Consultant": 140, "Analyst": 100}
COST_RATE = {"Manager": 95, "Consultant": 65, "Analyst": 45}
SKILL_BIAS = {"Strategy": 0.95, "Finance": 1.0, "Data": 1.15}
"""How each skill's estimates tend to run."""
SKILLS = tuple(SKILL_BIAS)
LEAD_WEEKS = 2
"""From a deal's signature to its start."""
_OPTIMISM = 0.9
"""A deal's real chance, as a share of the one that sales state."""


@dataclass(frozen=True)
class Person:
    name: str
    grade: str
    skills: tuple[str, ...]
    days: int
    """Of eight hours, from Monday on."""

    def can_do(self, role: "Role") -> bool:
        below = GRADES.index(role.grade) - GRADES.index(self.grade)
        return role.skill in self.skills and below in (0, 1)


@dataclass(frozen=True)
class Absence:
    person: str
    first_day: int
    days: int
    known_from: int
    """The first Monday on which the planner knows of it."""


@dataclass(frozen=True)
class Role:
    project: str
    skill: str
    grade: str
    offset: int
    """Weeks from its project's start."""
    weeks: int
    pace: float
    """Hours a week, as sold."""

    @property
    def estimate(self) -> float:
        return self.pace * self.weeks


@dataclass(frozen=True)
class Project:
    """What the firm knows of a deal as soon as it hears of it."""

    name: str
    billing: str
    """`fixed`, `time`, or `retainer`: hours a week that lapse if they are not worked."""
    weeks: int
    grace: int
    """Weeks from its planned end to its due date."""
    roles: tuple[Role, ...]
    chance: float
    heard: int
    expected_close: int

    @property
    def value(self) -> float:
        return sum(role.estimate * BILL_RATE[role.grade] for role in self.roles)

    @property
    def fee(self) -> float:
        """The fixed fee, or the most that may be billed."""
        return round(self.value * (1.15 if self.billing == "time" else 1.0))

    @property
    def late_cost(self) -> float:
        return 0.0 if self.billing == "retainer" else round(0.02 * self.value)


@dataclass(frozen=True)
class Fate:
    """What no policy may see beforehand."""

    won: bool
    close: int
    effort: dict[Role, float]


@dataclass(frozen=True)
class GeneratedFirm:
    people: list[Person]
    absences: list[Absence]
    projects: list[Project]
    fates: dict[str, Fate]
    history: list[tuple[Role, float]]
    """Roles of earlier years, and the hours that they took."""


def generate(size: int, load: float, seed: int) -> GeneratedFirm:
    """`load` is the hours that the firm sells, over its contracted hours."""
    staff, away, sales, past = np.random.default_rng(seed).spawn(4)
    people = _people(staff, size)
    weekly = load * sum(8 * person.days for person in people)
    projects, fates, sold, numbers = [], {}, 0.0, count(1)
    for passed, week in enumerate(range(-WARM_UP - 8, WEEKS), 1):
        while sold < weekly * passed:
            project = _project(sales, f"Project {next(numbers)}", week)
            close = project.expected_close + int(sales.choice([0, 0, 0, 1, 1, 2, 4]))
            won = bool(sales.random() < _OPTIMISM * project.chance)
            fate = Fate(won, close, _efforts(sales, project))
            sold += won * sum(role.estimate for role in project.roles)
            if close + LEAD_WEEKS >= -WARM_UP:
                projects.append(project)
                fates[project.name] = fate
    earlier = [_project(past, f"Earlier {n}", 0) for n in range(1, 46)]
    history = [row for p in earlier if p.billing != "retainer" for row in _efforts(past, p).items()]
    absences = [absence for person in people for absence in _absences(away, person.name)]
    return GeneratedFirm(people, absences, projects, fates, history)


def _people(rng: np.random.Generator, size: int) -> list[Person]:
    managers = round(size / 5)
    consultants = (size - managers + 1) // 2
    people = []
    for grade, many in zip(
        GRADES, (managers, consultants, size - managers - consultants), strict=True
    ):
        for n in range(many):
            second = grade == "Manager" or rng.random() < 0.6
            skills = (SKILLS[n % 3], SKILLS[(n + rng.integers(1, 3)) % 3])[: 1 + second]
            people.append(
                Person(f"{grade} {n + 1}", grade, skills, 4 if rng.random() < 0.15 else 5)
            )
    return people


def _project(rng: np.random.Generator, name: str, heard: int) -> Project:
    billing = str(rng.choice(["fixed", "time", "retainer"], p=[0.45, 0.4, 0.15]))
    main, other = (str(skill) for skill in rng.permutation(SKILLS)[:2])
    weeks = int(rng.integers(5, 13))

    def role(skill: str, grade: str, paces: list[int], offset: int = 0) -> Role:
        return Role(name, skill, grade, offset, weeks - offset, float(rng.choice(paces)))

    roles = [role(main, "Manager", [8, 12, 16]), role(main, "Consultant", [16, 20, 24, 32])]
    if billing != "retainer":
        roles.append(role(main, "Analyst", [16, 24, 32, 40], int(rng.integers(0, 2))))
        if rng.random() < 0.6:
            roles.append(role(other, str(rng.choice(GRADES[1:])), [16, 24], weeks // 2))
    grace, chance = int(rng.integers(0, 3)), float(rng.choice([0.3, 0.5, 0.7, 0.9]))
    close = heard + int(rng.integers(4, 9))
    return Project(name, billing, weeks, grace, tuple(roles), chance, heard, close)


def _efforts(rng: np.random.Generator, project: Project) -> dict[Role, float]:
    """Gamma noise on each role, and one project in six grows as a whole: two humps, no copula."""
    shared = rng.uniform(0.85, 1.1) + (rng.random() < 1 / 6) * rng.uniform(0.25, 0.8)
    ratios = rng.gamma(25, 1 / 25, len(project.roles)) * shared
    return {
        role: role.estimate
        if project.billing == "retainer"
        else float(round(role.estimate * ratio * SKILL_BIAS[role.skill]))
        for role, ratio in zip(project.roles, ratios, strict=True)
    }


def _absences(rng: np.random.Generator, person: str) -> list[Absence]:
    """About 25 days of leave a year, booked weeks ahead, and 7 of illness, known once begun."""
    absences = []
    for week in range(-WARM_UP, WEEKS + HORIZON):
        if rng.random() < 0.11:
            days = int(rng.choice([1, 2, 5, 5, 10]))
            first = 5 * week + int(rng.integers(0, 4)) * (days < 5)
            absences.append(Absence(person, first, days, week - int(rng.integers(2, 11))))
        if rng.random() < 0.035:
            days = int(rng.choice([1, 2, 3, 5, 20], p=[0.25, 0.25, 0.25, 0.17, 0.08]))
            absences.append(Absence(person, 5 * week + int(rng.integers(0, 5)), days, week + 1))
    return absences


def hours_in(person: Person, absences: list[Absence], week: int) -> float:
    """Their hours in that week, less those absences."""
    own = [a for a in absences if a.person == person.name]
    days = range(5 * week, 5 * week + person.days)
    return 8.0 * sum(not any(0 <= day - a.first_day < a.days for a in own) for day in days)
