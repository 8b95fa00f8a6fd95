"""Warnings about history that is too thin, too tidy or too odd to be trusted as it stands."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from consultplan.eta.completion.profile import Profile
from consultplan.eta.input.tasks import Task
from consultplan.eta.learning.past_task import PastTask
from consultplan.eta.schemas import ANY_TASK
from consultplan.notes import WarningNote
from consultplan.wording import amount, some

FEW_TASKS = 10
"""With fewer finished tasks, one more could well move a forecast by a fifth."""
ODD_RATIO, ODD_TASK, ODD_SIZE = 5, 50, 4
"""How many times out the usual task may be from its estimate, any task from the usual one, and a
new estimate from those seen, before a slip of unit is likelier than not."""


def doubts(
    history: Sequence[PastTask],
    tasks: Sequence[Task],
    profiles: Mapping[str, Profile],
    given: Mapping[str, Profile],
) -> Iterator[str]:
    """About the kinds that open tasks use or, if there are none, about all of them."""
    live = [task for task in tasks if task.is_open and task.periods is None]
    used = {task.profile or ANY_TASK for task in live}
    kinds: dict[str, list[PastTask]] = {}
    for past in history:
        if not tasks or past.profile in used:
            kinds.setdefault(past.profile, []).append(past)
    found: dict[str, list[str]] = {}
    for name, own in kinds.items():
        for doubt in _about_one_kind(own, name in given):
            found.setdefault(doubt, []).append(
                "work with no `profile`" if name == ANY_TASK else name
            )
    yield from (WarningNote(text.format(some(names))) for text, names in found.items())
    yield from _about_sizes([t for t in live if (t.profile or ANY_TASK) in kinds], profiles)


def _about_one_kind(history: list[PastTask], has_prior: bool) -> Iterator[str]:
    done = [past for past in history if past.finished]
    shares = [past.worked / (past.estimate or 1) for past in done]
    if not done and not has_prior:
        yield "no past task is finished for {}, so its forecast is a guess beyond the time so far"
    elif len(done) < FEW_TASKS and not has_prior:
        yield f"under {FEW_TASKS} finished tasks for {{}}, so its wide range is partly assumed"
    if len(done) >= FEW_TASKS and max(shares) <= 1.001 * min(shares):
        yield (
            "every past task for {} took the same time for its size, so its range is narrow; "
            "check that these are real times, and not copies of the plan"
        )
    if shares and max(shares) > ODD_TASK * median(shares) and len(done) < 1000:
        yield f"a past task for {{}} took over {ODD_TASK} times the usual; check its row"
    hourly = [p for p in done if p.estimate and p.estimate_unit != 1 and not p.grain]
    ratio = median([p.worked * p.estimate_unit / (p.estimate or 1) for p in hourly] or [1])
    if not 1 / ODD_RATIO <= ratio <= ODD_RATIO:
        yield f"past tasks for {{}} usually took {ratio:.2g} times their estimate; check the units"


def _about_sizes(tasks: list[Task], profiles: Mapping[str, Profile]) -> Iterator[str]:
    odd, unsized = [], []
    for task in tasks:
        smallest, largest = profiles[task.profile or ANY_TASK].sizes
        if not (size := task.remaining or task.estimate):
            unsized += [task.project] * (smallest > 0)
        elif not smallest / ODD_SIZE <= size <= largest * ODD_SIZE:
            odd.append(f"{task.project} ({amount(size)})")
    if odd:
        yield WarningNote(f"an estimate far outside any in the history is a guess: {some(odd)}")
    if unsized:
        yield WarningNote(
            "a task with no `estimate` is taken to be of the usual size, which narrows its range: "
            + some(dict.fromkeys(unsized))
        )
