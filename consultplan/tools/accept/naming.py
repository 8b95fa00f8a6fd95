"""Which person, project and kind of work a row of the workbook stands for."""

from typing import NamedTuple

import numpy as np

from consultplan.errors import did_you_mean, quoted
from consultplan.firm.firm import Firm
from consultplan.firm.work.bookings import fitting_kinds
from consultplan.intake.names import name_key
from consultplan.wording import some


class Post(NamedTuple):
    """A person in a role, by the firm's indices."""

    person: int
    project: int
    kind: int


class Misnamed(NamedTuple):
    """A row that the firm does not know. That is a fault only where it has been given hours."""

    names: tuple[str, ...]
    column: str
    rule: str


class PostFinder:
    """Names match as they do in any table: in any case, or by an alias."""

    def __init__(self, firm: Firm) -> None:
        self._firm, kinds = firm, firm.kinds
        self._known = {
            "Person": firm.people.names,
            "Project": firm.projects.names,
            "Skill": kinds.skill_names,
            "Grade": kinds.grades.names,
        }
        self._positions = [
            {name_key(n): at for at, n in enumerate(names)} for names in self._known.values()
        ]
        self._directories = [firm.source.directory(table) for table in ("people", "projects")]

    def find(self, names: tuple[str, ...]) -> Post | Misnamed:
        """From a person, a project, a skill and a grade. The last two may be blank."""
        spelled = [
            book.spelling(name) for book, name in zip(self._directories, names, strict=False)
        ]
        keys = tuple(map(name_key, (*spelled, *names[2:])))
        found = [known.get(key, -1) for known, key in zip(self._positions, keys, strict=True)]
        for at, (column, known) in enumerate(self._known.items()):
            if found[at] < 0 and (keys[at] or at < 2):
                rule = f"is not a {column.lower()} of this firm{did_you_mean(names[at], known)}"
                return Misnamed(keys, column, rule if keys[at] else "is blank")
        person, project, skill, grade = found
        choices = self._kinds(person, project, skill, grade)
        if choices.size == 1:
            return Post(person, project, int(choices[0]))
        firm = self._firm
        roles = some(firm.kinds.labels[kind] for kind in firm.roles.kind[firm.roles.on(project)])
        problem = "several roles fit" if choices.size else "no such role fits"
        rule = f"{problem} {quoted(names[0])}; {quoted(names[1])} has {roles or 'none'}"
        if grade >= 0 and not choices.size:
            return Misnamed(keys, "Grade", f"cannot be used: {rule}")
        return Misnamed(keys, "Skill", f"{'cannot be used' if skill >= 0 else 'is blank'}: {rule}")

    def _kinds(self, person: int, project: int, skill: int, grade: int) -> np.ndarray:
        """The kind that is named, even if they cannot do it; or else those that fit them best."""
        firm, roles = self._firm, self._firm.roles
        named = firm.kinds.index([skill], [grade])
        if named[0] >= 0 and (grade >= 0 or named[0] in roles.kind[roles.on(project)]):
            return named
        return fitting_kinds(
            firm.people, firm.kinds, roles, person, project, skill, grade, 0, firm.calendar.periods
        )
