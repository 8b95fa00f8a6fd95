"""What each of the scheduler's methods reaches when the solver is not there to make up for it."""

from consultplan.portfolio.schedule import scheduler as module
from consultplan.portfolio.schedule.recipe import PlanRecipe
from tests.portfolio.helpers import instance, project, search_context


def without_a_solver(source, **settings):
    context = search_context(source, **settings)
    context.exact.scheduler.optimise = None
    return context.exact.scheduler, PlanRecipe.nominal(context.problem).choices(context.problem)


def test_branching_proves_who_gives_way():
    # One period's money buys Big, which is worth 7, or both the others, which are worth 10.
    projects = [project("Big", 6, 13), project("A", 4, 9), project("B", 4, 9)]
    scheduler, choices = without_a_solver(instance(projects, periods=1), spending_limit=8)
    assert scheduler.best(choices) == ({1: 0, 2: 0}, True)


def small_listed_first():
    projects = [project("Small", 5, 15), project("Big", 6, 30)]
    return without_a_solver(instance(projects), spending_limit=6, discount=0.9)


def test_a_list_schedule_is_reordered(monkeypatch):
    monkeypatch.setattr(module, "MAX_BRANCHES", 0)
    scheduler, choices = small_listed_first()
    assert scheduler.best(choices) == ({1: 0, 0: 1}, False)


def test_a_list_schedule_tries_the_order_of_a_good_plan():
    scheduler, choices = small_listed_first()
    assert scheduler.quick(choices) == {0: 0, 1: 1}
    scheduler.guide = {1: 0, 0: 1}
    assert scheduler.quick(choices) == {1: 0, 0: 1}
