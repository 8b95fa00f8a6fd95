from dataclasses import replace

import pytest

import consultplan
from tests.helpers import WEEKS, refusal, small_firm


def firm(projects=None, hours=40, **parts):
    """Two Build projects that B cannot do at once, and one that loses money."""
    money = {"cost": 10, "revenue": 100, "earliest_start": "2027-01-04"}
    return small_firm(
        projects=projects
        or [
            {"project": "P", **money},
            {"project": "Q", **money},
            {"project": "R", **money, "cost": 500},
        ],
        demand=[{"project": name, "skill": "Build", "hours": hours} for name in "PQR"],
        **parts,
    )


def run(command, content, folder, **settings):
    result = consultplan.solve(command, content, **settings)
    consultplan.save(result, folder)
    return result


def periods(result, table, column="period"):
    return dict(zip(result.tables[table]["project"], result.tables[table][column], strict=True))


def test_a_portfolio_flows_through_to_people(tmp_path):
    starts = periods(
        run("robust-portfolio", firm(), tmp_path / "a", discount=0.9), "portfolio", "start"
    )
    assert (sorted(starts), sorted(starts.values())) == (["P", "Q"], [1, 2])
    assert (
        periods(run("staff-projects", firm(), tmp_path / "b", from_=tmp_path / "a"), "schedule")
        == starts
    )
    assert (
        periods(run("assign-staff", firm(), tmp_path / "c", from_=tmp_path / "b"), "assignments")
        == starts
    )
    selling = run("schedule-improvements", firm(), tmp_path / "d", from_=tmp_path / "b")
    assert selling.summary["total_hours"] == pytest.approx(4 * 80 - 80)


def test_bought_in_hours_need_no_cover_even_a_week_later(tmp_path):
    projects = [
        {"project": name, "earliest_start": f"2027-01-{day}"}
        for name, day in zip("PQR", (11, 18, 25), strict=True)
    ]
    run("staff-projects", firm(projects, hours=55), tmp_path)
    rolled = firm(projects, hours=55, calendar={**WEEKS, "start": "2027-01-11"})
    assert consultplan.solve("assign-staff", rolled).status == "infeasible"
    result = consultplan.solve("assign-staff", rolled, from_=tmp_path)
    assert (result.summary["shortfall_hours"], result.summary["bought_in_hours"]) == (0, 45)
    assert periods(result, "assignments") == {"P": 1, "Q": 2, "R": 3}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"changes": {"projects.P.earliest_start": 3}}, "conflicts with the instance"),
        (
            {"changes": {"demand.P.step": 2, "demand.Q.step": 1, "demand.R.step": 1}},
            "does not schedule all of 'P'",
        ),
        (
            {"changes": {"projects.P.project": "X", "demand.P.project": "X"}},
            "not a project of this instance",
        ),
        ({"changes": {"calendar.unit": "month"}}, "planned by the week"),
        ({"changes": {"calendar.start": "2027-01-05"}}, "not the first day of a week"),
    ],
)
def test_a_conflict_with_the_instance_is_an_error(tmp_path, settings, message):
    run("staff-projects", firm(), tmp_path)
    assert message in refusal(consultplan.solve, "assign-staff", firm(), from_=tmp_path, **settings)


def test_only_a_portfolio_or_a_schedule_can_be_built_on(tmp_path):
    assert "holds no plan" in refusal(consultplan.solve, "assign-staff", firm(), from_=tmp_path)
    run("assign-staff", small_firm(), tmp_path)
    assert "neither" in refusal(consultplan.solve, "assign-staff", firm(), from_=tmp_path)


def test_a_result_in_memory_gives_the_answer_that_its_folder_gives(tmp_path):
    instance = consultplan.load(firm(hours="uniform(20, 61)"))
    chain = [
        ("robust-portfolio", {}),
        ("staff-projects", {"from_": 0}),
        ("staff-projects", {"from_": 0, "previous": 1}),
        ("assign-staff", {"from_": 1}),
        ("assign-staff", {"from_": 1, "previous": 3}),
        ("schedule-improvements", {"from_": 1}),
    ]
    results = []
    for place, (command, plans) in enumerate(chain):
        folders = {name: tmp_path / str(at) for name, at in plans.items()}
        saved = run(command, instance, tmp_path / str(place), **folders)
        held = consultplan.solve(command, instance, **{n: results[at] for n, at in plans.items()})
        assert {**held.summary, "settings": None} == {**saved.summary, "settings": None}
        assert all(held.tables[name].equals(table) for name, table in saved.tables.items())
        results.append(held)
    assert results[3].summary["settings"] == {"from": "<staff-projects result>"}


def test_a_result_that_cannot_be_built_on_is_refused_by_name():
    def refused(result):
        return refusal(consultplan.solve, "assign-staff", firm(), from_=result)

    teams = consultplan.solve("assign-staff", small_firm())
    assert refused(teams).startswith("<assign-staff result>: holds neither")
    assert "it is infeasible" in refused(replace(teams, status="infeasible"))
