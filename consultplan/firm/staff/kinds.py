"""Kinds of work: a skill at a grade, or just the skill where demand names no grade.

Every array "by skill" is by kind, so a model that knows nothing of grades still keeps to them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from consultplan.firm.staff.grades import Grades
from consultplan.intake.names import name_key

POOL = "all"
"""The one skill of a firm that names none."""


@dataclass(frozen=True)
class Kinds:
    """Sorted by skill, then by grade. Without grades, kind k is skill k."""

    skill_names: tuple[str, ...]
    """The skills that the tables name; just `POOL` where demand names none."""
    pooled: bool
    grades: Grades
    skill: np.ndarray
    """[kind]: its position in `skill_names`."""
    grade: np.ndarray
    """[kind]: its rank, or -1 for work that is open to any grade."""

    @classmethod
    def of(
        cls, names: tuple[str, ...], grades: Grades, skill: np.ndarray, grade: np.ndarray
    ) -> "Kinds":
        """The pairs given, and each other skill at any grade. With no `names`, one pool."""
        width, skills = len(grades.names) + 1, names or (POOL,)
        others = np.setdiff1d(np.arange(len(skills)), skill)
        codes = np.union1d(skill * width + grade + 1, others * width).astype(int)
        return cls(skills, not names, grades, codes // width, codes % width - 1)

    def __len__(self) -> int:
        return self.skill.size

    @property
    def graded(self) -> bool:
        """Whether any work is sold at a grade."""
        return bool((self.grade >= 0).any())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """[kind]: its skill's name, which several kinds may share."""
        return tuple(self.skill_names[skill] for skill in self.skill)

    @cached_property
    def grade_names(self) -> tuple[str, ...]:
        """[kind]: its grade's name, or nothing."""
        return tuple((*self.grades.names, "")[grade] for grade in self.grade)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """[kind]: a name of its own, such as `Data (Manager)`, which `--hire` takes too."""
        return tuple(
            (grade if self.pooled else f"{skill} ({grade})") if grade else skill
            for skill, grade in zip(self.names, self.grade_names, strict=True)
        )

    def columns(self, kinds: ArrayLike) -> dict[str, np.ndarray]:
        """The `skill` and `grade` output columns for these kinds; -1 gives blanks."""
        index = np.asarray(kinds, dtype=int)
        parts = {"skill": self.names, "grade": self.grade_names}
        return {key: np.array((*names, ""), dtype=object)[index] for key, names in parts.items()}

    def grade_column(self, kinds: ArrayLike, name: str = "grade") -> dict[str, np.ndarray]:
        """Just the `grade` column, and nothing for a firm that sells no work at a grade."""
        return {name: self.columns(kinds)["grade"]} if self.graded else {}

    def index(self, skill: ArrayLike, grade: ArrayLike) -> np.ndarray:
        """The kind of each skill and rank, or -1."""
        table = np.full((len(self.skill_names) + 1, len(self.grades.names) + 1), -1)
        table[self.skill, self.grade] = np.arange(len(self))
        return table[np.asarray(skill, dtype=int), np.asarray(grade, dtype=int)]

    def find(self, skills: Iterable[str], grades: Iterable[str]) -> np.ndarray:
        """The kind of each skill and grade by name, or -1."""
        own = zip(map(name_key, self.names), map(name_key, self.grade_names), strict=True)
        position = {pair: kind for kind, pair in enumerate(own)}
        pairs = list(zip(skills, grades, strict=True))
        found = {p: position.get((name_key(p[0]), name_key(p[1])), -1) for p in set(pairs)}
        return np.array([found[pair] for pair in pairs], dtype=int)
