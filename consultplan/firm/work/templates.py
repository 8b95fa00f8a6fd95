"""Deals that have no demand yet, sized from their fee by a template."""

from typing import NamedTuple

import numpy as np

from consultplan.errors import did_you_mean, quoted, raise_any
from consultplan.firm.staff.rates import RateCard
from consultplan.firm.work.projects import Projects
from consultplan.intake.conventions import TimeSpan
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables
from consultplan.wording import some

TEMPLATE_NEEDS = (
    Need("templates"),
    Need("projects", ("revenue", "duration")),
    Need("skills", ("bill_rate",)),
)
USUAL_DURATION = TimeSpan(12, "week")
"""How long a templated deal runs when it has neither `duration` nor `end`."""
_SHARES_ROUNDING = 0.015  # Three thirds written as 33% still make a whole fee.


class TemplateRows(NamedTuple):
    """One entry for each deal and each row of its template."""

    project: np.ndarray
    row: np.ndarray


def match_templates(tables: Tables, projects: Projects, instance: Instance) -> TemplateRows:
    """The template rows of each live project with no demand. Warns of those left without work."""
    table, names = tables["templates"], tables.names("templates")
    position = {name_key(name): index for index, name in enumerate(names)}
    live = ~projects.lost & ~projects.done
    bare = live & ~projects.among(tables["demand"].index("project"))
    named, entries = projects.terms.text("template"), []
    for project in np.flatnonzero(bare & (named != "")).tolist():
        name, template = projects.names[project], named[project]
        if name_key(template) not in position:
            why = f"{quoted(template)} is not in `templates`{did_you_mean(template, names)}"
            instance.warn(f"{name} takes up nobody's time: it has no `demand`, and {why}")
        elif not projects.terms.revenue[project] > 0:
            instance.warn(f"{name} takes up nobody's time: its template needs a `revenue`")
        else:
            rows = np.flatnonzero(table.index("template") == position[name_key(template)])
            entries += [(project, row) for row in rows.tolist()]
            if abs((whole := table["share"][rows].sum()) - 1) > _SHARES_ROUNDING:
                instance.note(f"the shares of template {quoted(template)} add up to {whole:.0%}")
    unsized = bare & (named == "") & projects.unsigned
    if unsized.any() and tables["demand"].given:
        deals = some(projects.names[project] for project in np.flatnonzero(unsized))
        instance.warn(f"deals with neither `demand` nor a `template` take up no time: {deals}")
    return TemplateRows(*np.array(entries, dtype=int).reshape(-1, 2).T)


def template_hours(
    used: TemplateRows, kind: np.ndarray, projects: Projects, rates: RateCard
) -> np.ndarray:
    """Fee × share ÷ bill rate, for each entry."""
    if not used.row.size:
        return np.zeros(0)
    table, rate = rates.tables["templates"], rates.bill[kind]
    rule = "cannot be turned into hours: give this work a `bill_rate`, by grade, skill or person"
    raise_any(table.fault(row, "share", rule) for row in np.unique(used.row[~(rate > 0)]).tolist())
    return projects.terms.revenue[used.project] * table["share"][used.row] / rate
