"""Links that dates keep inside one period, which a model that counts whole periods cannot see."""

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.work.links import Links
from consultplan.firm.work.spread import periods_of


def links_between_periods(firm: Firm) -> Links:
    """The links, less those where signed work ends on a day of the period that the other starts in.

    Dates pin both, so no choice of periods can break such a link.
    """
    links = firm.links
    if not (firm.calendar.start and len(firm.tables["links"])):
        return links
    (begin, end), projects = _days(firm).T, firm.projects

    def hands_over(i: int, j: int) -> bool:
        shared = projects.start[i] + projects.length[i] > projects.start[j]
        return bool(projects.signed[i] and shared and end[i] <= begin[j])

    needs = (
        tuple(clause for clause in own if not any(hands_over(i, j) for i in clause))
        for j, own in enumerate(links.needs)
    )
    clashes = (
        tuple(i for i in own if not (hands_over(i, j) or hands_over(j, i)))
        for j, own in enumerate(links.clashes)
    )
    return Links(tuple(needs), tuple(clashes))


def _days(firm: Firm) -> np.ndarray:
    """[project, 2]: its range of slots; NaN unless dates hold all of its work, as it now stands."""
    projects, rows, table = firm.projects, firm.rows, firm.tables["projects"]
    days = np.full((len(projects), 2), np.nan)
    if table.given:
        days = firm.attendance.spans(table, "start", "end").astype(float)
        days[np.isinf(days)] = np.nan
    loose = projects.among(rows.project[~rows.dated]) & np.isnan(days).any(axis=1)
    np.fmin.at(days[:, 0], rows.project, rows.span[:, 0])
    np.fmax.at(days[:, 1], rows.project, rows.span[:, 1])
    known = ~np.isnan(days).any(axis=1) & ~loose
    laid = np.column_stack([projects.start, projects.start + projects.length - 1])
    known[known] = (periods_of(days[known], firm.calendar) == laid[known]).all(axis=1)
    return np.where(known[:, None], days, np.nan)
