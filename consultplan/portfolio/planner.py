"""From a problem to its result: the nominal plan, the chosen plan, and its risks."""

from dataclasses import replace

from consultplan.portfolio.effort import MILLION
from consultplan.portfolio.input.luck import KINDS
from consultplan.portfolio.input.problem import Event, Problem, Story
from consultplan.portfolio.report.findings import Findings, Losses, Risk
from consultplan.portfolio.report.result import infeasible_result, result_of
from consultplan.portfolio.robust.candidate import Candidate
from consultplan.portfolio.robust.foresight_bound import Foresight
from consultplan.portfolio.robust.nominal import Nominal, nominal_plan
from consultplan.portfolio.robust.search_context import Workshop
from consultplan.portfolio.robust.selection import Selection, select
from consultplan.portfolio.settings import Settings
from consultplan.portfolio.simulation import simulate
from consultplan.portfolio.worst_case.plan import Plan
from consultplan.portfolio.worst_case.search import Verdict, worst_of
from consultplan.result import Result
from consultplan.solver import Run

BOUND_WORK = 1.5 * MILLION
LOSSES_WORK = 2 * MILLION
RISK_WORK = MILLION / 2
SIMULATION_WORK = {"nominal": MILLION / 2, "paper": 3 * MILLION, "robust": 3 * MILLION}
QUARTERS = (0.0, 0.25, 0.5, 0.75)


def solve(problem: Problem, settings: Settings, run: Run | None = None) -> Result:
    run = run or Run.start(settings)
    run.require_time()
    shop = Workshop(problem, settings, run)
    run.progress("Scheduling for the best NPV")
    nominal = nominal_plan(shop)
    if nominal.obstacles:
        return infeasible_result(nominal.obstacles)
    selections = _selections(shop, shop.exact.plan(nominal.starts))
    run.progress("Bounding what any plan could do")
    selection, bound = _bound(shop, nominal, selections[settings.bad_luck])
    selection, risk = _risk(shop, selection)
    selections[settings.bad_luck] = selection
    run.progress("Trying each single event")
    losses = _losses(shop, selection.chosen.plan)
    run.progress("Simulating futures")
    plans = [shop.screen.plan(c.plan.starts) for c in (selection.chosen, selection.nominal)]
    allowance = shop.allow(SIMULATION_WORK[settings.method], 0.8)
    futures = simulate(plans, settings.scenarios, settings.seed, allowance)
    frontier = [selections[budget] for budget in sorted(_frontier_budgets(settings))]
    found = Findings(selection, nominal.proven, bound, risk, losses, futures, frontier, shop.rough)
    return result_of(found, settings, run)


def _frontier_budgets(settings: Settings) -> set[float]:
    quarters = [share * settings.bad_luck for share in (*QUARTERS, 1.0)]
    return set(settings.budgets or quarters) if settings.frontier else set()


def _selections(shop: Workshop, nominal: Plan) -> dict[float, Selection]:
    """The user's budget first, so that asking for a frontier does not change the plan."""
    settings, run = shop.settings, shop.run
    budgets = sorted(_frontier_budgets(settings) - {settings.bad_luck}, reverse=True)
    shop.run = run.share(0.5) if budgets else run
    found = {settings.bad_luck: select(shop, nominal, settings.bad_luck)}
    last = found[settings.bad_luck]
    for done, budget in enumerate(budgets):
        shop.run = run.share(1 / (len(budgets) - done + 0.5))
        others = [last.chosen, found[settings.bad_luck].chosen]
        last = found[budget] = select(
            shop, nominal, budget, others[: 1 + (others[0] is not others[1])]
        )
    shop.run = run
    return found


def _risk(shop: Workshop, selection: Selection) -> tuple[Selection, list[Risk]]:
    """Both plans' worst cases at smaller budgets, and at the user's."""
    budgets = sorted({share * selection.budget for share in (*QUARTERS, 1.0)})
    chosen = _by_budget(shop, selection.chosen, budgets)
    same = selection.chosen.plan is selection.nominal.plan
    nominal = chosen if same else _by_budget(shop, selection.nominal, budgets)
    selection = replace(
        selection,
        chosen=selection.chosen._replace(verdict=chosen[-1]),
        nominal=selection.nominal._replace(verdict=nominal[-1]),
    )
    return selection, [Risk(*row) for row in zip(budgets, chosen, nominal, strict=True)]


def _by_budget(shop: Workshop, candidate: Candidate, budgets: list[float]) -> list[Verdict]:
    verdicts: list[Verdict] = []
    story: Story = ()
    for budget in budgets[:-1]:
        verdicts.append(shop.judge(candidate.plan, budget, shop.allow(RISK_WORK, 0.05), story))
        story = verdicts[-1].story
    # A search that did not finish can miss what a smaller one finds.
    missed = shop.settings.worst_case == "exact" and not candidate.verdict.proven
    last = (
        worst_of(candidate.plan, [candidate.verdict.story, story]) if missed else candidate.verdict
    )
    return [*verdicts, last]


def _losses(shop: Workshop, plan: Plan) -> list[Losses]:
    """Best responses while the allowance lasts, then rough ones."""
    exactly, at_all = shop.allow(LOSSES_WORK, 0.2), shop.allow(10 * LOSSES_WORK, 0.4)
    sketch, rows = shop.screen.plan(plan.starts), []
    for j in plan.starts:
        if at_all.over:
            shop.run.note("The loss table is cut short; raise --effort or --time-limit")
            break
        judged = sketch if shop.rough and exactly.over else plan
        losses = [plan.npv - judged.value_after((Event(j, kind),)) for kind in KINDS]
        rows.append(Losses(j, losses, all(g.sound for g in judged.split((Event(j, "fail"),)))))
    return rows


def _bound(shop: Workshop, nominal: Nominal, selection: Selection) -> tuple[Selection, float]:
    """The bound, and the selection once it has faced the story behind that bound."""
    if shop.settings.method == "nominal" or selection.chosen.verdict.value >= nominal.bound:
        return selection, nominal.bound
    if selection.unbeatable:
        return selection, selection.chosen.verdict.value
    stories = [selection.chosen.verdict.story, selection.nominal.verdict.story, *selection.stories]
    foresight = Foresight(shop.exact.scheduler, shop.allow(BOUND_WORK, 0.2), not shop.rough)
    bound, story = foresight.bound(selection.budget, stories)
    if shop.settings.method == "robust":
        selection = selection.cross_examined([story])
    return selection, min(nominal.bound, bound)
