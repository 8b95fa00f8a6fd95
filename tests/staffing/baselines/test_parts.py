"""The pieces of the paper's methods."""

import numpy as np
import pytest

from consultplan import api
from consultplan.solver import Run
from consultplan.staffing.baselines.appraiser import Appraiser, extrapolated
from consultplan.staffing.baselines.batch import PeriodBatch, PeriodSteps, greedy_start, lp_start
from consultplan.staffing.baselines.equivalent import EquivalentMilp, mean_needs
from consultplan.staffing.baselines.frank_wolfe import FrankWolfe, golden_section
from consultplan.staffing.baselines.moves import k_moves, perturbed
from consultplan.staffing.baselines.saa import solve_saa
from consultplan.staffing.baselines.start import levelled_schedule
from consultplan.staffing.check import check_plan
from consultplan.staffing.input.problem import build_problem
from consultplan.staffing.settings import Settings
from consultplan.staffing.spec import SPEC
from tests.staffing.helpers import brute_force, one_person, random_firm, rows


def problem_of(firm):
    return build_problem(*api.prepare(SPEC, firm, {}, {}))


def keeps_the_rules(steps, period):
    follows = np.diff(steps.project) == 0
    pause = np.diff(period)[follows] - 1
    inside = (steps.earliest <= period) & (period <= steps.latest)
    may_pause = steps.may_pause[steps.project[1:][follows]]
    return inside.all() and (pause >= 0).all() and not pause[~may_pause].any()


@pytest.mark.parametrize("seed", range(10, 14))
def test_both_milps_equal_brute_force_when_sizes_are_certain(seed):
    firm = random_firm(seed)
    for row in firm["demand"]:
        row["hours"] = row["hours"].removeprefix("uniform(").split(",")[0]
    problem, best = problem_of(firm), pytest.approx(brute_force(firm), abs=0.05)
    assert (
        Run().optimise(EquivalentMilp(problem, mean_needs(problem), "ev").model).objective == best
    )
    assert check_plan(problem, solve_saa(problem, Settings(gap=0, scenarios=2), Run())[0]) == best


@pytest.mark.parametrize("seed", range(8))
def test_moves_and_swaps_keep_every_schedule_rule(seed):
    firm = random_firm(seed, projects=8, periods=6)
    last = firm["demand"][-1]
    when = firm["projects"][-1]["latest_start"] + last["step"] - 1
    firm["people"][0]["hours"] = 10
    firm["abilities"] = [a for a in firm["abilities"] if a["person"] != "K0"]
    firm["abilities"] += rows("person skill", ("K0", last["skill"]))
    firm["bookings"] = rows(
        "person project skill period hours", ("K0", last["project"], last["skill"], when, 1)
    )
    problem = problem_of(firm)
    steps, random, seen = problem.steps, np.random.default_rng(seed), set()
    period = levelled_schedule(problem)
    assert keeps_the_rules(steps, period)
    for k in (1, 2, 3) * 3:
        period = perturbed(steps, period, random)
        neighbours = list(k_moves(steps, period, random.random(period.size), k))
        assert all(keeps_the_rules(steps, schedule) for schedule in (period, *neighbours))
        assert all(len(set(steps.project[other != period])) == k for other in neighbours)
        seen |= {schedule.tobytes() for schedule in (period, *neighbours)}
    assert len(seen) > 5


def test_the_dearest_step_of_the_dearest_period_moves_first_and_pushes_its_successor():
    projects = rows("project latest_start", ("P", 2), ("Q", 2))
    firm = one_person([("P", 1, 1), ("P", 2, 1), ("Q", 1, 1)], 3, projects=projects)
    steps = problem_of(firm).steps
    moves = k_moves(steps, np.array([0, 1, 0]), np.array([3.0, 5.0, 4.0]), 1)
    assert [move.tolist() for move in moves] == [[0, 1, 1], [1, 2, 0], [0, 2, 0]]


def test_levelling_fits_flexible_projects_around_fixed_ones():
    projects = rows("project latest_start", ("P", 3), ("Q", 3), ("R", 1))
    firm = one_person([("P", 1, 10), ("Q", 1, 10), ("R", 1, 10)], 3, projects=projects)
    assert levelled_schedule(problem_of(firm)).tolist() == [1, 2, 0]


def test_golden_section_finds_each_minimum_ends_included():
    lowest = np.array([-1, 0.01, 0.4, 0.9, 2])
    found = golden_section(lambda step: (step - lowest) ** 2, lowest.size)
    assert found == pytest.approx([0, 0.01, 0.4, 0.9, 1], abs=1e-4)


def test_extrapolation_finds_the_limit_of_a_decay_and_leaves_other_series_alone():
    # 100 + 32, 16 and 8 heads for 100. A rise, a straight line and a constant have no such limit.
    series = np.array([[132, 116, 108], [5, 4, 6], [9, 8, 7], [3, 3, 3]], dtype=float)
    assert extrapolated(*series.T).tolist() == [100, 6, 7, 3]


def test_the_lp_start_sees_what_the_greedy_one_misses():
    # Greedy gives A to S, where A is quickest, and leaves T's 10 hours with nobody.
    firm = one_person([]) | {
        "people": rows("person hours", ("A", 10), ("B", 12)),
        "skills": rows("skill external_rate", ("S", 100), ("T", 100)),
        "abilities": rows("person skill efficiency", ("A", "S", 1.2), ("A", "T", 1), ("B", "S", 1)),
        "demand": rows("project skill hours", ("P", "S", 12), ("P", "T", 10)),
    }
    batch = PeriodBatch(problem_of(firm), [PeriodSteps(0, (0,))])
    assert batch.costs(greedy_start(batch).work) == pytest.approx([1000])
    assert batch.costs(lp_start(batch, Run()).work) == pytest.approx([0])


@pytest.mark.parametrize("in_turn", [False, True])
def test_frank_wolfe_brackets_the_optimum_and_stops_for_the_clock(in_turn):
    # Ten hours for two packages: 100(10 − x)²/20 + 100(10 + x)²/40 is least at x = 10/3.
    firm = one_person([("P", 1, "uniform(0, 10)"), ("Q", 1, "uniform(0, 20)")])
    batch, least = PeriodBatch(problem_of(firm), [PeriodSteps(0, (0, 1))]), 2000 / 3
    search = FrankWolfe(batch, greedy_start(batch), in_turn, golden=False, iterations=200)
    search.advance(200, Run())
    assert least - 5 < search.floors()[0] <= least <= batch.costs(search.work)[0] < least + 0.1
    search.advance(10**12, Run(deadline=0))
    assert search.staffing().hours.sum() == pytest.approx(10)


def test_a_neighbours_change_is_that_of_its_whole_cost():
    problem = problem_of(random_firm(2, projects=5))
    appraiser, period = Appraiser(problem, Settings(), Run()), problem.steps.earliest
    neighbours = list(k_moves(problem.steps, period, np.ones(period.size), 1))
    changes = appraiser.changes(period, neighbours, 300)
    costs = [appraiser.appraise(p, 300).plan(problem).cost(problem) for p in (period, *neighbours)]
    assert np.abs(changes).max() > 50
    assert changes == pytest.approx(np.subtract(costs[1:], costs[0]), abs=0.002 * costs[0])
