"""The result in a manager's words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Exhibit, Facts, Story
from consultplan.firm.plans.utilisation import utilisation, utilisation_histogram, utilisation_map
from consultplan.staffing.input.problem import Problem
from consultplan.staffing.plan import StaffingPlan
from consultplan.staffing.report import charts
from consultplan.staffing.report.outcome import StaffingOutcome
from consultplan.staffing.roster.advice import StaffingAdvice
from consultplan.staffing.settings import SMALLEST_GAP
from consultplan.wording import amount, count, percent, some

_Figures = Mapping[str, Any]
WORTH_HIRING = 0.1  # Recommend a hire only if each hour saves this share of the outside rate.
WEAK_PROOF = 0.2  # A wider gap says more about the bound than about the plan.


def headline(problem: Problem, plan: StaffingPlan, figures: _Figures) -> str:
    """The expected bill and a budget that is usually enough, then what is put off and late."""
    projects = count(int(np.count_nonzero(problem.steps.count)), "project")
    if not problem.packages.step.size:
        return "There is no work to plan inside the calendar."
    bill = f"Expect to spend nothing on outside help for {projects}."
    if figures["expected_cost"]:
        budget = f"{amount(figures['cost_p90'])} is enough nine times in ten"
        bill = (
            f"Expect to spend {amount(figures['expected_cost'])} on outside help for {projects}; "
            f"{budget if figures['cost_p90'] else 'nine times in ten, none is needed'}."
        )
    return " ".join([*_decision(problem, plan), bill, *_lateness(figures)])


def _decision(problem: Problem, plan: StaffingPlan) -> Iterator[str]:
    steps, firm = problem.steps, problem.firm
    waiting = np.unique(steps.project[plan.period > problem.soonest])
    if waiting.size > 1:
        names = some(firm.projects.names[project] for project in waiting)
        yield f"Put off or pause {count(waiting.size, 'project')}: {names}."
    elif waiting.size:
        first, name = steps.head[waiting[0]], firm.projects.names[waiting[0]]
        step = np.flatnonzero(plan.period > problem.soonest)[0]
        when = firm.calendar.phrase(int(plan.period[step]))
        yield f"Start {name} in {when}." if step == first else f"Pause {name} until {when}."
    elif steps.can_move:
        yield "Run every project as soon as it can start."


def _lateness(figures: _Figures) -> Iterator[str]:
    if late := figures["late_projects"]:
        cost = f", at a cost of {amount(figures['late_cost'])}" if figures["late_cost"] else ""
        yield f"{count(late, 'project')} will finish late{cost}."


def exhibits(
    problem: Problem,
    outcome: StaffingOutcome,
    figures: _Figures,
    tables: Mapping[str, pd.DataFrame],
    bills: np.ndarray,
    hours: tuple[np.ndarray, np.ndarray],
) -> list[Exhibit]:
    """What the summary and the report show, in order. `hours` is booked and expected use."""
    firm, (booked, used) = problem.firm, hours
    shown: list[Exhibit] = [Facts("The plan", list(_facts(problem, figures)))]
    if outcome.advice is not None:
        shown.append(Story("Advice", list(_advice(problem, outcome.advice))))
    if problem.steps.project.size:
        shown.append(charts.schedule_chart(problem, outcome.plan))
    if "late" in tables:
        shown.append(charts.late_listing(tables["late"], firm.calendar.noun))
    if figures["expected_cost"]:
        plan, sampled = outcome.plan, outcome.sampled
        costs = sampled.cost if sampled else problem.bill.cost(plan.work(problem))
        shown += [
            charts.cost_by_skill(tables["external"]),
            charts.cost_by_period(problem, plan, costs),
        ]
    if bills[-1] > bills[0] * (1 + 1e-6):
        shown.append(charts.bill_histogram(bills))
    shares = {
        "Booked": utilisation(booked, firm.people.available),
        "Expected": utilisation(used, firm.people.available),
    }
    title = f"Utilisation (share of person-{firm.calendar.noun}s)"
    return [*shown, utilisation_histogram(title, shares), utilisation_map(firm, booked)]


def _facts(problem: Problem, figures: _Figures) -> Iterator[tuple[str, str]]:
    if figures["late_cost"]:
        yield "With lateness", f"{amount(figures['total_cost'])} in all"
    yield "Proof", _proof(figures)
    yield from _reassigning(figures)
    yield "Outside hours", f"{amount(figures['external_hours'])} expected"
    median, worst = amount(figures["cost_p50"]), amount(figures["cost_cvar95"])
    yield "Bill", f"median {median}; the worst 5% of outcomes average {worst}"
    if figures["ev_forecast"] is not None and (figures["futures"] or not problem.bill.is_certain):
        forecast, real = amount(figures["ev_forecast"]), amount(figures["ev_expected_cost"])
        bias = percent(figures["budget_bias_rel"], 1)
        yield "On mean sizes", f"a plan forecasts {forecast} but costs {real} (bias {bias})"
        if figures["method"] != "ev":
            saved = f"{amount(figures['vss'])} ({percent(figures['vss_rel'], 1)})"
            yield "This plan saves", f"{saved} against that one (VSS)"
    if problem.earlier:
        steps = count(figures["moved_steps"], "step")
        yield "Changes", f"{amount(figures['moved_hours'])} hours and {steps} moved"


def _reassigning(figures: _Figures) -> Iterator[tuple[str, str]]:
    if saving := figures["reassign_saving"]:
        rounded = float(f"{saving:.2g}")
        how_much = (
            f"about {amount(rounded)}"
            if rounded < figures["expected_cost"]
            else "nearly the whole bill"
        )
        yield "Reassigning", f"moving idle staff would save {how_much} (--reassign any)"
    if figures["futures"]:
        where = (
            "within their skill" if figures["reassign"] == "skill" else "to any work they can do"
        )
        yield "Reassigning", f"idle staff move {where} once the work is known"
        error, futures = amount(figures["expected_cost_error"]), count(figures["futures"], "future")
        yield "Accuracy", f"give or take {error} (one standard error, over {futures})"


def _proof(figures: _Figures) -> str:
    if figures["gap"] <= SMALLEST_GAP:
        return "no plan does measurably better" if figures["futures"] else "no plan does better"
    # Rounded up, as the gap is a promise.
    gap, bound = percent(math.ceil(figures["gap"] * 1e4 - 1e-6) / 1e4, 2), figures["lower_bound"]
    room, sure = amount(figures["total_cost"] - bound), " (99% sure)" * bool(figures["futures"])
    if figures["gap"] > WEAK_PROOF:
        floor = f", as none is below {amount(bound)}{sure}" if bound else ""
        return f"the best plan found, but not proven: another might save up to {room}{floor}"
    if figures["gap"] > 0.01:
        gap = f"{room} ({gap})"
    return f"within {gap} of the best; no plan is below {amount(bound)}{sure}"


def _advice(problem: Problem, ideas: Sequence[StaffingAdvice]) -> Iterator[str]:
    firm, when = problem.firm, problem.firm.calendar.phrase
    hires = [idea for idea in ideas if idea.person is None]
    useful = [h for h in hires if h.saving / h.hours >= WORTH_HIRING * problem.rate[h.kind]]
    for hire in useful[:2]:
        yield (
            f"Hire for {firm.kinds.labels[hire.kind]} from {when(hire.period)}: saves "
            f"{amount(hire.saving)}, or {amount(hire.saving / hire.hours)} an hour, before pay."
        )
    if not useful:
        best = f": the best found saves only {amount(hires[0].saving)} before pay" if hires else ""
        yield f"No hire is called for{best}."
    learners = [(firm.people.names[i.person], i) for i in ideas if i.person is not None]
    for name, idea in learners[:2]:
        skill = firm.skills[idea.kind]
        yield f"Train {name} in {skill} by {when(idea.period)}: saves {amount(idea.saving)}."
