"""Signed work, open deals and due dates, worked on paper. One person has 40 hours a week."""

import pytest

from consultplan.errors import InputError
from tests.portfolio.helpers import solve, starts


def row(name, revenue, first=1, last=1, **more):
    window = {"earliest_start": first, "latest_start": last}
    return {"project": name, "revenue": revenue, "cost": 0, **window, **more}


def firm(*projects, hours=None, format=2, **tables):
    """Each project takes the whole of one week, unless `hours` lists its weeks."""
    demand = [
        {"project": p["project"], "step": step + 1, "hours": own}
        for p in projects
        for step, own in enumerate((hours or {}).get(p["project"], [40]))
    ]
    return {
        "format": format,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 4},
        "people": [{"person": "Ana", "hours_per_week": 40}],
        "projects": list(projects),
        "demand": demand,
        **tables,
    }


def reasons(result):
    return dict(result.tables["left_out"][["project", "reason"]].to_numpy())


@pytest.mark.parametrize("format", [1, 2])
@pytest.mark.parametrize(
    ("chance", "reason"), [(0, "lost deal"), (0.05, "40 over"), (0.99, "40 over")]
)
def test_signed_work_is_never_given_up_for_a_deal(format, chance, reason):
    projects = row("Job", 10, win_probability=1), row("Deal", 900, win_probability=chance)
    result = solve(firm(*projects, format=format))
    assert starts(result) == {"Job": 1}
    assert reason in reasons(result)["Deal"]


def test_a_word_on_mandatory_frees_a_sure_project():
    source = firm(row("Job", 10, win_probability=1, mandatory="no"), row("Other", 20))
    result = solve(source)
    assert starts(result) == {"Other": 1}
    assert "gives way to Other" in reasons(result)["Job"]


def test_a_long_shot_does_not_push_out_a_likely_deal():
    # Losing Even takes the whole bit. At its true price the long shot would put that out of reach.
    rivals = row("Long", 90, win_probability=0.05), row("Likely", 50, win_probability=0.6)
    source = firm(*rivals, row("Even", 80, 2, 2, win_probability=0.5))
    for bits in (0, 1, 5):
        result = solve(source, bad_luck=bits)
        assert starts(result) == {"Likely": 1, "Even": 2}
    assert (result.summary["npv"], result.summary["weighted_npv"]) == (130, 70)
    assert "gives way to Likely (60%)" in reasons(result)["Long"]


def test_among_many_deals_the_likelier_one_of_each_week_is_pursued():
    deals = [
        row(f"{name}{week}", fee, week, week, win_probability=chance)
        for week in range(1, 5)
        for name, fee, chance in (
            ("Big", 90, 0.3),
            ("Big too", 80, 0.3),
            ("Fair", 70, 0.3),
            ("Likely", 50, 0.8),
        )
    ]
    chosen = starts(solve(firm(*deals), bad_luck=12))
    assert chosen == {f"Likely{week}": week for week in range(1, 5)}


def test_a_lost_deal_costs_nothing_and_frees_its_week():
    deal = row("Deal", 100, win_probability=0.5) | {"cost": 30}
    job = row("Job", 50, 1, 2, status="signed", due=1, late_cost=5)
    result = solve(firm(deal, job), scenarios=400, what_if="Deal:lost")
    assert starts(result) == {"Deal": 1, "Job": 2}
    assert [result.summary[key] for key in ("npv", "late_cost", "what_if_npv")] == [115, 5, 50]
    assert result.summary["expected_npv"] == pytest.approx(82.5, abs=6)
    (event,) = result.tables["worst_case"].to_dict("records")
    assert [event[key] for key in ("event", "period", "bits")] == ["lost", 1, 1]
    assert event["response"] == "pull Job forward"
    with pytest.raises(InputError, match="not an open deal"):
        solve(firm(deal, job), what_if="Job:lost")


