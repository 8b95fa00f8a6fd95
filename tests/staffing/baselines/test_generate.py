import numpy as np
import pytest

import consultplan
from consultplan.errors import InputError
from consultplan.staffing.baselines.generate import generate
from consultplan.staffing.baselines.recipe import StaffingRecipe


def generated(**options):
    return generate(StaffingRecipe.of(**options))


def means(demand):
    return (demand.low + demand.hours + demand.high) / 3


def test_the_defaults_are_the_papers_basic_structure():
    made = generated()
    demand, projects = made["demand"], made["projects"]
    assert made["calendar"]["periods"] == 12
    assert made["people"].hours.tolist() == [20] * 10
    assert made["abilities"].groupby("person").skill.nunique().tolist() == [2] * 10
    assert set(made["abilities"].skill) == set(made["skills"].skill)
    assert demand.groupby(["project", "step"]).skill.nunique().tolist() == [2] * 60
    assert demand.groupby("project").skill.nunique().max() == 3
    assert (projects.latest_start - projects.earliest_start).tolist() == [1] * 10
    assert np.allclose(demand.low / demand.hours, 0.7, atol=1e-4)
    assert np.allclose(demand.high / demand.hours, 1.3, atol=1e-4)


def test_draws_follow_the_papers_distributions():
    made = generated(projects=2000, people=2000, skills=200, utilisation=0.8)
    efficiency, rates = made["abilities"].efficiency, made["skills"].external_rate
    assert efficiency.between(0.5, 1.5).all() and rates.between(600, 1000).all()
    # Cutting a normal at two sds leaves 0.88 of its sd; clipping would leave 0.96.
    assert (efficiency.mean(), efficiency.std()) == pytest.approx((1, 0.22), abs=0.008)
    assert rates.mean() == pytest.approx(800, abs=20)
    sizes = means(made["demand"])
    assert sizes.sum() == pytest.approx(0.8 * 2000 * 12 * 20, rel=0.005)
    assert sizes.std() / sizes.mean() == pytest.approx(0.1, abs=0.003)


@pytest.mark.parametrize(
    ("options", "periods", "last_start"),
    [
        ({"window": 0}, 12, 7),
        ({"window": 3}, 12, 4),
        ({"window": 9}, 15, 1),
        ({"window": 12, "steps": 52, "periods": 70}, 70, 7),
    ],
)
def test_starts_fill_the_calendar_and_never_overrun_it(options, periods, last_start):
    made = generated(projects=200, **options)
    assert made["calendar"]["periods"] == periods
    assert set(made["projects"].earliest_start) == set(range(1, last_start + 1))
    assert made["projects"].latest_start.max() + made["demand"].step.max() - 1 == periods


def test_skew_moves_the_peak_and_keeps_the_mean_and_the_range():
    plain, skewed = generated(spread=0.6)["demand"], generated(spread=0.6, skew=0.25)["demand"]
    # Width 1.2 with its peak a quarter along: 0.5, 0.8 and 1.7 have a mean of 1.
    corners = skewed[["low", "hours", "high"]].div(plain.hours, axis=0)
    assert np.allclose(corners, [0.5, 0.8, 1.7], atol=1e-4)


def test_mixed_skew_differs_by_package():
    mixed = generated(mixed_skew=True)["demand"]
    peak = (mixed.hours - mixed.low) / (mixed.high - mixed.low)
    assert peak.min() < 0.1 and peak.max() > 0.9
    assert np.allclose(means(mixed), generated()["demand"].hours, atol=1e-3)


def test_a_seed_fixes_the_instance_and_one_setting_changes_one_thing():
    first, trained = generated(seed=4), generated(seed=4, skills_per_person=4)
    assert all(first[name].equals(trained[name]) for name in ("skills", "projects", "demand"))
    assert len(first["abilities"].merge(trained["abilities"])) == 20
    assert not first["demand"].equals(generated(seed=5)["demand"])


@pytest.mark.parametrize(
    "options",
    [
        {"projects": 1, "people": 1, "skills": 1, "steps": 1, "window": 0, "spread": 0},
        {"projects": 2, "people": 2, "skills": 5, "steps": 2, "spread": 1},
        {"projects": 2, "people": 2, "skills": 2, "steps": 2, "spread": 0.75, "skew": 1},
    ],
)
def test_instances_at_the_edges_can_be_planned(options):
    result = consultplan.solve("staff-projects", generated(**options), method="ev")
    assert len(result.tables["schedule"]) == options["projects"] * options["steps"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"skills": 3, "skills_per_person": 4}, "there are 3 skills"),
        ({"periods": 6}, "at least steps plus window, 7"),
        ({"spread": 0.9, "skew": 0.9}, "negative size"),
        ({"spread": 0.8, "mixed_skew": True}, "above 0.75"),
        ({"skew": 0.2, "mixed_skew": True}, "no effect"),
        ({"skew": 0.2, "spread": 0}, "no effect"),
        ({"projects": 50_000, "steps": 100}, "1,000,000 rows"),
        ({"people": 0}, "between 1 and"),
    ],
)
def test_impossible_recipes_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        StaffingRecipe.of(**options)
