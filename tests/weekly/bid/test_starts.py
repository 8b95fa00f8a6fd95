"""When our own people could start, on paper and by brute force."""

from itertools import combinations

import numpy as np
import pytest

import consultplan
from tests.weekly.bid.firms import ALPHA, DEAL, FULL_TIME, TWO_WEEKS, bid, column, firm

ANA = {"person": "Ana", "fte": 1, "cost_rate": 50}
BEN = ANA | {"person": "Ben"}


def test_every_start_is_weighed_past_the_window_too():
    result = bid(firm({"latest_start": "2027-01-11"}))
    assert result.summary["earliest_start"] == "2027-01-25"
    assert column(result, "hours_short") == [80, 80, 40, 0, 0, 0, 0, 0]
    assert column(result, "outside_cost") == [6400, 6400, 3200, 0, 0, 0, 0, 0]
    assert column(result, "signed_delay_days") == [10, 10, 5, 0, 0, 0, 0, 0]
    assert column(result, "in_window") == [True] * 2 + [False] * 6
    # The last start ends past the calendar, and gains no less for that.
    assert column(result, "margin_gained") == pytest.approx([2600, 2600, 5800] + [9000] * 5)


@pytest.mark.parametrize(
    ("tables", "earliest"),
    [
        # As Alpha's lead, Ana cannot be freed whole.
        (
            {
                "people": [ANA, BEN],
                "projects": [ALPHA | {"lead": "Ana"}, DEAL],
                "rules": [{"person": "Ben", "project": "Deal", "rule": "never"}],
            },
            "2027-01-25",
        ),
        ({"leave": [{"person": "Ana", "from": "2027-02-01", "to": "2027-02-02"}]}, "2027-02-08"),
        # Ben may not do the deal, but he can free Ana for it.
        (
            {
                "people": [ANA, BEN],
                "rules": [{"person": "Ben", "project": "Deal", "rule": "never"}],
            },
            "2027-01-04",
        ),
        (
            {
                "people": [ANA, BEN],
                "rules": [{"person": "Ben", "project": "Deal", "rule": "never"}],
                "bookings": [{"person": "Ana", "project": "Alpha", "period": 2, "hours": 8}],
            },
            "2027-01-18",
        ),
        (
            {
                "people": [ANA, BEN],
                "links": [{"project": "Deal", "rule": "requires", "others": "Alpha"}],
            },
            "2027-01-25",
        ),
        (
            {
                "people": [ANA, BEN],
                "links": [{"project": "Alpha", "rule": "not_with", "others": "Deal"}],
            },
            "2027-01-25",
        ),
        # 200 hours in three weeks keep Ana busy for five.
        ({"demand": [FULL_TIME | {"hours": 200}, *TWO_WEEKS]}, "2027-02-08"),
        # 40 hours in three weeks can all wait for the third.
        ({"demand": [FULL_TIME | {"hours": 40}, *TWO_WEEKS]}, "2027-01-04"),
        ({"demand": [FULL_TIME | {"hours": 40, "flexible": "no"}, *TWO_WEEKS]}, "2027-01-25"),
        # Its own booking moves with it.
        (
            {"bookings": [{"person": "Ana", "project": "Deal", "period": 4, "hours": 40}]},
            "2027-01-25",
        ),
    ],
)
def test_the_earliest_start_is_fielded_and_gains_the_whole_fee(tables, earliest):
    result = bid(firm(**tables))
    summary = result.summary
    assert (summary["earliest_start"], summary["best_start"]) == (earliest, earliest)
    assert summary["margin_gained"] == pytest.approx(9000)
    assert result.tables["team"]["hours"].sum() == 80
    assert not result.warnings


def test_signed_work_past_the_calendar_stands_in_the_way():
    content = firm(projects=[ALPHA | {"end": "2027-06-25"}, DEAL])
    result = bid(content)
    assert column(result, "hours_short") == [80] * 8
    assert (result.summary["earliest_start"], result.summary["lacking"]) == (None, ["S"])
    assert "80 hours short in S" in result.summary["reason"]
    assert not any("outside the calendar" in note for note in result.notes)


def test_a_dated_deal_keeps_its_window_and_follows_the_holidays():
    rows = {"project": "Deal", "skill": "S", "from": "2026-12-21", "to": "2027-01-01"}
    terms = {"earliest_start": None, "latest_start": "2027-01-25"}
    result = bid(firm(terms, holidays="GB-ENG", demand=[FULL_TIME, rows | {"hours": "1 FTE"}]))
    assert column(result, "hours_short")[:4] == pytest.approx([80, 80, 40, 0])
    assert column(result, "in_window") == [True] * 4 + [False] * 4


def test_a_team_rule_that_leaves_hours_open_is_a_warning():
    content = firm(people=[ANA, BEN], **{"assign-staff": {"max_people_per_demand": 1}})
    content["demand"] = [FULL_TIME, *(row | {"hours": 60} for row in TWO_WEEKS)]
    assert "40 more hours stay open" in bid(content).warnings[0]


