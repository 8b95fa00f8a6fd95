"""What the screen and the report show."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Exhibit, Listing, Story
from consultplan.portfolio.input.luck import LONG_SHOT, probability
from consultplan.portfolio.report.charts import (
    frontier_exhibits,
    gantt,
    npv_spread,
    worst_case_curves,
)
from consultplan.portfolio.report.findings import PortfolioFindings
from consultplan.portfolio.report.odds import odds, setbacks
from consultplan.portfolio.report.story import tell
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.wording import amount, cell, count, percent, some

PortfolioFigures = Mapping[str, Any]
_NAMES = {"robust": "Robust", "paper": "Paper's", "nominal": "Nominal", "plain": "Nominal"}
MOST_REASONS = 10
"""Projects left out that the screen explains; the table has them all."""


def headline(found: PortfolioFindings, figures: PortfolioFigures) -> str:
    """The decision, then what bad luck leaves of it and whether that is proven."""
    worst, luck = amount(figures["worst_case_npv"]), setbacks(figures["bad_luck"])
    if not found.plan.starts and not found.differs:
        return "Start nothing: no project that can be done pays for itself."
    if not found.plan.starts:
        return (
            f"Start nothing: no plan was found that stays above 0 after {luck}. The best NPV, "
            f"{amount(figures['nominal_npv'])}, could fall to "
            f"{amount(figures['nominal_worst_case_npv'])}."
        )
    if figures["worst_case_proven"]:
        return f"{_decision(found, figures)} After any {luck}, at least {worst} is left (proven)."
    return (
        f"{_decision(found, figures)} The worst {luck} that were found leave {worst} (not proven)."
    )


def _decision(found: PortfolioFindings, figures: PortfolioFigures) -> str:
    problem, starts = found.problem, found.plan.starts
    worth = f"a net present value (NPV) of {amount(figures['npv'])}"
    if not problem.deals:
        return f"Select {len(starts):,} of {count(len(problem.projects), 'project')} for {worth}."
    deals = sorted(
        problem.deals & starts.keys(),
        key=lambda j: (-problem.margins[j] * problem.projects[j].win, j),
    )
    others = count(len(starts) - len(deals), "project")
    if not deals:
        return f"Pursue no deal ({len(problem.deals):,} open). Do {others} for {worth}."
    names = some(problem.projects[j].name for j in deals)
    beside = f", beside {others}" if len(starts) > len(deals) else ""
    return (
        f"Pursue {len(deals):,} of {count(len(problem.deals), 'open deal')} ({names}){beside}, for "
        f"{worth} if all are won and {amount(figures['weighted_npv'])} at their chances."
    )


def exhibits_of(
    found: PortfolioFindings, figures: PortfolioFigures, tables: Mapping[str, pd.DataFrame]
) -> list[Exhibit]:
    """The listings, stories and charts that have something to say, in reading order."""
    name = _NAMES[figures["method"]]
    exhibits: list[Exhibit] = [_side_by_side(found, figures, name)]
    if len(left := tables["left_out"].dropna(subset="win_probability")):
        lines = [f"{name}: {why}." for name, why in left[["project", "reason"]].to_numpy()]
        rest = [f"{len(lines) - MOST_REASONS:,} more are in the table `left_out`."]
        exhibits.append(
            Story("Left out", lines[:MOST_REASONS] + rest * (len(lines) > MOST_REASONS))
        )
    if found.differs:
        exhibits.append(Story("The insurance", list(_insurance(found, figures))))
    if found.plan.starts:
        exhibits += [gantt(found), _worst_case(found, figures)]
        exhibits.append(Story("How far to trust it", list(_caveats(found, figures))))
    if found.problem.what_if:
        exhibits.append(_what_if(found, figures))
    if found.frontier:
        exhibits += frontier_exhibits(tables["frontier"], name)
    elif len(tables["risk"]) > 1:
        exhibits.append(
            worst_case_curves(
                "Risk frontier: the worst case as bad luck grows", tables["risk"], name
            )
        )
    if len(found.futures) and np.ptp(found.futures) > 1e-9 * np.abs(found.futures).max():
        exhibits.append(npv_spread(found, name))
    return exhibits


def _side_by_side(found: PortfolioFindings, figures: PortfolioFigures, name: str) -> Listing:
    rows = [
        "Projects",
        "NPV if all goes well",
        f"Expected NPV ({count(figures['scenarios'], 'future')})",
        f"Worst case down to a chance of {odds(figures['bad_luck'])}",
        "Worst case proven",
    ]
    columns = {"": rows}
    if found.differs:
        columns["Nominal"] = _column(found.nominal, figures, "nominal_")
    columns[name] = _column(found.plan, figures, "")
    return Listing("The plans" if found.differs else "The plan", pd.DataFrame(columns))


def _column(plan: PortfolioPlan, figures: PortfolioFigures, prefix: str) -> list[str]:
    values = [figures[prefix + key] for key in ("npv", "expected_npv", "worst_case_npv")]
    return [
        cell(value) for value in (len(plan.starts), *values, figures[f"{prefix}worst_case_proven"])
    ]


def _caveats(found: PortfolioFindings, figures: PortfolioFigures) -> Iterator[str]:
    """A worst case within a budget is easily mistaken for a percentile."""
    yield f"It covers any setbacks whose chances multiply to {odds(figures['bad_luck'])} or more."
    if any(found.problem.projects[j].win <= LONG_SHOT for j in found.plan.starts):
        yield f"It never counts on a deal with a chance of {percent(LONG_SHOT)} or less."
    if figures["scenarios"]:
        typical = odds(round(figures["typical_bad_luck"], 1))
        yield (
            f"A typical future's setbacks multiply to {typical}, and "
            f"{percent(figures['chance_below_worst_case'])} of futures end below this worst case."
        )
    bound = figures["bound"]
    if (
        figures["method"] in ("robust", "paper")
        and figures["worst_case_npv"] <= bound < figures["nominal_npv"]
    ):
        reached = bound - figures["worst_case_npv"] <= 1e-9 * abs(bound)
        better = "a better worst case" if reached else f"a worst case above {amount(bound)}"
        yield f"No plan can have {better}."


def _insurance(found: PortfolioFindings, figures: PortfolioFigures) -> Iterator[str]:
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


def _worst_case(found: PortfolioFindings, figures: PortfolioFigures) -> Story:
    title = "The worst case" if figures["worst_case_proven"] else "The worst case found"
    if lines := tell(found.plan, found.selection.chosen.verdict.story):
        return Story(f"{title} ({_chance(found)})", lines)
    return Story(title, ["It is no worse than the plan itself."])


def _chance(found: PortfolioFindings) -> str:
    """The story's true odds, which count the long shots that the budget does not."""
    projects, story = found.problem.projects, found.selection.chosen.verdict.story
    return "a chance of " + odds(
        -sum(math.log2(probability(projects[j], kind)) for j, kind in story)
    )


def _what_if(found: PortfolioFindings, figures: PortfolioFigures) -> Story:
    ending = f"The plan ends at {amount(figures['what_if_npv'])}"
    if found.differs:
        ending += f"; the nominal plan would end at {amount(figures['nominal_what_if_npv'])}"
    return Story("What if", [*tell(found.plan, found.problem.what_if), f"{ending}."])
