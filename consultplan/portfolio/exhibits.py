"""What the screen and the report show."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Bar, Curves, Exhibit, Gantt, Histogram, Listing, Story
from consultplan.portfolio.findings import Findings
from consultplan.portfolio.story import tell
from consultplan.wording import amount, count, some

Figures = Mapping[str, Any]
BINS = 8
_NAMES = {"robust": "Robust", "paper": "Paper's", "nominal": "Nominal"}


def headline(found: Findings, figures: Figures) -> str:
    npv, worst = amount(figures["npv"]), amount(figures["worst_case_npv"])
    luck = f"bad luck as rare as {_odds(figures['bad_luck'])}"
    if not found.plan.starts:
        if not found.differs:
            return "Start nothing: no project that can be done pays for itself."
        risk = amount(figures["nominal_worst_case_npv"])
        return (
            f"Start nothing: no plan was found that stays above 0 after {luck}. The best NPV, "
            f"{amount(figures['nominal_npv'])}, could fall to {risk}."
        )
    candidates = count(len(found.problem.projects), "project")
    chosen = f"Select {figures['projects']:,} of {candidates} for an NPV of {npv}."
    if figures["worst_case_proven"]:
        return f"{chosen} After {luck}, at least {worst} is left (proven)."
    return (
        f"{chosen} The worst {luck} that was found leaves {worst} (not proven: there may be worse)."
    )


def _odds(bits: float) -> str:
    return f"1 in {round(2**bits, 1 if bits < 3 else 0):,.12g}" if bits < 30 else f"1 in 2^{bits:g}"


def exhibits_of(
    found: Findings, figures: Figures, tables: Mapping[str, pd.DataFrame]
) -> list[Exhibit]:
    name = _NAMES[figures["method"]]
    exhibits: list[Exhibit] = [_side_by_side(found, figures, name)]
    if found.differs:
        exhibits.append(Story("The insurance", list(_insurance(found, figures))))
    if found.plan.starts:
        exhibits += [_gantt(found), _worst_case(found, figures)]
    if found.problem.what_if:
        exhibits.append(_what_if(found, figures))
    if found.frontier:
        exhibits += _frontier(tables["frontier"], name)
    elif len(tables["risk"]) > 1:
        exhibits.append(
            _curves("Risk frontier: the worst case as bad luck grows", tables["risk"], name)
        )
    if len(found.futures) and np.ptp(found.futures) > 1e-9 * np.abs(found.futures).max():
        exhibits.append(_spread(found, name))
    return exhibits


def _side_by_side(found: Findings, figures: Figures, name: str) -> Listing:
    columns = {}
    for heading, prefix, plan in (("Nominal", "nominal_", found.nominal), (name, "", found.plan)):
        expected = figures.get(f"{prefix}expected_npv")
        columns[heading] = [
            f"{len(plan.starts):,}",
            amount(figures[f"{prefix}npv"]),
            "" if expected is None else amount(expected),
            amount(figures[f"{prefix}worst_case_npv"]),
            "yes" if figures[f"{prefix}worst_case_proven"] else "no",
        ]
    rows = [
        "Projects",
        "NPV if all goes well",
        f"Expected NPV ({count(figures['scenarios'], 'future')})",
        f"Worst case within {figures['bad_luck']:g} bits",
        "Worst case proven",
    ]
    return Listing(
        "The plans" if len(columns) > 1 else "The plan", pd.DataFrame({"": rows, **columns})
    )


def _insurance(found: Findings, figures: Figures) -> Iterator[str]:
    cost, gain = figures["insurance_cost"], figures["insurance_gain"]
    effect = "lifts" if gain >= 0 else "lowers"
    yield f"It costs {amount(cost)} of NPV and {effect} the worst case by {amount(abs(gain))}."
    own, nominal = found.plan.starts, found.nominal.starts
    changes = {
        "Added as backup": [j for j in own if j in found.plan.backups],
        "Added": [j for j in own if j not in nominal and j not in found.plan.backups],
        "Left out": [j for j in nominal if j not in own],
        "Moved": [
            j for j in own if nominal.get(j, own[j]) != own[j] and j not in found.plan.backups
        ],
    }
    for label, projects in changes.items():
        if projects:
            yield f"{label}: {some((found.problem.projects[j].name for j in projects), most=8)}."
    if figures["worst_case_proven"]:
        yield f"No plan can have a worst case above {amount(figures['bound'])}."


def _gantt(found: Findings) -> Gantt:
    problem, plan = found.problem, found.plan
    bars = []
    for j in sorted(plan.starts, key=lambda j: (plan.starts[j], j)):
        kind = (
            "backup" if j in plan.backups else "mandatory" if j in problem.mandatory else "project"
        )
        if (end := min(problem.end(j, plan.starts[j]), problem.horizon)) > 0:
            bars.append(Bar(problem.projects[j].name, max(plan.starts[j], 0) + 1, end, kind))
    return Gantt("Schedule", bars, problem.calendar.labels)


def _worst_case(found: Findings, figures: Figures) -> Story:
    title = "The worst case" if figures["worst_case_proven"] else "The worst case found"
    if lines := tell(found.plan, found.selection.chosen.verdict.story):
        return Story(f"{title} ({_odds(figures['worst_case_bits'])})", lines)
    return Story(
        title,
        [
            "No bad luck within the budget lowers the NPV."
            if figures["worst_case_proven"]
            else "None lowers the NPV."
        ],
    )


def _what_if(found: Findings, figures: Figures) -> Story:
    ending = f"The plan ends at {amount(figures['what_if_npv'])}"
    if found.differs:
        ending += f"; the nominal plan would end at {amount(figures['nominal_what_if_npv'])}"
    return Story("What if", [*tell(found.plan, found.problem.what_if), f"{ending}."])


def _frontier(frontier: pd.DataFrame, name: str) -> list[Exhibit]:
    headings = {"bad_luck": "Bits", "projects": "Projects", "npv": "NPV"}
    headings |= {column: f"{who} worst" for who, column in _worst_columns(frontier, name).items()}
    headings["proven"] = "Proven"
    listing = Listing("The plan for each budget", frontier[list(headings)].rename(columns=headings))
    return [listing, _curves("Risk frontier: the worst case of each budget's plan", frontier, name)]


def _curves(title: str, table: pd.DataFrame, name: str) -> Curves:
    lines = {who: table[column].tolist() for who, column in _worst_columns(table, name).items()}
    return Curves(title, table["bad_luck"].tolist(), lines, "Bad luck (bits)", "Worst-case NPV")


def _worst_columns(table: pd.DataFrame, name: str) -> dict[str, str]:
    columns = {
        "Nominal": "nominal_worst_case_npv",
        "Paper's": "paper_worst_case_npv",
        name: "worst_case_npv",
    }
    return {who: column for who, column in columns.items() if column in table}


def _spread(found: Findings, name: str) -> Histogram:
    edges = np.histogram_bin_edges(found.futures, BINS)
    plans = {"Nominal": found.futures[:, 1], name: found.futures[:, 0]}
    shares = {
        who: (np.histogram(npvs, edges)[0] / npvs.size).tolist() for who, npvs in plans.items()
    }
    bins = [f"{amount(low)} to {amount(high)}" for low, high in pairwise(edges)]
    return Histogram("NPV over simulated futures", bins, shares, ".0%", screen=False)
