"""From a problem to its result: the nominal plan, the chosen plan, and its risks."""

from dataclasses import replace

from consultplan.portfolio.input.luck import EVERY_KIND, KINDS
from consultplan.portfolio.input.problem import Event, LuckStory, Problem
from consultplan.portfolio.packing.commitments import with_room_for_signed
from consultplan.portfolio.report.findings import EventLosses, PortfolioFindings, RiskAtBudget
from consultplan.portfolio.report.result import infeasible_result, result_of
from consultplan.portfolio.robust.candidate import JudgedPlan
from consultplan.portfolio.robust.foresight_bound import ForesightBound
from consultplan.portfolio.robust.nominal import NominalSchedule, nominal_plan
from consultplan.portfolio.robust.search_context import SearchContext
from consultplan.portfolio.robust.selection import ChosenPlans, select
from consultplan.portfolio.settings import Settings
from consultplan.portfolio.simulation import simulate
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.portfolio.worst_case.search import WorstCase, worst_of
from consultplan.result import Result
from consultplan.solver import Run

BOUND_WORK = 1_500_000
"""Work for the foresight bound; more tries more stories, which can only tighten it."""
LOSSES_WORK = 2_000_000
"""Work for exact rows of the loss table. Ten times as much ends the table."""
RISK_WORK = 500_000
"""Work for the worst case at each smaller budget of the risk table."""
SIMULATION_WORK = {"nominal": 500_000, "plain": 500_000, "paper": 3_000_000, "robust": 3_000_000}
"""By method. More buys more futures, and so a smaller error in the expected NPV."""
QUARTERS = (0.0, 0.25, 0.5, 0.75)
"""The shares of the user's budget that the risk table and the default frontier add to it."""


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    """Choose the portfolio by `settings.method`, measure its risks, and check the result."""
    run = run or Run.start(settings)
    run.require_time()
    context = SearchContext(with_room_for_signed(problem, run), settings, run)
    run.progress("Scheduling for the best NPV")
    nominal = nominal_plan(context)
    if nominal.obstacles:
        return infeasible_result(nominal.obstacles)
    selections = _selections(context, context.exact.plan(nominal.starts))
    run.progress("Bounding what any plan could do")
    selection, bound = _bound(context, nominal, selections[settings.bad_luck])
    selection, risk = _risk(context, selection)
    selections[settings.bad_luck] = selection
    run.progress("Trying each single event")
    losses = _losses(context, selection.chosen.plan)
    run.progress("Simulating futures")
    plans = [context.screen.plan(c.plan.starts) for c in (selection.chosen, selection.nominal)]
    allowance = context.allow(SIMULATION_WORK[settings.method], 0.8)
    futures = simulate(plans, settings.scenarios, settings.seed, allowance)
    frontier = [selections[budget] for budget in sorted(_frontier_budgets(settings))]
    found = PortfolioFindings(
        selection, nominal, bound, risk, losses, futures, frontier, context.rough
    )
    return result_of(found, settings, run)


def _frontier_budgets(settings: Settings) -> set[float]:
    quarters = [share * settings.bad_luck for share in (*QUARTERS, 1.0)]
    return set(settings.budgets or quarters) if settings.frontier else set()


def _selections(context: SearchContext, nominal: PortfolioPlan) -> dict[float, ChosenPlans]:
    """The user's budget first, so that asking for a frontier does not change the plan."""
    settings, run = context.settings, context.run
    budgets = sorted(_frontier_budgets(settings) - {settings.bad_luck}, reverse=True)
    context.run = run.share(0.5) if budgets else run
    found = {settings.bad_luck: select(context, nominal, settings.bad_luck)}
    last = found[settings.bad_luck]
    for done, budget in enumerate(budgets):
        context.run = run.share(1 / (len(budgets) - done + 0.5))
        others = [last.chosen, found[settings.bad_luck].chosen]
        last = found[budget] = select(
            context, nominal, budget, others[: 1 + (others[0] is not others[1])]
        )
    context.run = run
    return found


def _risk(context: SearchContext, selection: ChosenPlans) -> tuple[ChosenPlans, list[RiskAtBudget]]:
    """Both plans' worst cases at smaller budgets, and at the user's."""
    budgets = sorted({share * selection.budget for share in (*QUARTERS, 1.0)})
    chosen = _by_budget(context, selection.chosen, budgets)
    same = selection.chosen.plan is selection.nominal.plan
    nominal = chosen if same else _by_budget(context, selection.nominal, budgets)
    selection = replace(
        selection,
        chosen=selection.chosen._replace(verdict=chosen[-1]),
        nominal=selection.nominal._replace(verdict=nominal[-1]),
    )
    return selection, [RiskAtBudget(*row) for row in zip(budgets, chosen, nominal, strict=True)]


def _by_budget(
    context: SearchContext, candidate: JudgedPlan, budgets: list[float]
) -> list[WorstCase]:
    verdicts: list[WorstCase] = []
    story: LuckStory = ()
    for budget in budgets[:-1]:
        verdicts.append(
            context.judge(candidate.plan, budget, context.allow(RISK_WORK, 0.05), story)
        )
        story = verdicts[-1].story
    # A search that did not finish can miss what a smaller one finds.
    missed = context.settings.worst_case == "exact" and not candidate.verdict.proven
    last = (
        worst_of(candidate.plan, [candidate.verdict.story, story]) if missed else candidate.verdict
    )
    return [*verdicts, last]


def _losses(context: SearchContext, plan: PortfolioPlan) -> list[EventLosses]:
    """Best responses while the allowance lasts, then rough ones."""
    exactly, at_all = context.allow(LOSSES_WORK, 0.2), context.allow(10 * LOSSES_WORK, 0.4)
    sketch, rows = context.screen.plan(plan.starts), []
    for j in plan.starts:
        if at_all.over:
            context.run.note("The loss table is cut short; raise --effort or --time-limit")
            break
        judged = sketch if context.rough and exactly.over else plan
        kinds = EVERY_KIND if j in plan.problem.deals else KINDS
        losses = [plan.npv - judged.value_after((Event(j, kind),)) for kind in kinds]
        rows.append(EventLosses(j, losses, all(g.sound for g in judged.split((Event(j, "fail"),)))))
    return rows


def _bound(
    context: SearchContext, nominal: NominalSchedule, selection: ChosenPlans
) -> tuple[ChosenPlans, float]:
    """The bound, and the selection once it has faced the story behind that bound."""
    if context.settings.ignores_risk or selection.chosen.verdict.value >= nominal.bound:
        return selection, nominal.bound
    if selection.unbeatable:
        return selection, selection.chosen.verdict.value
    stories = [selection.chosen.verdict.story, selection.nominal.verdict.story, *selection.stories]
    foresight = ForesightBound(
        context.exact.scheduler, context.allow(BOUND_WORK, 0.2), not context.rough
    )
    bound, story = foresight.bound(selection.budget, stories)
    if context.settings.method == "robust":
        selection = selection.retested_on([story])
    return selection, min(nominal.bound, bound)
