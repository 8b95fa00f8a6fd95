"""What `steady` does with each fact, on cases small enough to work on paper."""

import pytest

from consultplan.errors import InputError
from tests.assignment.steady.firms import away, booking, day, firm, holders, role, solve, weekly

WHOLE = [role("P", "1 FTE")]
MUST = [{"person": "A", "project": "P", "rule": "must"}]
GRADES = [
    {"grade": grade, "bill_rate": rate}
    for grade, rate in (("Top", 400), ("Mid", 200), ("Low", 100))
]


def test_one_person_holds_a_role_throughout_although_a_cheaper_one_joins():
    result = solve(firm([{"person": "A", "start": day(3)}, "B"], WHOLE))
    assert weekly(result, person="B") == [40] * 4
    assert [result.summary[key] for key in ("roles", "placements", "placements_bound")] == [1, 1, 1]
    assert (result.status, result.exhibits[0].title) == ("optimal", "Who does what")


def test_work_is_shared_by_target_utilisation():
    demand = [role(project, "0.25 FTE") for project in "PQRU"]
    assert weekly(solve(firm("AB", demand)), person="A") == [20] * 4
    people = [{"person": n, "target_utilisation": aim} for n, aim in (("A", 0.2), ("B", 0.8))]
    assert weekly(solve(firm(people, demand)), person="A") == [10] * 4


def test_preferred_people_come_first_and_seniors_and_contractors_last():
    prefer = [{"person": "B", "project": "P", "rule": "prefer"}]
    assert holders(solve(firm("AB", WHOLE, rules=prefer)), "P") == ["B"]
    halves = [role(project, "0.5 FTE") for project in "PQ"]
    assert (
        weekly(solve(firm([{"person": "A", "contractor": "yes"}, "B"], halves)), person="B")
        == [40] * 4
    )
    people = [{"person": "A", "grade": "Mid"}, {"person": "B", "grade": "Low"}]
    junior = [{**row, "grade": "Low"} for row in halves]
    assert weekly(solve(firm(people, junior, grades=GRADES)), person="B") == [40] * 4


@pytest.mark.parametrize("objective", ["steady", "max-profit", "balance"])
def test_vetoes_and_leads_hold_under_every_objective(objective):
    barred = firm(
        "AB",
        WHOLE,
        projects=[{"project": "P", "client": "Bank"}],
        rules=[{"person": "A", "client": "Bank", "rule": "never"}],
    )
    led = firm("AB", WHOLE, projects=[{"project": "P", "lead": "B"}])
    for instance in (barred, led):
        assert weekly(solve(instance, objective=objective), person="B") == [40] * 4


@pytest.mark.parametrize("objective", ["steady", "max-profit"])
def test_a_lead_gives_up_the_hours_that_only_they_can_work_elsewhere(objective):
    people = [{"person": "A", "skills": "S; T"}, "B"]
    result = solve(
        firm(people, [*WHOLE, role("Q", "0.25 FTE", skill="T")], rules=MUST), objective=objective
    )
    assert weekly(result, person="A", project="P") == [30] * 4


def test_a_duty_that_cannot_be_kept_is_named():
    instance = firm(
        "AB",
        [*WHOLE, role("Q", "1 FTE", 1, 2)],
        rules=MUST,
        bookings=[booking("A", "Q", "1 FTE", 1, 2)],
    )
    result = solve(instance)
    assert weekly(result, person="A", project="P") == [0, 0, 40, 40]
    assert "A must work on P, but is not on it for 2 weeks" in result.warnings[0]


@pytest.mark.parametrize("objective", ["steady", "max-profit"])
def test_a_veto_that_causes_a_shortfall_is_blamed(objective):
    result = solve(firm("A", WHOLE, rules=[{**MUST[0], "rule": "never"}]), objective=objective)
    assert (result.status, result.summary["causes"]) == ("infeasible", ["rules"])
    assert result.tables["remedies"].loc[0, ["advice", "hours_saved"]].tolist() == [
        "Relax rules",
        160,
    ]


@pytest.mark.parametrize("method", ["auto", "plain"])
@pytest.mark.parametrize("objective", ["steady", "max-profit"])
def test_signed_work_is_covered_before_a_dearer_deal(objective, method):
    instance = firm(
        [{"person": "A", "skills": "S; T"}],
        [role("Signed", "1 FTE"), role("Deal", "1 FTE", skill="T")],
        projects=[{"project": "Signed"}, {"project": "Deal", "win_probability": 0.6}],
        skills=[{"skill": "S", "bill_rate": 100}, {"skill": "T", "bill_rate": 300}],
    )
    settings = {"objective": objective, "method": method, "solver": "highs"}
    result = solve(instance, allow_shortfall=True, min_win=0.5, **settings)
    assert set(result.tables["uncovered"]["project"]) == {"Deal"}


def test_projects_start_where_links_and_the_calendar_put_them():
    instance = firm(
        "AB",
        [
            {"project": project, "skill": "S", 1: 40, 2: 40}
            for project in ("Design", "Build", "Deal")
        ],
        projects=[
            {"project": "Design", "earliest_start": 1},
            {"project": "Build", "earliest_start": 1, "latest_start": 4},
            {"project": "Deal", "earliest_start": day(0), "win_probability": 0.7},
        ],
        links=[{"project": "Build", "rule": "requires", "others": "Design"}],
    )
    result = solve(instance, include=["Deal"])
    assert weekly(result, project="Build") == [0, 0, 40, 40]
    assert weekly(result, project="Deal") == [40, 40, 0, 0]


