"""The firm's `links`, as they bear on the projects that have tasks to go."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from consultplan.eta.input.projects import EtaProject
from consultplan.firm.work.links import Links
from consultplan.wording import some


def with_links(
    projects: Sequence[EtaProject],
    links: Links,
    names: Sequence[str],
    ends: Mapping[str, float],
    warn: Callable[[str], None],
) -> list[EtaProject]:
    """The same projects, each with those that it waits for or may not run beside.

    `ends` says when projects with no tasks to go are over, where that is known. A link that
    cannot be kept is dropped with a warning.
    """
    live = {project.name: project for project in projects if project.tasks}
    ends = {**ends, **{project.name: 0.0 for project in projects if not project.tasks}}
    place, linked, dropped = {name: j for j, name in enumerate(names)}, dict(live), _Dropped()
    for name, project in live.items():
        clauses = [[names[k] for k in clause] for clause in links.needs[place[name]]]
        others = [names[k] for k in links.clashes[place[name]]]
        dropped.unknown += [
            f"{name} and {o}" for o in others if o not in live and ends.get(o, 1) > 0
        ]
        begun = [other for other in others if other in live and live[other].begun]
        # One that is under way runs on, so the other waits for it.
        project = _waiting(project, [*clauses, *([other] for other in begun)], live, ends, dropped)
        free = [other for other in others if other in live and other not in begun]
        linked[name] = replace(project, clashes=() if project.begun else tuple(free))
    for name in _never_starting(linked):
        dropped.unknown.append(f"{name} after {some(linked[name].needs[0])}")
        linked[name] = replace(linked[name], needs=())
    if dropped.begun:
        warn(f"a link is not kept, as the project has begun already: {some(dropped.begun)}")
    if dropped.unknown:
        warn(
            "a link is not kept, as one of its projects has no tasks or is left out: "
            + some(dropped.unknown)
        )
    return [linked.get(project.name, project) for project in projects]


class _Dropped:
    """The links that cannot be kept, in words, by the reason."""

    def __init__(self) -> None:
        self.begun: list[str] = []
        self.unknown: list[str] = []


def _waiting(
    project: EtaProject,
    clauses: list[list[str]],
    live: Collection[str],
    ends: Mapping[str, float],
    dropped: _Dropped,
) -> EtaProject:
    needs, wait = [], project.wait
    for clause in clauses:
        running = tuple(other for other in clause if other in live)
        end = min((ends[o] for o in clause if o in ends and o not in live), default=None)
        if end is not None and end <= 0:
            continue
        if project.begun:
            dropped.begun.append(f"{project.name} after {some(clause)}")
        elif running:
            needs.append(running)
        elif end is not None:
            wait = max(wait, end)
        else:
            dropped.unknown.append(f"{project.name} after {some(clause)}")
    return replace(project, needs=tuple(needs), wait=wait)


def _never_starting(projects: Mapping[str, EtaProject]) -> list[str]:
    """Those in or behind a loop whose way in has no tasks."""
    order = set(in_link_order(list(projects.values())))
    return [name for n, name in enumerate(projects) if n not in order]


def in_link_order(projects: Sequence[EtaProject]) -> list[int]:
    """Their positions, each after at least one project of each clause that it needs."""
    over: set[str] = set()
    order, left = [], list(range(len(projects)))
    while free := [n for n in left if all(over.intersection(c) for c in projects[n].needs)]:
        order += free
        over.update(projects[n].name for n in free)
        left = [n for n in left if projects[n].name not in over]
    return order
