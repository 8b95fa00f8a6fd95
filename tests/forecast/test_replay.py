"""The replay against a plain simulation, on random small firms."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import consultplan
from consultplan.errors import BrokenPlan
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.forecast import Replayer, Settings, build_problem
from consultplan.forecast.check import check
from consultplan.forecast.replay.draws import draw
from consultplan.forecast.replay.playing import Playthrough
from consultplan.intake.saved_plan import SavedPlan
from consultplan.solver import Run
from tests.forecast.slow_replay import SlowReplay

MONDAY, WEEKS, FUTURES = date(2027, 1, 4), 7, 5
SKILLS, PEOPLE, PROJECTS = "XYZ", "ABCD", "PQRST"


def random_firm(seed):
    """The instance, a plan that need not fit, and the hours that people are away."""
    rng = random.Random(seed)
    speed = {
        (p, s): rng.choice([0.5, 1, 1.25]) for p in PEOPLE for s in SKILLS if rng.random() < 0.4
    }
    speed |= dict.fromkeys(zip(PEOPLE, SKILLS + "X", strict=True), 1)
    away = {(p, rng.randrange(WEEKS + 2)): rng.randint(1, 5) for p in PEOPLE}
    demand, plan = [], {}
    projects = [random_project(rng, name) for name in PROJECTS]
    for project in projects:
        name, first = project["project"], project["earliest_start"]
        for skill in rng.sample(SKILLS, 2):
            rate, able = rng.random() < 0.4, [p for p, s in speed if s == skill]
            holders = rng.sample(able, rng.randint(0, min(2, len(able))))
            for step in range(1, rng.randint(2, 4)):
                size = rng.choice([10, 20, 40])
                hours = f"{size} h/week" if rate else f"uniform({size / 2}, {size * 2})"
                demand += [{"project": name, "skill": skill, "step": step, "hours": hours}]
                for person in (p for p in holders if (p, name) != ("D", "P")):
                    plan[person, name, skill, first + step - 1] = size / len(holders)
    content = {
        "format": 2,
        "calendar": {"unit": "week", "start": str(MONDAY), "periods": WEEKS},
        "people": [
            {
                "person": p,
                "fte": 1,
                "cost_rate": 50,
                "bill_rate": 90 + 9 * i,
                "contractor": p == "D",
            }
            for i, p in enumerate(PEOPLE)
        ],
        "skills": [
            {"skill": s, "external_rate": 70 + i, **({"bill_rate": 100 + i} if i else {})}
            for i, s in enumerate(SKILLS)
        ],
        "abilities": [{"person": p, "skill": s, "efficiency": e} for (p, s), e in speed.items()],
        "leave": [
            {"person": p, "from": str(day(week)), "to": str(day(week, days - 1))}
            for (p, week), days in away.items()
        ],
        "projects": projects,
        "demand": demand,
        "rules": [{"person": "D", "project": "P", "rule": "never"}],
        "links": [
            {"project": "R", "rule": rng.choice(["requires", "requires_any"]), "others": "P; Q"},
            {"project": "S", "rule": "not_with", "others": rng.choice("QT")},
        ],
    }
    return content, plan, {(PEOPLE.index(p), week): 8.0 * days for (p, week), days in away.items()}


def day(week, days=0):
    return MONDAY + timedelta(7 * week + days)


def random_project(rng, name):
    start = rng.randint(1, 4)
    return {
        "project": name,
        "win_probability": rng.choice([1, 1, 0.5]),
        "earliest_start": start,
        "latest_start": start,
        "due": start + 2,
        "late_cost": 300,
        "billing": rng.choice(["fixed", "time"]),
        "revenue": rng.choice([6000, 20000]),
        "slip": rng.choice([0, "uniform(-2, 3)"]),
        "overrun": rng.choice([0, "uniform(0, 2)"]),
    }


def problem_of(content, plan, buy_in=False):
    rows = "".join(f"{p},{j},{s},{week},{hours}\n" for (p, j, s, week), hours in plan.items())
    teams = SavedPlan("plan", {}, {"assignments": "person,project,skill,period,hours\n" + rows})
    instance = replace(consultplan.load(content), teams=teams)
    return build_problem(instance, Settings.of(buy_in=buy_in))


@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_a_plain_simulation(seed):
    content, plan, away = random_firm(seed)
    problem = problem_of(content, plan, buy_in=seed % 5 == 4)
    outcomes, firm = Replayer(problem, seed, FUTURES).play(), problem.firm
    futures = Futures(firm, Luck(seed, Purpose.TEST, FUTURES, stratified=True))
    everything = range(len(PROJECTS))
    won, timings = [futures.won(j) for j in everything], [futures.own_timing(j) for j in everything]
    luck = np.array([won, [t.slip for t in timings], [t.overrun for t in timings]])
    sizes = futures.sizes(np.arange(len(firm.demand)))
    held = {
        (PEOPLE.index(p), PROJECTS.index(j), SKILLS.index(s), week - 1): hours
        for (p, j, s, week), hours in plan.items()
    }
    for future in range(FUTURES):
        slow = SlowReplay(firm, held, *luck[..., future], sizes[:, future], away, problem.buy_in)
        money, months = slow.play().money, outcomes.months
        weeks = outcomes.projects.finish[:, future] // 7
        assert {j: week for j, week in enumerate(weeks) if week >= 0} == slow.finish
        found = outcomes.revenue, outcomes.outside_cost, outcomes.hours_short
        found += months.late_cost.sum(axis=0), months.pay.sum(axis=0) - 3 * 40 * 50 * WEEKS
        names = "revenue", "outside", "short", "late", "contractors"
        assert [f[future] for f in found] == pytest.approx([money[n] for n in names], abs=1e-3)


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ("waiting", "every hour is done"),
        ("drawn", "has had all its work"),
        ("delivered", "the work that people did"),
        ("most_worked", "past their capacity"),
    ],
)
def test_the_check_catches_an_hour_that_goes_astray(figure, words, played):
    problem, outcomes, tally = played
    check(problem, outcomes, tally)
    with pytest.raises(BrokenPlan, match=words):
        check(problem, outcomes, replace(tally, **{figure: getattr(tally, figure) + 1}))


def test_the_check_catches_revenue_that_is_counted_twice(played):
    problem, outcomes, tally = played
    months = replace(outcomes.months, revenue_pipeline=outcomes.months.revenue)
    with pytest.raises(BrokenPlan, match="the months hold"):
        check(problem, replace(outcomes, months=months), tally)


@pytest.fixture(scope="module")
def played():
    problem = problem_of(*random_firm(0)[:2])
    draws = draw(problem, Luck(0, Purpose.TEST, FUTURES))
    return problem, *Playthrough(problem, draws).play(Run())