@pytest.mark.parametrize("kept_by", [{"rules": MUST}, {"bookings": [booking("A", "P", "100%")]}])
@pytest.mark.parametrize(
    ("days", "own", "stand_in"),
    [(2, [40, 24, 40, 40], 0), (5, [40, 0, 40, 40], 0), (7, [40, 0, 24, 40], 56)],
)
def test_a_rate_rests_through_a_short_absence_only(kept_by, days, own, stand_in):
    result = solve(firm("AB", WHOLE, leave=[away("A", 2, days)], **kept_by))
    assert (weekly(result, person="A"), sum(weekly(result, person="B"))) == (own, stand_in)
    assert result.summary["resting_hours"] == 160 - sum(own) - stand_in


def test_somebody_who_is_away_for_all_of_a_role_cannot_hold_it():
    result = solve(
        firm("A", [role("P", "1 FTE", 2, 2)], leave=[away("A", 2, 5)]), allow_shortfall=True
    )
    assert (result.summary["shortfall_hours"], result.summary["resting_hours"]) == (40, 0)


def test_a_flexible_total_moves_round_leave_and_a_rigid_one_does_not():
    leave = [away("A", 2, 5)]
    assert weekly(solve(firm("A", [role("P", 90)], leave=leave))) == [30, 0, 30, 30]
    rigid = solve(firm("A", [role("P", 90, flexible="no")], leave=leave))
    assert (rigid.status, rigid.summary["shortfall_hours"]) == ("infeasible", 22.5)


def test_each_phase_keeps_to_its_own_dates():
    demand = [role("P", 70, 1, 2, task="Look"), role("P", 20, 3, 4, task="Tell")]
    rows = solve(firm("AB", demand, rules=MUST)).tables["assignments"]
    assert (
        rows[["person", "hours", "task"]].to_numpy().tolist()
        == [["A", 35, "Look"]] * 2 + [["A", 10, "Tell"]] * 2
    )
    assert list(rows)[-2:] == ["grade", "task"]


def test_rounding_overbooks_nobody_and_is_no_shortfall():
    assert weekly(solve(firm("A", [role("P", 118)]), round_to=4)) == [32, 28, 28, 28]
    result = solve(firm([{"person": "A", "fte": 0.95}], [role("P", "38 h/week")]), round_to=4)
    assert (weekly(result), result.summary["shortfall_hours"]) == ([36] * 4, 0)


@pytest.mark.parametrize("objective", ["steady", "max-profit"])
def test_a_role_smaller_than_min_booking_is_staffed(objective):
    assert (
        weekly(solve(firm("AB", [role("P", "0.1 FTE")]), min_booking=8, objective=objective))
        == [4] * 4
    )


def test_a_second_holder_gets_more_than_a_crumb_and_only_if_it_is_worth_it():
    instance = firm("AB", [role("P", "41 h/week", 1, 3)], rules=MUST)
    assert weekly(solve(firm("AB", instance["demand"]))) == [41, 41, 41, 0]
    assert solve(firm("AB", instance["demand"])).tables["assignments"]["hours"].min() == 4
    for least, short in ((4, 3), (3, 0)):
        assert (
            solve(instance, allow_shortfall=True, placement_hours=least).summary["shortfall_hours"]
            == short
        )


def test_same_team_forbids_a_swap_but_not_a_leavers_successor():
    demand, projects = (
        [*WHOLE, role("Q", "1 FTE")],
        [{"project": "P", "same_team": "yes"}, {"project": "Q"}],
    )
    busy = [booking("A", "Q", "1 FTE", 3, 4), booking("B", "Q", "1 FTE", 1, 2)]
    result = solve(firm("AB", demand, projects=projects, bookings=busy))
    assert (result.summary["shortfall_hours"], result.summary["causes"]) == (80, ["same_team"])
    people = [{"person": "A", "end": day(2, 4)}, {"person": "B", "start": day(3)}]
    assert holders(solve(firm(people, WHOLE, projects=projects)), "P") == ["A", "B"]


def test_a_hire_is_judged_on_their_whole_pay_and_no_partner_is_retrained():
    people = [
        {"person": "A", "grade": "Low"},
        {"person": "Partner", "grade": "Top", "skills": "T"},
        {"person": "Peer", "grade": "Low", "skills": "T"},
    ]
    for grade in ("Low", ""):
        result = solve(firm(people, [role("P", "1.25 FTE", grade=grade)], grades=GRADES))
        remedies = result.tables["remedies"].set_index("action")
        assert remedies.loc[["train"], "person"].tolist() == ["Peer"]
        assert remedies.loc["hire", ["hours_saved", "net_saving"]].tolist() == [
            40,
            40 * 150 - 160 * 50,
        ]


def test_settings_of_steady_are_refused_elsewhere():
    with pytest.raises(InputError, match="round_to"):
        solve(firm("A", WHOLE), objective="max-profit", round_to=1)


@pytest.mark.parametrize("doing", ["ABC", "BCA", "CAB"])
def test_a_first_plan_leaves_people_in_the_roles_that_the_timesheets_show(doing):
    demand = [role(project, "0.5 FTE", first=-7) for project in "PQR"]
    logged = [
        {"date": day(week), "person": person, "project": project, "hours": hours}
        for place, project in enumerate("PQR")
        for week, person, hours in (
            (-6, doing[place - 1], 40),  # the holder of long ago
            (0, doing[place], 18),
            (0, doing[place - 2], 2),  # somebody who lent a hand
        )
    ]
    result = solve(firm("ABC", demand, timesheets=logged))
    assert [holders(result, project) for project in "PQR"] == [[person] for person in doing]
