"""What can be chosen about a generated instance. The defaults are the paper's basic structure."""

from collections.abc import Iterator
from dataclasses import dataclass

from consultplan.intake import limits
from consultplan.intake.cells.kinds import PROBABILITY, STEP, YES_NO, Number
from consultplan.settings import Options, setting
from consultplan.spec import GeneratorSpec

SKILLS_PER_STEP = 2
SKILLS_PER_PROJECT = 3
MOST_ROWS = 1_000_000
_COUNT = Number(least=1, most=50_000, whole=True)
_SKILL_COUNT = Number(least=1, most=200, whole=True)


@dataclass(frozen=True, kw_only=True)
class StaffingRecipe(Options):
    """The size of a generated firm, its windows, its load and the spread of its work."""

    projects: int = setting(10, _COUNT, "Projects, which share the total demand.", "N")
    people: int = setting(10, _COUNT, "People, with 20 days a month each.", "N")
    skills: int = setting(10, _SKILL_COUNT, "Skills in the firm.", "N")
    skills_per_person: int | None = setting(
        None, _SKILL_COUNT, "Skills that each person has. Default: 2, if there are two.", "N"
    )
    steps: int = setting(6, STEP, "Length of each project, in periods.", "N")
    window: int = setting(
        1,
        Number(least=0, most=limits.PERIODS, whole=True),
        "Periods from a project's earliest start to its latest.",
        "N",
    )
    periods: int | None = setting(
        None, STEP, "Length of the calendar. Default: twice the steps, or steps plus window.", "N"
    )
    utilisation: float = setting(
        1.0, Number(above=0, most=100), "Expected demand over capacity.", "X"
    )
    spread: float = setting(
        0.3, PROBABILITY, "Half a package's range, over its mean: 0.3 is 70% to 130%.", "X"
    )
    skew: float = setting(
        0.5, PROBABILITY, "Where in its range a package peaks: 0.25 has a long right tail.", "X"
    )
    mixed_skew: bool = setting(False, YES_NO, "Draw each package's skew from 0 to 1.")
    seed: int = setting(0, Number(least=0, whole=True), "Seed of every random draw.", "N")

    @property
    def horizon(self) -> int:
        """The periods of the calendar, with the default filled in."""
        return self.periods or self.steps + max(self.steps, self.window)

    @property
    def skills_each(self) -> int:
        """The skills of each person, with the default filled in."""
        return self.skills_per_person or min(2, self.skills)

    def conflicts(self) -> Iterator[str]:
        """Name each setting that has no effect or cannot be met."""
        yield from self.without_effect(
            "skew", unless=not self.mixed_skew, because="with --mixed-skew"
        )
        yield from self.without_effect(
            "skew", "mixed_skew", unless=self.spread > 0, because="with a spread of 0"
        )
        if self.skills_each > self.skills:
            yield f"--skills-per-person is {self.skills_each}, but there are {self.skills} skills"
        if self.horizon < self.steps + self.window:
            yield f"--periods must be at least steps plus window, {self.steps + self.window}"
        if self.horizon > limits.PERIODS:
            yield f"that takes {self.horizon:,} periods, and the most is {limits.PERIODS:,}"
        rows = max(self.projects * self.steps * SKILLS_PER_STEP, self.people * self.skills_each)
        if rows > MOST_ROWS:
            yield f"a table would pass {MOST_ROWS:,} rows; ask for fewer projects, steps or people"
        widest = 1.5 / (1 + (1.0 if self.mixed_skew else self.skew))
        if self.spread > widest:
            yield f"--spread above {widest:.3g} gives packages of negative size at this skew"


GENERATOR = GeneratorSpec(
    "staffing",
    "Projects and multi-skilled people for staff-projects.",
    "consultplan.staffing.baselines.generate",
    StaffingRecipe,
)
