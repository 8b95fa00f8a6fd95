"""The summary. Every figure is recomputed from the checked plans."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from consultplan.exhibits import Story
from consultplan.notes import WarningNote
from consultplan.portfolio.check import checked_npv, checked_value_after
from consultplan.portfolio.input.luck import mean_bits, story_bits
from consultplan.portfolio.report.findings import PortfolioFindings
from consultplan.portfolio.report.story import scenes_of
from consultplan.portfolio.report.summary import exhibits_of, headline
from consultplan.portfolio.report.tables import checked_worst, tables_of
from consultplan.portfolio.settings import Settings
from consultplan.portfolio.spec import SPEC
from consultplan.result import Result
from consultplan.solver import Run
from consultplan.wording import count, some


def result_of(found: PortfolioFindings, settings: Settings, run: Run) -> Result:
    """The status, figures, tables and exhibits. It is optimal only where that is proven."""
    figures = {"method": settings.method, **_plans(found), **_what_if(found)}
    figures |= _futures(found, figures["worst_case_npv"])
    by_npv = settings.ignores_risk
    reached = figures["npv" if by_npv else "worst_case_npv"]
    figures["bound"] = (
        max(found.bound, reached) if by_npv or figures["worst_case_proven"] else found.bound
    )
    close = figures["bound"] - reached <= (settings.gap + 1e-9) * abs(figures["bound"]) + 1e-9
    optimal = found.best_npv.proven if by_npv else figures["worst_case_proven"] and close
    for note in _notes(found, settings):
        run.note(note)
    tables = tables_of(found)
    return Result(
        SPEC,
        "optimal" if optimal else "feasible",
        headline(found, figures),
        figures,
        tables,
        exhibits_of(found, figures, tables),
        engine=found.engine,
    )


def infeasible_result(reasons: Sequence[str]) -> Result:
    """The result when the mandatory projects cannot all be done, with the reasons."""
    sentence = f"No portfolio holds every mandatory project. {reasons[0]}"
    exhibits = [Story("Also in the way", reasons[1:])] if reasons[1:] else []
    return Result(SPEC, "infeasible", sentence, {"reasons": list(reasons)}, {}, exhibits)


def _plans(found: PortfolioFindings) -> Mapping[str, Any]:
    problem, selection = found.problem, found.selection
    chosen, nominal, paper = selection.chosen, selection.nominal, selection.paper
    npv, nominal_npv = (checked_npv(problem, c.plan.starts) for c in (chosen, nominal))
    worst, nominal_worst = (checked_worst(c, selection.budget) for c in (chosen, nominal))
    figures = {
        "bad_luck": selection.budget,
        "projects": len(found.plan.starts),
        "backups": len(found.plan.backups),
        "npv": npv,
        "worst_case_npv": worst,
        "worst_case_proven": chosen.verdict.proven,
        "worst_case_bits": story_bits(problem, chosen.verdict.story),
        "nominal_npv": nominal_npv,
        "nominal_npv_proven": found.best_npv.proven,
        "nominal_worst_case_npv": nominal_worst,
        "nominal_worst_case_proven": nominal.verdict.proven,
        "insurance_cost": nominal_npv - npv,
        "insurance_gain": worst - nominal_worst,
        "late_cost": sum((problem.late_cost(j, s) for j, s in chosen.plan.starts.items()), 0.0),
        "weighted_npv": problem.weighted_npv(chosen.plan.starts),
        "left_out": len(problem.projects) - len(chosen.plan.starts),
        "signed_shortfall_hours": problem.limits.staff.outside_hours
        if problem.limits.staff
        else 0.0,
    }
    if paper:
        figures["paper_npv"] = checked_npv(problem, paper.plan.starts)
        figures["paper_worst_case_npv"] = checked_worst(paper, selection.budget)
    return figures


def _futures(found: PortfolioFindings, worst: float) -> Mapping[str, Any]:
    """All null if time ran out before the first future."""
    own, nominal = found.futures.T if len(found.futures) else np.full((2, 1), np.nan)
    spread = own.std(ddof=1) if own.size > 1 else np.nan

    def chance_below(value: float) -> float:
        return float(np.heaviside(value - own - 1e-9 * (1 + abs(value)), 0).mean())

    return {
        "expected_npv": float(own.mean()),
        "expected_npv_error": spread / np.sqrt(own.size),
        "npv_sd": spread,
        **{f"npv_p{level}": np.percentile(own, level) for level in (5, 50, 95)},
        "chance_of_loss": chance_below(0.0),
        "chance_below_worst_case": chance_below(worst),
        "typical_bad_luck": sum(mean_bits(found.problem.projects[j]) for j in _exposed(found)),
        "nominal_expected_npv": float(nominal.mean()),
        "scenarios": len(found.futures),
    }


def _exposed(found: PortfolioFindings) -> list[int]:
    return [j for j, start in found.plan.starts.items() if found.problem.end(j, start) > 0]


def _what_if(found: PortfolioFindings) -> Mapping[str, Any]:
    if not (story := found.problem.what_if):
        return {}
    return {
        "what_if_npv": checked_value_after(found.plan, story),
        "what_if_bits": story_bits(found.problem, story),
        "nominal_what_if_npv": checked_value_after(found.nominal, story),
    }


def _overdue_for_free(found: PortfolioFindings) -> str:
    problem = found.problem
    ends = ((problem.projects[j], problem.end(j, start)) for j, start in found.plan.starts.items())
    late = [p.name for p, end in ends if end > max(p.due, 0) and not p.late_cost]
    return some(late) if late else ""


def _notes(found: PortfolioFindings, settings: Settings) -> Iterator[str]:
    if settings.worst_case != "exact":
        yield f"The {settings.worst_case} search proves nothing: a worse case may exist"
    elif not found.selection.chosen.verdict.proven:
        yield "The worst case is not proven: a worse one may exist. More --effort may settle it"
    if not found.best_npv.proven:
        how = "--method nominal with more" if settings.method == "robust" else "More"
        yield f"The nominal NPV is not proven the best. {how} --effort may settle it"
    if settings.ignores_risk and found.problem.deals:
        yield "This method takes every open deal as won; the default one weighs their chances"
    if overdue := _overdue_for_free(found):
        yield WarningNote(
            f"Planned to end after `due`, with no `late_cost` to prevent it: {overdue}"
        )
    if found.rough:
        yield "The limits are tight, so simulated futures get quick re-plans, not the best ones"
    if len(found.futures) < (settings.scenarios or 1):
        yield f"The time limit cut the simulation to {count(len(found.futures), 'future')}"
    landed = {scene.setback.project for scene in scenes_of(found.plan, found.problem.what_if)}
    if spared := [
        found.problem.projects[j].name for j, _ in found.problem.what_if if j not in landed
    ]:
        yield f"The what-if does not reach {some(spared)}, which the plan then lacks"