def test_a_grade_that_nobody_reaches_is_named():
    grades = [{"grade": name, "bill_rate": 100} for name in ("Partner", "Analyst")]
    demand = [FULL_TIME, *(row | {"grade": "Partner"} for row in TWO_WEEKS)]
    content = firm(grades=grades, people=[ANA | {"grade": "Analyst"}], demand=demand)
    summary = bid(content).summary
    assert (summary["earliest_start"], summary["lacking"]) == (None, ["S (Partner)"])
    assert "none of our people" in summary["reason"]


def test_hours_moved_are_counted_against_the_previous_plan():
    rules = [{"person": "Ben", "project": "Deal", "rule": "never"}]
    content = firm(people=[ANA, BEN], rules=rules)
    on_ana = consultplan.solve("assign-staff", content, without=["Ben"])
    result = bid(content, previous=on_ana)
    assert column(result, "hours_moved") == [80, 80, 40, 0, 0, 0, 0, 0]
    assert result.summary["team"] == ["Ana"]


@pytest.mark.parametrize(
    ("deal", "rows", "earliest"),
    [
        # From a Wednesday to a Tuesday; Alpha ends on Friday the 22nd.
        ({}, [{"from": "2027-01-06", "to": "2027-01-12", "hours": "1 FTE"}], "2027-01-27"),
        # 90 hours over four weeks need three that are free.
        ({"template": "T", "duration": 4}, [], "2027-01-18"),
        ({"start": "2026-12-14", "end": "2026-12-25"}, [{"hours": "1 FTE"}], "2027-01-25"),
        # With no end, it keeps the length that the calendar gives it.
        ({"earliest_start": "2027-01-18"}, [{"hours": "50%"}], "2027-01-25"),
    ],
)
def test_dated_templated_and_overdue_deals_move_whole(deal, rows, earliest):
    demand = [FULL_TIME, *({"project": "Deal", "skill": "S"} | row for row in rows)]
    templates = [{"template": "T", "skill": "S", "share": "100%"}]
    result = bid(firm({"earliest_start": None} | deal, demand=demand, templates=templates))
    assert result.summary["earliest_start"] == earliest
    assert column(result, "margin_gained")[-1] == pytest.approx(9000)
    team = result.tables["team"]["hours"].sum()
    assert team + result.summary["hours_short"] == pytest.approx(result.summary["hours"])


def test_the_team_is_the_one_that_assign_staff_fields():
    content = firm(people=[ANA, BEN | {"fte": 0.5, "start": "2027-01-11"}])
    content["demand"] = [FULL_TIME, *(row | {"hours": 20} for row in TWO_WEEKS)]
    result = bid(content)
    changes = {"projects.Deal.earliest_start": result.summary["earliest_start"]}
    fielded = consultplan.solve("assign-staff", content, win=["Deal"], changes=changes)
    rows = fielded.tables["assignments"].query("project == 'Deal'")
    assert result.summary["earliest_start"] == "2027-01-11"
    assert result.summary["team"] == rows["person"].unique().tolist() == ["Ben"]


def least_short(able, capacity, need):
    """By Hall's theorem: the worst excess of some skills' need over their people's hours."""
    sets = (list(s) for size in range(len(need) + 1) for s in combinations(range(len(need)), size))
    return max(need[s].sum() - capacity[able[:, s].any(axis=1)].sum() for s in sets)


@pytest.mark.parametrize("seed", range(3))
def test_hours_short_match_halls_theorem(seed):
    rng, skills, weeks = np.random.default_rng(seed), list("XYZ"), 6
    able = np.vstack([np.eye(3, dtype=bool), rng.random((1, 3)) < 0.7])
    capacity = rng.choice([20, 40], 4)
    signed = np.pad(rng.integers(0, 21, (weeks, 3)), ((0, 2), (0, 0)))
    deal = rng.integers(5, 35, (2, 3))
    content = firm(
        calendar={"unit": "week", "start": "2027-01-04", "periods": weeks},
        skills=[{"skill": skill, "bill_rate": 100} for skill in skills],
        people=[{"person": f"P{n}", "hours_per_week": int(h)} for n, h in enumerate(capacity)],
        abilities=[{"person": f"P{n}", "skill": skills[k]} for n, k in np.argwhere(able)],
        projects=[{"project": "Alpha"}, DEAL],
        demand=[
            {"project": name, "skill": skills[k], "step": int(t) + 1, "hours": int(hours[t, k])}
            for name, hours in (("Alpha", signed), ("Deal", deal))
            for t, k in np.argwhere(hours)
        ],
    )
    expected = [
        sum(least_short(able, capacity, signed[start + step] + deal[step]) for step in (0, 1))
        for start in range(weeks)
    ]
    assert column(bid(content), "hours_short") == pytest.approx(expected)


def test_a_team_that_a_quick_search_misses_is_sought_with_more_effort(configs):
    result = bid(configs / "firm.yaml", "Oak data platform", scenarios=1)
    assert result.tables["team"]["hours"].sum() == pytest.approx(result.summary["hours"], abs=2)
    assert not result.warnings
