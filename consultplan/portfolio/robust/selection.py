"""Chooses the plan for one budget of bad luck, by the method that the user asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from consultplan.portfolio.input.problem import LuckStory
from consultplan.portfolio.packing.search import are_short
from consultplan.portfolio.robust.candidate import JudgedPlan, best_of
from consultplan.portfolio.robust.hedging import hedged_schedules
from consultplan.portfolio.robust.local_search import EVERY_SCHEDULE_UP_TO, RobustSearch
from consultplan.portfolio.robust.paper import paper_plan
from consultplan.portfolio.robust.retiming import count_schedules
from consultplan.portfolio.robust.search_context import JUDGE_WORK, SearchContext
from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.plan import PortfolioPlan
from consultplan.portfolio.worst_case.search import worst_of
from consultplan.solver import work_count

PAPER_WORK = 4_000_000
"""Work for the paper's procedure; more lets it try more remedies on a large portfolio."""
ROBUST_WORK = 14_000_000
"""Work for the robust search, most of a run's time; more buys more neighbours and restarts."""


@dataclass(frozen=True)
class ChosenPlans:
    """The plans for one budget, all judged by the same search."""

    budget: float
    chosen: JudgedPlan
    nominal: JudgedPlan
    paper: JudgedPlan | None = None
    stories: Sequence[LuckStory] = ()
    """Bad luck that told against some candidate."""
    unbeatable: bool = False
    """No schedule at all has a better worst case."""

    def retested_on(self, stories: Sequence[LuckStory]) -> "ChosenPlans":
        """Where a search did not finish, a story found elsewhere may be worse than its own.
        The robust plan is then picked again."""
        nominal, chosen = (_tried_on(c, stories) for c in (self.nominal, self.chosen))
        paper = _tried_on(self.paper, stories) if self.paper else nominal
        chosen = best_of([nominal, paper, chosen])
        # An unproven nominal plan can be overtaken on NPV too; insurance never has a negative cost.
        if chosen.plan.npv > nominal.plan.npv + nominal.margin:
            nominal = chosen
        return replace(self, chosen=chosen, nominal=nominal, paper=paper)


def select(
    context: SearchContext,
    nominal_plan: PortfolioPlan,
    budget: float,
    others: Sequence[JudgedPlan] = (),
) -> ChosenPlans:
    """Judge the nominal plan, then the paper's, then search on, as far as the method asks.

    `others` are plans chosen for other budgets, which the robust plan must also match.
    """
    method = context.settings.method
    context.run.progress("Seeking the nominal plan's worst case")
    share = {"paper": 0.3, "robust": 0.15}.get(method, 0.6)
    nominal = _judged(context, PlanRecipe.nominal(context.problem), nominal_plan, budget, share)
    if context.settings.ignores_risk:
        return ChosenPlans(budget, nominal, nominal)
    context.run.progress("Following the paper's procedure")
    paper = _paper(context, nominal, budget, share)
    if method == "paper":
        return ChosenPlans(budget, paper, nominal, paper)
    context.run.progress("Searching for the most robust plan")
    rivals = [nominal, paper, *(_judged(context, c.recipe, c.plan, budget, 0.1) for c in others)]
    rivals += _rescheduled(context, PlanRecipe(frozenset()), budget, 0.1)
    first_laps, further_laps = _laps(context)
    rivals += _hedged(context, nominal, budget, first_laps)
    # Without links a recipe can only drop projects, which hedging does with a better packing.
    by_recipes = context.problem.linked or not context.rough
    if context.rough and by_recipes and not context.run.out_of_time:
        rivals += _rough_winner(context, rivals, budget)
    search, best = _search(context, budget, rough=False), best_of(rivals)
    few = count_schedules(context.problem) <= EVERY_SCHEDULE_UP_TO
    if context.exact.scheduler.optimise and (by_recipes or few):
        best = search.run(rivals)
    if not search.unbeatable:
        best = best_of([best, *_hedged(context, nominal, budget, further_laps)])
    best = _deepened(context, best, budget)
    stories = [candidate.verdict.story for candidate in (best, *rivals)]
    found = ChosenPlans(budget, best, nominal, paper, stories + search.stories, search.unbeatable)
    return found.retested_on(stories)


