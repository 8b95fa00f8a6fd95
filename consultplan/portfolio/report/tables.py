"""The output tables."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from consultplan.portfolio.check import checked_npv, checked_value_after
from consultplan.portfolio.input.luck import EVERY_KIND, KINDS, bits
from consultplan.portfolio.input.problem import LuckStory
from consultplan.portfolio.report.findings import PortfolioFindings
from consultplan.portfolio.report.left_out import left_out_table
from consultplan.portfolio.report.story import response, scenes_of
from consultplan.portfolio.robust.candidate import JudgedPlan
from consultplan.portfolio.robust.selection import ChosenPlans
from consultplan.portfolio.worst_case.plan import PortfolioPlan


def tables_of(found: PortfolioFindings) -> dict[str, pd.DataFrame]:
    """Every output table that applies to the run, by name."""
    stories = {"worst_case": found.selection.chosen.verdict.story}
    if found.problem.what_if:
        stories["what_if"] = found.problem.what_if
    tables = {"portfolio": _schedule(found.plan)}
    if found.differs:
        tables["nominal_portfolio"] = _schedule(found.nominal)
    tables |= {name: _events(found.plan, story) for name, story in stories.items()}
    tables |= {
        "responses": _responses(found.plan, stories),
        "losses": _losses(found),
        "risk": _risk(found),
        "left_out": left_out_table(found),
    }
    if found.frontier:
        tables["frontier"] = _frontier(found.frontier)
    return tables


def _schedule(plan: PortfolioPlan) -> pd.DataFrame:
    problem, calendar = plan.problem, plan.problem.calendar
    order = sorted(plan.starts, key=lambda j: (plan.starts[j], j))
    starts = np.array([plan.starts[j] for j in order], dtype=int)
    ends = np.array([problem.end(j, plan.starts[j]) for j in order], dtype=int)
    frame = pd.DataFrame(
        {"project": [problem.projects[j].name for j in order], "start": starts + 1, "finish": ends}
    )
    if calendar.start:
        frame["start_date"] = calendar.first_day(starts).astype(str)
        frame["finish_date"] = calendar.last_day(ends - 1).astype(str)
    frame["backup"] = np.array([j in plan.backups for j in order], dtype=bool)
    frame["mandatory"] = np.array([j in problem.mandatory for j in order], dtype=bool)
    frame["npv"] = np.array([problem.value(j, plan.starts[j]) for j in order])
    frame["late_cost"] = np.array([problem.late_cost(j, plan.starts[j]) for j in order])
    frame["win_probability"] = np.array([problem.projects[j].win for j in order])
    return frame


def _events(plan: PortfolioPlan, story: LuckStory) -> pd.DataFrame:
    """One row for each event that lands; the two setbacks of a `delay_fail` share theirs."""
    problem, kinds, scenes = plan.problem, dict(story), scenes_of(plan, story)
    hit = {
        j: [s for s in scenes if s.setback.project == j]
        for j in (s.setback.project for s in scenes)
    }
    everyone = len(problem.projects)
    return pd.DataFrame(
        {
            "project": [problem.projects[j].name for j in hit],
            "event": [kinds[j] for j in hit],
            **problem.calendar.columns([own[0].period for own in hit.values()]),
            "bits": [_finite(bits(problem.projects[j], kinds[j])) for j in hit],
            "loss": [sum(scene.loss for scene in own) for own in hit.values()],
            "response": [
                ", then ".join(response(problem, scene, everyone) for scene in own)
                for own in hit.values()
            ],
        }
    )


def _responses(plan: PortfolioPlan, stories: Mapping[str, LuckStory]) -> pd.DataFrame:
    rows = [
        (name, scene.period, change)
        for name, story in stories.items()
        for scene in scenes_of(plan, story)
        for change in scene.changes
    ]
    return pd.DataFrame(
        {
            "story": [name for name, _, _ in rows],
            **plan.problem.calendar.columns([period for _, period, _ in rows]),
            "project": [plan.problem.projects[change.project].name for _, _, change in rows],
            "change": [change.kind for _, _, change in rows],
            "old_start": pd.array([change.old for _, _, change in rows], dtype="Int64") + 1,
            "new_start": pd.array([change.new for _, _, change in rows], dtype="Int64") + 1,
        }
    )


def _losses(found: PortfolioFindings) -> pd.DataFrame:
    rows = []
    for j, losses, exact in found.losses:
        project = found.problem.projects[j]
        prices = [_finite(bits(project, kind)) for kind in EVERY_KIND]
        *usual, lost = [*losses, math.nan][: len(EVERY_KIND)]
        rows.append([project.name, *usual, *prices[:-1], exact, lost, prices[-1]])
    columns = [*KINDS, *(f"{kind}_bits" for kind in KINDS), "exact", "lost", "lost_bits"]
    return pd.DataFrame(rows, columns=["project", *columns])


def _risk(found: PortfolioFindings) -> pd.DataFrame:
    rows = [
        {
            "bad_luck": budget,
            "worst_case_npv": checked_value_after(found.plan, chosen.story, budget),
            "nominal_worst_case_npv": checked_value_after(found.nominal, nominal.story, budget),
            "proven": chosen.proven and nominal.proven,
        }
        for budget, chosen, nominal in found.risk
    ]
    return pd.DataFrame(rows)


def _frontier(frontier: Sequence[ChosenPlans]) -> pd.DataFrame:
    rows = []
    for point in frontier:
        plan = point.chosen.plan
        judged = {"": point.chosen, "nominal_": point.nominal}
        judged |= {"paper_": point.paper} if point.paper else {}
        rows.append(
            {
                "bad_luck": point.budget,
                "projects": len(plan.starts),
                "npv": checked_npv(plan.problem, plan.starts),
                **{
                    f"{who}worst_case_npv": checked_worst(c, point.budget)
                    for who, c in judged.items()
                },
                "proven": all(candidate.verdict.proven for candidate in judged.values()),
                "selected": ";".join(plan.problem.projects[j].name for j in plan.starts),
            }
        )
    return pd.DataFrame(rows)


def checked_worst(candidate: JudgedPlan, budget: float) -> float:
    """A plan's worst-case NPV, recomputed by the checker from its story."""
    return checked_value_after(candidate.plan, candidate.verdict.story, budget)


def _finite(value: float) -> float:
    return value if math.isfinite(value) else math.nan
