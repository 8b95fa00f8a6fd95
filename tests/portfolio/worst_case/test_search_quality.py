"""A search with too little work for a proof must still find a bad story.

Each case finds a milder one without the stage that it names.
"""

import math

import pytest

from consultplan.portfolio.schedule.recipe import PlanRecipe
from consultplan.portfolio.worst_case.branch_and_bound import WorstCaseSearch
from tests.portfolio.helpers import generated, instance, project, search_context


def worst_found(source, bits, work):
    context = search_context(source)
    everything = frozenset(range(len(context.problem.projects)))
    starts = PlanRecipe(everything, everything).schedule(context.exact.scheduler)
    return context.judge(context.exact.plan(starts), bits, context.allow(work, 1)).value


@pytest.mark.parametrize(
    ("seed", "work", "ceiling"),
    [
        pytest.param(0, 3_000, 25.37, id="the quick estimate"),
        pytest.param(5, 3_000, 116.09, id="greedy by loss"),
        pytest.param(4, 40_000, 40.62, id="greedy by loss per bit"),
        pytest.param(1, 40_000, 30.57, id="branch and bound"),
    ],
)
def test_a_short_search_finds_a_bad_story(seed, work, ceiling):
    assert worst_found(generated(20, seed), 12, work) <= ceiling


def test_over_pruned_passes_reach_further_than_the_proof_alone():
    assert worst_found(generated(24, 8), 14, 150_000) <= -15.57


def test_the_greedy_search_follows_a_branch_and_bound_that_got_nowhere(monkeypatch):
    monkeypatch.setattr(WorstCaseSearch, "run", lambda _: False)
    source = instance([project("A", 1, 9, overrun_cost=3, p_delay=0.5)])
    assert worst_found(source, 1, math.inf) == 5
