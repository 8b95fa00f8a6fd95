"""The result of `markov-eta`: its figures and its headline."""

from typing import Any

import pandas as pd

from consultplan.eta.completion.distribution import LEVELS
from consultplan.eta.input.problem import Problem
from consultplan.eta.report.outcome import AT_RISK, Dispatch, EtaOutcome
from consultplan.eta.report.summary import build_exhibits, idle_people
from consultplan.eta.report.tables import build_tables
from consultplan.eta.settings import Settings
from consultplan.eta.spec import SPEC
from consultplan.result import Result
from consultplan.wording import amount, count, percent, some


def build_result(problem: Problem, settings: Settings, outcome: EtaOutcome) -> Result:
    """Put a run's findings into figures, tables and words."""
    tables = build_tables(problem, settings, outcome)
    figures = dict.fromkeys(SPEC.figures) | _forecast_figures(problem, outcome, tables)
    if outcome.dispatch:
        figures |= _dispatch_figures(problem, outcome.dispatch, settings)
    return Result(
        SPEC,
        "feasible" if figures["proven"] is False else "optimal",
        " ".join(filter(None, [_today(problem, outcome), _outlook(problem, outcome, figures)])),
        figures,
        tables,
        build_exhibits(problem, outcome, tables, figures),
        _notes(problem, settings, outcome),
        engine=outcome.dispatch.engine if outcome.dispatch else "search",
    )


def _forecast_figures(
    problem: Problem, outcome: EtaOutcome, tables: dict[str, pd.DataFrame]
) -> dict[str, Any]:
    p_late = tables["eta"]["p_late"].fillna(0)
    figures = {
        "today": problem.timeline.now,
        "unit": problem.timeline.noun,
        "projects": len(outcome.live),
        "projects_at_risk": int((p_late > AT_RISK).sum()),
        "max_p_late": max(p_late, default=0.0),
        "expected_late_cost": float(tables["eta"]["expected_late_cost"].sum()),
        "history_tasks": len(problem.history),
        "backtest_tasks": len(outcome.trials),
    }
    if outcome.trials:
        held = tables["backtest"].set_index("forecast")["held"]
        figures |= {f"coverage_{name}": held[name] for name in LEVELS}
    return figures


def _dispatch_figures(problem: Problem, dispatch: Dispatch, settings: Settings) -> dict[str, Any]:
    rule = dispatch.best_rule
    return {
        "objective": dispatch.objective,
        "late_cost": dispatch.plan.late_cost,
        "profit_rate": dispatch.plan.profit_rate,
        "proven": bool(dispatch.gap <= settings.gap * (1 + 1e-6)),
        "bound": dispatch.bound,
        "gap": dispatch.gap,
        "best_rule": rule,
        "best_rule_value": dispatch.rules[rule].value(dispatch.objective) if rule else None,
        "idle_people": len(idle_people(problem, dispatch)),
        "scenarios": dispatch.scenarios,
    }


def _today(problem: Problem, outcome: EtaOutcome) -> str:
    if not outcome.dispatch or not outcome.live:
        return ""
    projects, staff, today = problem.live, problem.staff or (), outcome.dispatch.plan.today
    when = problem.timeline.now_in_words
    if not today:
        return f"{when}, nobody has work that they can start."
    if len(today) > 3:
        return f"{when}, {len(today):,} people have work."
    pairs = some(f"{staff[slot.worker].name} takes {projects[slot.job].name}" for slot in today)
    return f"{when}, {pairs}."


def _outlook(problem: Problem, outcome: EtaOutcome, figures: dict[str, Any]) -> str:
    live = outcome.live
    if not live:
        learnt = f"Learnt from {count(len(problem.history), 'past task')}. " * bool(problem.history)
        idle = (
            "No project has work to go." if problem.tasks else "There are no `tasks` to forecast."
        )
        return learnt + idle
    if at_risk := figures["projects_at_risk"]:
        risky = (outlook for outlook in live if outlook.p_late > AT_RISK)
        worst = max(risky, key=lambda outlook: (outlook.late_cost(False), outlook.p_late))
        cost = amount(figures["expected_late_cost"])
        return (
            f"{at_risk:,} of {count(len(live), 'project')} may be late, above all "
            f"{worst.project.name} ({percent(worst.p_late)}); expect a late cost of {cost}."
        )
    last = max(live, key=lambda outlook: outlook.finish.quantile(0.85))
    by = problem.timeline.label(last.finish.quantile(0.85))
    safe = "No due date is at risk. " * any(o.project.due < float("inf") for o in live)
    which = f"The last to finish, {last.project.name}," if len(live) > 1 else last.project.name
    return f"{safe}{which} is at least 85% sure to be done by {by}."


def _notes(problem: Problem, settings: Settings, outcome: EtaOutcome) -> list[str]:
    notes = []
    if outcome.dispatch:
        staff, projects = problem.staff or (), problem.live
        waiting = [
            f"{projects[j].name} ({staff[w].name})"
            for j, step, w, _, _ in outcome.dispatch.plan.slots
            if not step and projects[j].tasks[0].owner == staff[w].name
            if not staff[w].time_today(projects[j].name)
        ]
        if waiting:
            why = "is away or booked" if any(person.booked_on for person in staff) else "is away"
            notes.append(f"waiting for an owner who {why}: {some(waiting)}")
    if settings.advance:
        notes.append(f"to plan from the new tasks.csv, run with --today {problem.timeline.now}")
    return notes