def _judged(
    context: SearchContext,
    recipe: PlanRecipe,
    plan: PortfolioPlan,
    budget: float,
    time_share: float,
) -> JudgedPlan:
    return JudgedPlan(
        recipe, plan, context.judge(plan, budget, context.opening(JUDGE_WORK, time_share))
    )


def _rescheduled(
    context: SearchContext, recipe: PlanRecipe, budget: float, time_share: float
) -> list[JudgedPlan]:
    """The recipe's best schedule, judged; nothing if it has none."""
    choices = recipe.choices(context.problem)
    starts, proven = context.exact.scheduler.best(choices)
    if not proven:
        starts = context.polished(choices, starts)
    if not context.problem.mandatory <= starts.keys():
        return []
    return [_judged(context, recipe, context.exact.plan(starts), budget, time_share)]


def _paper(
    context: SearchContext, nominal: JudgedPlan, budget: float, time_share: float
) -> JudgedPlan:
    start = context.screen.plan(nominal.plan.starts)
    recipe, plan = paper_plan(
        context.screen, start, budget, context.opening(PAPER_WORK, time_share)
    )
    if plan is start:
        return nominal
    if context.rough and context.problem.linked:
        return (_rescheduled(context, recipe, budget, time_share) or [nominal])[0]
    return _judged(context, recipe, context.exact.plan(plan.starts), budget, time_share)


def _laps(context: SearchContext) -> tuple[Sequence[str | None], Sequence[str]]:
    """Seeds for the hedged solves that the search starts from, and for those that effort adds."""
    if context.exact.scheduler.optimise:  # The solver proves such schedules, so one lap is enough.
        return [None] if context.problem.deals or (
            context.rough and not context.problem.linked
        ) else [], []
    count = work_count(1 + 2 * are_short(context.problem), context.settings.effort)
    seeds = [f"{context.settings.seed} hedge {lap}" for lap in range(count)]
    return seeds[:1], seeds[1:]


def _hedged(
    context: SearchContext, nominal: JudgedPlan, budget: float, seeds: Sequence[str | None]
) -> list[JudgedPlan]:
    """Plans that are packed afresh, where recipes would lose the packing or miss a deal's odds."""
    problem, run = context.problem, context.run.share(0.5)
    if not seeds:
        return []
    found = hedged_schedules(problem, nominal.plan.starts, budget, seeds, run)
    return [
        _judged(context, PlanRecipe.exactly(starts), context.exact.plan(starts), budget, 0.1)
        for starts in found
        if starts != nominal.plan.starts and problem.mandatory <= starts.keys()
    ]


def _deepened(context: SearchContext, candidate: JudgedPlan, budget: float) -> JudgedPlan:
    """Spend the effort that the search was not given on proving its answer."""
    if candidate.verdict.proven or context.settings.effort <= 1:
        return candidate
    allowance = context.allow(JUDGE_WORK, 0.2)
    verdict = context.judge(candidate.plan, budget, allowance, candidate.verdict.story)
    return candidate._replace(verdict=verdict)


def _rough_winner(
    context: SearchContext, rivals: Sequence[JudgedPlan], budget: float
) -> list[JudgedPlan]:
    """Let rough schedules compete with each other, then solve the winner's recipe."""
    search = _search(context, budget, rough=True)
    sketches = [sketch for rival in rivals if (sketch := search.sketch(rival.recipe))]
    return _rescheduled(context, search.run(sketches).recipe, budget, 0.4) if sketches else []


def _search(context: SearchContext, budget: float, rough: bool) -> RobustSearch:
    # Rough and exact rounds split the work, and a rough verdict is not worth a long search.
    work = ROBUST_WORK * (0.7 if rough else 0.3 if context.rough else 1.0)
    return RobustSearch(
        context.screen if rough else context.exact,
        budget,
        lambda plan, allowance, known, floor: context.judge(plan, budget, allowance, known, floor),
        context.opening(work, 0.4) if rough else context.allow(work, 0.7),
        JUDGE_WORK * (0.2 if rough else 1.0),
        context.settings.seed,
    )


def _tried_on(candidate: JudgedPlan, stories: Sequence[LuckStory]) -> JudgedPlan:
    if candidate.verdict.proven:
        return candidate
    return candidate._replace(verdict=worst_of(candidate.plan, [candidate.verdict.story, *stories]))
