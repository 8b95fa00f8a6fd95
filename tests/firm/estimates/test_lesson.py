import numpy as np
import pytest

from consultplan.firm.estimates.doubts import doubts_about
from consultplan.firm.estimates.lesson import OwnLesson
from consultplan.firm.estimates.typical import TypicalLesson
from consultplan.firm.estimates.work_left import beyond
from consultplan.notes import WarningNote
from tests.firm.estimates.helpers import generated, median_ratio, past_work

RANGE = np.array([0.1, 0.5, 0.9])


def ratios(lesson, estimates, skill=""):
    names = np.full(len(estimates), skill), np.full(len(estimates), "new")
    curves, curve = lesson.curves(np.array(estimates, float), *names)
    return curves.quantile(curve[:, None], RANGE)


def learn(frame):
    return OwnLesson.fit(past_work(frame))


def test_it_finds_that_small_tasks_overrun_and_large_ones_underrun():
    sizes = np.array([3.0, 10, 35])
    truth = median_ratio(sizes)[:, None] * np.exp(0.5 * np.array([-1.2816, 0, 1.2816]))
    assert ratios(learn(generated()), sizes) == pytest.approx(truth, rel=0.17)


def test_days_and_hours_and_any_row_order_teach_the_same():
    hours = generated(300).round(0).query("estimate > 0 and actual > 0")
    days = hours.assign(estimate=hours["estimate"] / 7, actual=hours["actual"] / 7)[::-1]
    assert ratios(learn(days), [1, 4]) == pytest.approx(ratios(learn(hours), [7, 28]))


@pytest.mark.parametrize("shared", [0.0, 0.2])
def test_it_measures_how_far_a_projects_rows_go_together(shared):
    assert learn(generated(shared=shared)).dependence.project == pytest.approx(shared, abs=0.05)


def test_a_skill_that_overruns_is_told_from_one_that_does_not():
    frame = generated(600, spread=0.2).assign(skill=["a", "b"] * 300)
    frame.loc[frame["skill"] == "a", "actual"] *= 2
    over, under = (ratios(learn(frame), [10], skill)[0, 1] for skill in "ab")
    assert (over, under) == pytest.approx((2, 1), rel=0.15)


@pytest.mark.parametrize(
    ("rows", "spread", "words"), [(3, 0.01, "little to learn"), (200, 0.0, "copied")]
)
def test_thin_or_copied_history_gives_a_wide_range_and_says_so(rows, spread, words):
    frame = generated(rows)
    frame["actual"] = frame["estimate"] * (1 + spread * np.arange(rows))
    low, middle, high = ratios(learn(frame), [10])[0]
    assert low < 0.65 and high > 1.6 and middle == pytest.approx(1, abs=0.05)
    (doubt,) = doubts_about(past_work(frame))
    assert isinstance(doubt, WarningNote) and words in doubt


def test_work_left_is_what_remains_of_the_tasks_that_got_that_far():
    curves, curve = learn(generated()).curves(np.array([10.0]), np.array([""]), np.array([""]))
    draws = curves.quantile(curve, np.random.default_rng(0).random(200_000))
    for used in (0.0, 0.5, 1.0, 1.8):
        left = beyond(curves, curve, np.array([used]), RANGE)[0]
        # The low end is set further out: 1.15 times the normal score of 10% is that of 7%.
        drawn = np.quantile(draws[draws > used] - used, [0.07, 0.5, 0.9])
        assert left == pytest.approx(drawn, rel=0.04)


def test_work_far_past_anything_seen_still_has_work_left():
    curves, curve = learn(generated()).curves(np.array([10.0]), np.array([""]), np.array([""]))
    assert beyond(curves, curve, np.array([50.0]), RANGE)[0, 1] > 5


def test_typical_ranges_lean_to_overruns_for_small_work():
    small, large = ratios(TypicalLesson(), [1, 2000])
    assert small == pytest.approx([0.35, 0.95, 2.2], rel=0.03)
    assert large == pytest.approx([0.64, 0.96, 1.3], rel=0.03)
