"""Chooses the plan for one budget of bad luck, by the method that the user asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from consultplan.portfolio.effort import MILLION
from consultplan.portfolio.input.problem import Story
from consultplan.portfolio.robust.candidate import Candidate, best_of
from consultplan.portfolio.robust.local_search import RobustSearch
from consultplan.portfolio.robust.paper import paper_plan
from consultplan.portfolio.robust.search_context import JUDGE_WORK, Workshop
from consultplan.portfolio.schedule.recipe import Recipe
from consultplan.portfolio.worst_case.plan import Plan
from consultplan.portfolio.worst_case.search import worst_of

PAPER_WORK = 4 * MILLION
ROBUST_WORK = 14 * MILLION


@dataclass(frozen=True)
class Selection:
    """The plans for one budget, all judged by the same search."""

    budget: float
    chosen: Candidate
    nominal: Candidate
    paper: Candidate | None = None
    stories: Sequence[Story] = ()
    """Bad luck that told against some candidate."""
    unbeatable: bool = False
    """No schedule at all has a better worst case."""

    def cross_examined(self, stories: Sequence[Story]) -> "Selection":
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
    shop: Workshop, nominal_plan: Plan, budget: float, others: Sequence[Candidate] = ()
) -> Selection:
    """`others` are plans chosen for other budgets, which the robust plan must also match."""
    method = shop.settings.method
    shop.run.progress("Seeking the nominal plan's worst case")
    share = {"nominal": 0.6, "paper": 0.3, "robust": 0.15}[method]
    nominal = _judged(shop, Recipe.nominal(shop.problem), nominal_plan, budget, share)
    if method == "nominal":
        return Selection(budget, nominal, nominal)
    shop.run.progress("Following the paper's procedure")
    paper = _paper(shop, nominal, budget, share)
    if method == "paper":
        return Selection(budget, paper, nominal, paper)
    shop.run.progress("Searching for the most robust plan")
    rivals = [nominal, paper, *(_judged(shop, c.recipe, c.plan, budget, 0.1) for c in others)]
    rivals += _rescheduled(shop, Recipe(frozenset()), budget, 0.1)
    if shop.rough and not shop.run.out_of_time:
        rivals += _rough_winner(shop, rivals, budget)
    search = _search(shop, budget, rough=False)
    best = search.run(rivals) if shop.exact.scheduler.optimise else best_of(rivals)
    stories = [candidate.verdict.story for candidate in (best, *rivals)]
    found = Selection(budget, best, nominal, paper, stories + search.stories, search.unbeatable)
    return found.cross_examined(stories)


def _judged(
    shop: Workshop, recipe: Recipe, plan: Plan, budget: float, time_share: float
) -> Candidate:
    return Candidate(recipe, plan, shop.judge(plan, budget, shop.allow(JUDGE_WORK, time_share)))


def _rescheduled(
    shop: Workshop, recipe: Recipe, budget: float, time_share: float
) -> list[Candidate]:
    """The recipe's best schedule, judged; nothing if it has none."""
    choices = recipe.choices(shop.problem)
    starts, proven = shop.exact.scheduler.best(choices)
    if not proven:
        starts = shop.polished(choices, starts)
    if not shop.problem.mandatory <= starts.keys():
        return []
    return [_judged(shop, recipe, shop.exact.plan(starts), budget, time_share)]


def _paper(shop: Workshop, nominal: Candidate, budget: float, time_share: float) -> Candidate:
    start = shop.screen.plan(nominal.plan.starts)
    recipe, plan = paper_plan(shop.screen, start, budget, shop.allow(PAPER_WORK, time_share))
    if plan is start:
        return nominal
    if shop.rough:
        return (_rescheduled(shop, recipe, budget, time_share) or [nominal])[0]
    return _judged(shop, recipe, plan, budget, time_share)


def _rough_winner(shop: Workshop, rivals: Sequence[Candidate], budget: float) -> list[Candidate]:
    """Let rough schedules compete with each other, then solve the winner's recipe."""
    search = _search(shop, budget, rough=True)
    sketches = [sketch for rival in rivals if (sketch := search.sketch(rival.recipe))]
    return _rescheduled(shop, search.run(sketches).recipe, budget, 0.4) if sketches else []


def _search(shop: Workshop, budget: float, rough: bool) -> RobustSearch:
    # Rough and exact rounds split the work, and a rough verdict is not worth a long search.
    work = ROBUST_WORK * (0.7 if rough else 0.3 if shop.rough else 1.0)
    return RobustSearch(
        shop.screen if rough else shop.exact,
        budget,
        lambda plan, allowance, known, floor: shop.judge(plan, budget, allowance, known, floor),
        shop.allow(work, 0.4 if rough else 0.7),
        JUDGE_WORK * shop.settings.effort * (0.2 if rough else 1.0),
        shop.settings.seed,
    )


def _tried_on(candidate: Candidate, stories: Sequence[Story]) -> Candidate:
    if candidate.verdict.proven:
        return candidate
    return candidate._replace(verdict=worst_of(candidate.plan, [candidate.verdict.story, *stories]))
