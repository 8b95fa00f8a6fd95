"""A story told in order: each piece of news, what it costs, and how the plan responds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from consultplan.portfolio.input.problem import LuckStory, Problem, Starts
from consultplan.portfolio.worst_case.group import ReplanGroup
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.portfolio.worst_case.state import Setback
from consultplan.wording import amount, count, some

_VERBS = {
    "pulled forward": "pull {} forward",
    "brought back": "bring back {}",
    "pushed back": "push back {}",
    "dropped": "drop {}",
}


class StartChange(NamedTuple):
    """A re-plan's change to one start. None means that the project is not in the plan."""

    project: int
    old: int | None
    new: int | None

    @property
    def kind(self) -> str:
        """The change in a word or two, as the `responses` table gives it."""
        if self.old is None or self.new is None:
            return "brought back" if self.old is None else "dropped"
        return "pulled forward" if self.new < self.old else "pushed back"


@dataclass(frozen=True)
class Scene:
    """One piece of bad news, the NPV that it loses, and the changes made in response."""

    setback: Setback
    loss: float
    changes: tuple[StartChange, ...]
    answered: bool = True
    """False where more news of the same moment follows, and one response meets it all."""

    @property
    def period(self) -> int:
        """From 0: the one that a lost deal could have started in, else the one that has ended."""
        return self.setback.time - (not self.setback.lost)


def scenes_of(plan: PortfolioPlan, story: LuckStory) -> list[Scene]:
    """Replay a story on a plan, and list what happens in time order."""
    scenes = [scene for group, part in plan.split(story).items() for scene in _scenes(group, part)]
    return sorted(scenes, key=lambda scene: scene.setback)


def _scenes(group: ReplanGroup, story: LuckStory) -> list[Scene]:
    scenes: list[Scene] = []
    value = group.opening.value
    for setback, state in group.replay(story):
        if scenes and scenes[-1].setback.time == setback.time:
            scenes[-1] = replace(scenes[-1], changes=(), answered=False)
        changes = (c for c in _changes(state.before, state.starts) if c.project not in state.lost)
        scenes.append(Scene(setback, value - state.value, tuple(changes)))
        value = state.value
    return scenes


def _changes(old: Starts, new: Starts) -> Iterator[StartChange]:
    for j in sorted(old.keys() | new.keys()):
        if old.get(j) != new.get(j):
            yield StartChange(j, old.get(j), new.get(j))


def response(problem: Problem, scene: Scene, most_names: int) -> str:
    """A scene's changes in words, naming at most `most_names` projects for each kind."""
    if not scene.answered:
        return "met together with the next event"
    clauses = []
    for kind, verb in _VERBS.items():
        names = [problem.projects[c.project].name for c in scene.changes if c.kind == kind]
        clauses += [verb.format(some(names, most_names))] if names else []
    return "; ".join(clauses) or "no change"


def _news(problem: Problem, scene: Scene) -> str:
    project, when = problem.projects[scene.setback.project], problem.calendar.phrase(scene.period)
    if scene.setback.lost:
        return f"Before {when}: {project.name} is not won."
    late = f"overruns by {count(project.overrun_duration, problem.calendar.noun)}"
    news = "fails" if scene.setback.fails else late if project.overrun_duration else "overspends"
    return f"End of {when}: {project.name} {news}."


def tell(plan: PortfolioPlan, story: LuckStory) -> list[str]:
    """One sentence of news and one of response for each scene."""
    problem, value, lines = plan.problem, plan.npv, []
    for scene in scenes_of(plan, story):
        value -= scene.loss
        line = _news(problem, scene)
        if scene.answered:
            reply = response(problem, scene, most_names=5)
            line += f" {reply[0].upper()}{reply[1:]}. NPV is now {amount(value)}."
        lines.append(line)
    return lines
