"""Floors on whole plans, each set between the plan found and the one found without a stage."""

from tests.improvements.helpers import generated, plan


def test_many_linked_skills_are_balanced_from_a_typical_load():
    summary = plan(generated(0, skills=5, periods=1), scenarios=10_000).summary
    assert summary["total_hours"] >= 284
    assert summary["gap"] <= 0.057  # Without learnt prices: 0.064.


def test_learnt_prices_give_the_best_mix_of_skills():
    result = plan(generated(0, skills=4, periods=1), method="scenario", scenarios=10_000)
    assert result.status == "optimal"  # Without them, the gap is 18%.


def test_a_second_sample_takes_back_what_the_search_flattered():
    summary = plan(generated(2, skills=1, periods=40), method="joint", scenarios=10_000).summary
    assert 0.185 <= summary["risk_open_periods"] <= 0.202  # Untrimmed: 0.208.
    assert summary["gap"] <= 0.035


def test_deals_of_fixed_size_are_chosen_again_where_trimming_cuts_too_much():
    instance = generated(0, skills=3, periods=2, fixed=True)
    summary = plan(instance, method="joint", scenarios=10_000).summary
    assert summary["risk_open_periods"] <= 0.205
    assert summary["gap"] <= 0.03  # By trimming alone: 0.05.
