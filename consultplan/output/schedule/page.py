"""The schedule as one HTML page. Its script only hides parts, so it reads whole without one."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
from jinja2 import Environment, StrictUndefined, Template

from consultplan.intake.names import name_key
from consultplan.output.schedule.content import StaffSchedule, Stint
from consultplan.output.schedule.file_names import calendar_path
from consultplan.output.schedule.timeline import day_in_words, level_runs
from consultplan.wording import count

_MOST_COLUMNS = 28  # that a landscape sheet of paper holds; a longer calendar has several grids
_GOLDEN_ANGLE = 137.5  # degrees of hue, which keeps neighbours in the list far apart


class _Cell(NamedTuple):
    text: str
    style: str
    span: int


def schedule_page(schedule: StaffSchedule) -> str:
    """The whole page."""
    rosters, revisions = _rosters(schedule), schedule.revisions or ()
    people = sorted({*schedule.by_person, *(r.person for r in revisions)}, key=name_key)
    projects = sorted({*rosters, *(r.project for r in revisions)}, key=name_key)
    return _template().render(
        schedule=schedule,
        timeline=schedule.timeline,
        horizon=_horizon(schedule),
        people={name: at for at, name in enumerate(people)},
        projects={name: at for at, name in enumerate(projects)},
        hue=lambda at: round(210 + at * _GOLDEN_ANGLE) % 360,
        grids=[_grid(schedule, periods) for periods in _blocks(len(schedule.timeline.periods))],
        rosters=rosters,
        vacancies=list(_vacancies(schedule)),
        when=lambda s: schedule.timeline.span(s.first, s.last, schedule.present(s.person)),
        calendar_link=lambda person: quote(calendar_path(person)),
        count=count,
    )


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["in_link"] = lambda name: quote(name, safe="")
    source = {
        kind: files(__package__).joinpath(f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    }
    return environment.from_string(source["html"], globals=source)


def _horizon(schedule: StaffSchedule) -> str:
    timeline = schedule.timeline
    if not timeline.dated:
        return timeline.span(0, timeline.periods[-1])
    days = dict.fromkeys(timeline.days(0, timeline.periods[-1]))
    return " – ".join(day_in_words(day, year=True) for day in days)


def _blocks(periods: int) -> list[range]:
    size = math.ceil(periods / math.ceil(periods / _MOST_COLUMNS))
    return [range(first, min(first + size, periods)) for first in range(0, periods, size)]


def _grid(schedule: StaffSchedule, periods: range) -> dict[str, Any]:
    part, groups = slice(periods.start, periods.stop), []
    for person, lines in schedule.by_person.items():
        hours: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(periods)))
        for line in lines:
            hours[line.project] += line.hours[part]
        if rows := [(project, _bars(h)) for project, h in hours.items() if h.any()]:
            away = _away_cells(schedule.away(person)[part], schedule.is_in(person)[part])
            groups.append((person, away, rows))
    return {"periods": periods, "groups": groups}


def _bars(hours: np.ndarray) -> list[_Cell]:
    """A cell for each period with hours, and one for each gap."""
    cells = []
    for busy, run in groupby(hours.tolist(), bool):
        figures = list(run)
        cells += (
            [_Cell(_short(h), "on", 1) for h in figures] if busy else [_Cell("", "", len(figures))]
        )
    return cells


def _away_cells(away: np.ndarray, is_in: np.ndarray) -> list[_Cell]:
    texts = [
        (f"{_short(hours)} off" if there else "away") if hours else ""
        for hours, there in zip(away.tolist(), is_in.tolist(), strict=True)
    ]
    cells = []
    for text, run in groupby(texts):
        size = len(list(run))
        whole = text in ("", "away")
        cells += [_Cell(text, text and "away", size)] if whole else [_Cell(text, "away", 1)] * size
    return cells


def _short(hours: float) -> str:
    """Narrow enough for a column."""
    return f"{round(hours, 0 if hours >= 100 else 1 if hours >= 1 else 2):g}"


def _rosters(schedule: StaffSchedule) -> dict[str, list[Stint]]:
    """Each project's stints, its lead's first."""
    rosters: dict[str, list[Stint]] = {line.project: [] for line in schedule.open_roles}
    for stints in schedule.stints.values():
        for stint in stints:
            rosters.setdefault(stint.project, []).append(stint)
    return {
        project: sorted(rosters[project], key=lambda s: s.person != schedule.label(s.project).lead)
        for project in sorted(rosters, key=name_key)
    }


def _vacancies(schedule: StaffSchedule) -> Iterator[Stint]:
    """The spells in which each role is open."""
    for line in schedule.open_roles:
        for first, last, _ in level_runs((line.hours > 0) * 1.0):
            yield Stint("", line.project, line.role, first, last, line.hours[first : last + 1])
