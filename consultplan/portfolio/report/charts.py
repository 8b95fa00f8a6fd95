"""The Gantt chart, the risk frontier and the spread of NPV."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd

from consultplan.exhibits import Bar, Curves, Exhibit, Gantt, Histogram, Listing
from consultplan.portfolio.report.findings import PortfolioFindings
from consultplan.portfolio.report.odds import odds
from consultplan.wording import amount

MOST_BINS = 8
"""The histogram's bins are at least the range over this wide, which keeps it readable."""


def gantt(found: PortfolioFindings) -> Gantt:
    """The selected projects in order of start, with backups and mandatory ones marked."""
    problem, plan = found.problem, found.plan
    bars = []
    for j in sorted(plan.starts, key=lambda j: (plan.starts[j], j)):
        kind = (
            "backup" if j in plan.backups else "mandatory" if j in problem.mandatory else "project"
        )
        if (end := min(problem.end(j, plan.starts[j]), problem.calendar.periods)) > 0:
            bars.append(Bar(problem.projects[j].name, max(plan.starts[j], 0) + 1, end, kind))
    return Gantt("Schedule", bars, problem.calendar.labels)


def frontier_exhibits(frontier: pd.DataFrame, name: str) -> list[Exhibit]:
    """A table and a chart of the plan that each budget leads to."""
    headings = {"bad_luck": "Down to a chance of", "projects": "Projects", "npv": "NPV"}
    headings |= {column: f"{who} worst" for who, column in _worst_columns(frontier, name).items()}
    headings["proven"] = "Proven"
    shown = frontier[list(headings)].assign(bad_luck=frontier["bad_luck"].map(odds))
    listing = Listing("The plan for each budget", shown.rename(columns=headings))
    return [
        listing,
        worst_case_curves("Risk frontier: the worst case of each budget's plan", frontier, name),
    ]


def worst_case_curves(title: str, table: pd.DataFrame, name: str) -> Curves:
    """Worst-case NPV against bits, with a line for each plan in `table`."""
    lines = {who: table[column].tolist() for who, column in _worst_columns(table, name).items()}
    return Curves(
        title,
        table["bad_luck"].tolist(),
        lines,
        "Bad luck (each step halves the chance)",
        "Worst-case NPV",
    )


def _worst_columns(table: pd.DataFrame, name: str) -> dict[str, str]:
    columns = {
        "Nominal": "nominal_worst_case_npv",
        "Paper's": "paper_worst_case_npv",
        name: "worst_case_npv",
    }
    return {who: column for who, column in columns.items() if column in table}


def npv_spread(found: PortfolioFindings, name: str) -> Histogram:
    """A histogram of the simulated NPVs of the chosen plan and of the nominal one."""
    edges = _round_edges(found.futures.min(), found.futures.max())
    plans = {"Nominal": found.futures[:, 1], name: found.futures[:, 0]}
    shares = {
        who: (np.histogram(npvs, edges)[0] / npvs.size).tolist() for who, npvs in plans.items()
    }
    bins = [f"{amount(low)} to {amount(high)}" for low, high in pairwise(edges)]
    return Histogram("NPV over simulated futures", bins, shares, ".0%", screen=False)


def _round_edges(low: float, high: float) -> np.ndarray:
    least = (high - low) / MOST_BINS
    unit = 10.0 ** math.floor(math.log10(least))
    width = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least)
    return width * np.arange(math.floor(low / width), math.floor(high / width) + 2)