@pytest.mark.parametrize(("format", "bits"), [(1, 2), (2, 3)])
def test_format_1_lets_a_stated_p_fail_stand_in_for_the_chance(format, bits):
    source = firm(row("Deal", 100, win_probability=0.5, p_fail=0.25), format=format)
    losses = solve(source, method="nominal").tables["losses"]
    assert (losses["fail_bits"][0], losses["lost"].isna()[0]) == (bits, format == 1)


def test_a_job_that_leave_makes_too_late_to_pay_is_left_out():
    job = row("Job", 8000, 1, 4, due=1, late_cost=50_000)
    result = solve(firm(job, leave=[{"person": "Ana", "from": 1, "to": 3}], format=1))
    assert (result.summary["npv"], list(reasons(result))) == (0, ["Job"])


def test_a_delay_adds_late_cost_to_the_worst_case():
    job = row("Job", 100, due=2, late_cost=7, p_delay=0.5, overrun_duration=3)
    summary = solve(firm(job)).summary
    assert (summary["npv"], summary["late_cost"], summary["worst_case_npv"]) == (100, 0, 86)


def test_a_missed_due_date_with_no_cost_is_a_warning():
    assert "after `due`" in solve(firm(row("Job", 9, 2, 2, due=1))).warnings[0]


def test_signed_work_that_overloads_is_kept_and_a_deal_may_not_add_to_it():
    signed = [row(name, 10, status="signed") for name in ("A", "B")]
    source = firm(
        *signed, row("Deal", 99, 1, 2, win_probability=0.9), hours={"B": [15], "Deal": [1]}
    )
    result = solve(source)
    assert starts(result) == {"A": 1, "B": 1, "Deal": 2}
    assert result.summary["signed_shortfall_hours"] == 15
    assert "15 hours more" in result.warnings[0]


def test_signed_work_outlasts_a_link_and_a_spending_limit_that_it_cannot_keep():
    links = [{"project": "Job", "rule": "requires", "others": "Gone"}]
    job = row("Job", 10, status="signed") | {"cost": 7}
    result = solve(firm(job, row("Gone", 5, status="lost"), links=links), spending_limit=4)
    assert starts(result) == {"Job": 1}
    assert "spending limit by 3" in result.warnings[0]
    assert "Job requires Gone" in result.warnings[1]


def test_when_the_calendar_rolls_on_begun_work_stays_and_a_deal_slides():
    projects = row("Job", 10, 1, 4, win_probability=1), row("Deal", 20, 1, 1, win_probability=0.6)
    source = firm(*projects, hours={"Job": [10] * 4, "Deal": [30, 30]}, format=1)
    result = solve(source, today="2027-01-19")
    assert starts(result) == {"Job": -1, "Deal": 1}
    assert list(result.tables["portfolio"]["finish"]) == [2, 2]


def test_a_firm_with_rates_grades_and_fees_but_no_costs():
    # Only the manager may do the manager's role, and the barred one leaves Deal nobody.
    source = firm(
        {"project": "Job", "revenue": 500, "start": "2027-01-04", "end": "2027-02-26"},
        row("Deal", 90, status="open"),
        row("Unpriced", "", status="open"),
        people=[
            {"person": p, "fte": 1, "grade": g} for p, g in (("Ana", "Manager"), ("Ben", "Analyst"))
        ],
        grades=[{"grade": "Manager", "bill_rate": 200}, {"grade": "Analyst", "bill_rate": 100}],
        rules=[{"person": "Ana", "project": "Deal", "rule": "never"}],
        demand=[
            {"project": "Job", "grade": "Manager", "hours": "0.5 FTE"},
            {"project": "Deal", "grade": "Manager", "hours": 10, "step": 1},
            {"project": "Unpriced", "grade": "Analyst", "hours": 30, "step": 1},
        ],
    )
    result = solve(source)
    assert starts(result) == {"Job": 1, "Unpriced": 1}
    assert result.summary["npv"] == 500 + 30 * 100
    assert "on Deal" in reasons(result)["Deal"]
    assert "bit" not in result.headline
