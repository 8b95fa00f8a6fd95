"""Cases worked on paper. Unless a test says otherwise, nothing is discounted."""

import pytest

from tests.portfolio.helpers import instance, project, solve, starts

# A and B each pay their way and each unlock C. Losing both takes 2 bits, as does losing D.
REDUNDANT = instance(
    [
        project("A", 1, 2, p_fail=0.5),
        project("B", 1, 2, p_fail=0.5),
        project("C", 10, 110),
        project("D", 1, 6, p_fail=0.25),
    ],
    ["C requires_any A;B"],
)
# Main unlocks Prize, worth 20. Spare would too, but costs 3 and earns nothing.
INSURABLE = instance(
    [project("Main", 1, 0, p_fail=0.25), project("Spare", 3, 0, 2), project("Prize", 5, 25)],
    ["Prize requires_any Main;Spare"],
)
CHAIN = [
    project("A", 2, 10, 2, overrun_cost=1, overrun_duration=2, p_delay=0.5, p_fail_after_delay=0.5),
    project("B", 3, 9, 2),
]


def test_greedy_misses_two_redundant_prerequisites():
    # NPV 1 + 1 + 100 + 5 = 107. Greedy takes D (6, or 3 a bit) over A (2); A and B lose 104.
    greedy = solve(REDUNDANT, method="nominal", bad_luck=2, worst_case="greedy").summary
    exact = solve(REDUNDANT, method="nominal", bad_luck=2).summary
    assert (greedy["worst_case_npv"], greedy["worst_case_proven"]) == (101, False)
    assert (exact["worst_case_npv"], exact["worst_case_proven"]) == (3, True)
    assert "not proven" in greedy["headline"]


def test_the_quick_estimate_shares_a_dependant_among_its_providers():
    # It puts A at 2 + 100 / 2, ahead of D's 6, and then B at 2 + 100.
    result = solve(REDUNDANT, method="nominal", bad_luck=2, worst_case="quick")
    assert list(result.tables["worst_case"]["project"]) == ["A", "B"]
    assert not result.summary["worst_case_proven"]


def test_a_backup_waits_in_its_last_slot_and_is_pulled_forward():
    # Alone, Main gives 19, or -1 if it fails. Spare alone gives 17; both give 16 either way.
    assert starts(solve(INSURABLE, bad_luck=2)) == {"Spare": 1, "Prize": 3}
    # When Spare is as risky as Main, only the pair is safe.
    risky = [
        INSURABLE["projects"][0],
        project("Spare", 3, 0, 2, p_fail=0.25),
        INSURABLE["projects"][2],
    ]
    result = solve({**INSURABLE, "projects": risky}, bad_luck=2, what_if="Main:fail")
    assert starts(result) == {"Main": 1, "Prize": 2, "Spare": 5}
    assert list(result.tables["portfolio"]["backup"]) == [False, False, True]
    assert list(result.tables["what_if"]["response"]) == ["pull Spare forward; push back Prize"]
    figures = ("npv", "worst_case_npv", "insurance_cost", "insurance_gain", "nominal_what_if_npv")
    assert [result.summary[key] for key in figures] == [16, 16, 3, 17, -1]


def test_unrelated_bad_luck_drops_a_backup_only_when_everything_is_replanned():
    projects = [
        project("Main", 1, 0, p_fail=0.25),
        project("Spare", 3, 0, 2, p_fail=0.25),
        project("Prize", 5, 25),
        project("Other", 1, 5, 2, p_fail=0.01),
    ]
    source = {**INSURABLE, "projects": projects}
    # 16 + 4, less Other's revenue of 5; dropping Spare saves 3.
    for replan, expected in (("group", 15), ("all", 18)):
        result = solve(source, bad_luck=2, what_if="Other:fail", replan=replan)
        assert result.summary["what_if_npv"] == expected


@pytest.mark.parametrize(
    ("periods", "story", "expected"),
    [
        (6, "A:fail", -2),  # B is dropped.
        (6, "A:delay", 13),  # B moves to periods 5 and 6.
        (5, "A:delay", 7),  # B no longer fits: 10 - 2 - 1.
        (6, "A:delay_fail", -3),
        (3, "A:delay", -3),  # A ends past the horizon.
    ],
)
def test_each_kind_of_event(periods, story, expected):
    source = instance(CHAIN, ["B requires A"], periods)
    assert solve(source, method="nominal", what_if=story).summary["what_if_npv"] == expected


def test_discounting_and_the_overrun_paid_at_the_start():
    # At 0.5 a period: A is 10/4 - 2 = 0.5 and, delayed, 10/16 - 3.
    summary = solve(instance(CHAIN[:1]), method="nominal", discount=0.5, what_if="A:delay").summary
    assert (summary["npv"], summary["what_if_npv"]) == (0.5, -2.375)


def test_the_loss_table_and_the_bits():
    losses = solve(instance(CHAIN, ["B requires A"]), method="nominal").tables["losses"]
    row = losses.iloc[0]
    assert list(row[["fail", "delay", "delay_fail", "delay_bits", "delay_fail_bits"]]) == [
        16,
        1,
        17,
        1,
        2,
    ]
    assert losses["fail_bits"].isna().all()


def test_events_at_one_time_show_together():
    result = solve(REDUNDANT, method="nominal", what_if="A:fail, B:fail")
    assert result.summary["what_if_npv"] == 3
    assert list(result.tables["what_if"]["response"]) == [
        "met together with the next event",
        "drop C",
    ]


def test_certain_failure_is_free_and_impossible_failure_never_comes():
    source = instance([project("Doomed", 1, 9, p_fail=1), project("Safe", 1, 3, p_fail=0)])
    result = solve(source, bad_luck=0)
    assert starts(result) == {"Safe": 1}
    assert (result.summary["nominal_npv"], result.summary["nominal_worst_case_npv"]) == (10, 1)
    assert (result.summary["worst_case_npv"], result.status) == (2, "optimal")
    assert solve(source, bad_luck=1000).summary["worst_case_npv"] == 2


def test_doing_nothing_is_worth_zero():
    result = solve(instance([project("Gamble", 5, 20, p_fail=0.5)]), bad_luck=1)
    assert result.tables["portfolio"].empty
    assert (result.summary["worst_case_npv"], result.status) == (0, "optimal")
    assert result.headline.startswith("Start nothing")


def test_independent_groups_share_the_budget_as_a_knapsack():
    # 4 bits buy A (3 bits, 10), or B and C (2 bits and 6 each). Greedy takes A either way.
    projects = [
        project("A", 0, 10, p_fail=0.125),
        *(project(name, 0, 6, p_fail=0.25) for name in "BC"),
    ]
    assert solve(instance(projects), method="nominal", bad_luck=4).summary["worst_case_npv"] == 10


def test_a_search_that_runs_out_of_work_claims_no_proof(configs):
    result = solve(configs / "portfolio-10.yaml", bad_luck=14, method="nominal", effort=0.001)
    assert not result.summary["worst_case_proven"]
    assert "not proven" in result.headline
