import numpy as np
import pytest

import consultplan
from consultplan.api import prepare
from consultplan.catalogue import model
from consultplan.firm.futures.luck import Luck, Purpose
from consultplan.firm.futures.sampler import Futures
from consultplan.firm.reading import read_firm
from tests.firm.estimates.helpers import generated

ALPHA = {"project": "Alpha", "start": "2027-01-04", "end": "2027-01-29"}
HALF_OVER = generated(200).assign(estimate=100.0, actual=np.linspace(140, 160, 200), project="")


def instance(**parts):
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 8},
        "skills": [{"skill": "S", "external_rate": 100}],
        "people": [{"person": "A", "fte": 1}],
        "projects": [ALPHA],
        "demand": [{"project": "Alpha", "skill": "S", "hours": 100}],
        "estimates": HALF_OVER,
    } | parts


def firm_for(command="schedule-improvements", flags=None, **parts):
    content = {key: value for key, value in instance(**parts).items() if value is not None}
    return read_firm(*prepare(model(command), content, flags or {}, {}))


def ahead(firm):
    return firm.demand.size.mean[firm.demand.period >= 0].sum()


def totals(firm):
    futures = Futures(firm, Luck(0, Purpose.TEST, 4000))
    return futures.sizes(np.flatnonzero(firm.demand.period >= 0)).sum(axis=0)


def logged(hours, project="Alpha", **more):
    return {"date": "2027-01-05", "person": "A", "project": project, "hours": hours} | more


def test_a_plain_total_is_drawn_from_the_history():
    assert np.quantile(totals(firm_for()), [0.2, 0.5, 0.8]) == pytest.approx([144, 150, 156], abs=2)


@pytest.mark.parametrize(("hours", "mean"), [("uniform(90, 110)", 100), ("0.5 FTE", 80)])
def test_a_typed_range_and_a_rate_stand(hours, mean):
    firm = firm_for(demand=[{"project": "Alpha", "skill": "S", "hours": hours}])
    assert ahead(firm) == pytest.approx(mean)


def test_teams_are_planned_for_work_as_it_was_sold():
    result = consultplan.solve("assign-staff", instance(), objective="balance")
    assert result.figures["demand_hours"] == 100 and "estimates" in result.summary["unused"]


def test_staff_projects_pays_for_the_learnt_overrun():
    content = instance(people=[{"person": "A", "hours_per_week": 25}])
    learnt, typed = (
        consultplan.solve("staff-projects", content, spread=spread).figures["expected_cost"]
        for spread in ("learnt", "typed")
    )
    assert typed == pytest.approx(0, abs=1) and learnt == pytest.approx(50 * 100, rel=0.07)


@pytest.mark.parametrize("command", ["assign-staff", "schedule-improvements"])
def test_open_work_that_has_used_its_estimate_is_not_done(command):
    firm = firm_for(command, {"today": "2027-01-11"}, timesheets=[logged(100)])
    assert ahead(firm) == pytest.approx(50, abs=5)
    assert firm.progress.left.sum() == pytest.approx(ahead(firm))


def test_a_stated_remainder_stands():
    work = [{"project": "Alpha", "skill": "S", "hours": 100, "remaining": 7}]
    firm = firm_for(flags={"today": "2027-01-11"}, timesheets=[logged(100)], demand=work)
    assert totals(firm) == pytest.approx(7)


def test_rows_of_one_project_overrun_together():
    work = [{"project": "Alpha", "skill": "S", "task": f"t{n}", "hours": 10} for n in range(60)]
    firm = firm_for(demand=work, estimates=generated(shared=0.2))
    one = Futures(firm, Luck(0, Purpose.TEST, 4000)).sizes(np.flatnonzero(firm.demand.row == 0))
    # With a correlation of 0.2, 60 rows vary 1 + 59 × 0.2 times as much as independent ones.
    assert totals(firm).var() / (60 * one.sum(axis=0).var()) == pytest.approx(13, abs=4)


def test_finished_projects_teach_by_task_and_once():
    old = {"start": "2027-01-04", "end": "2027-01-08", "status": "done"}
    projects = [ALPHA, {"project": "Old"} | old, {"project": "Listed"} | old]
    work = [
        {"project": project, "skill": "S", "task": task, "hours": hours}
        for project, task, hours in [
            ("Alpha", "", 9),
            ("Old", "x", 10),
            ("Old", "y", 5),
            ("Listed", "", 3),
        ]
    ]
    sheets = [logged(12, "Old", task="x"), logged(4, "Old", task="y"), logged(8, "Listed")]
    past = firm_for(
        flags={"today": "2027-01-11"},
        projects=projects,
        demand=work,
        timesheets=sheets,
        estimates=[{"project": "Listed", "estimate": 3, "actual": 8}],
    ).history
    assert sorted(zip(past.estimate, past.actual, strict=True)) == [(3, 8), (5, 4), (10, 12)]


def test_work_that_began_before_the_timesheets_teaches_nothing():
    old = {"project": "Old", "start": "2026-12-07", "end": "2027-01-08", "status": "done"}
    work = [{"project": name, "skill": "S", "hours": 100} for name in ("Alpha", "Old")]
    parts = {"projects": [ALPHA, old], "demand": work, "timesheets": [logged(8, "Old")]}
    firm = firm_for(flags={"today": "2027-01-11"}, estimates=None, **parts)
    assert not len(firm.history)
    assert any("before the timesheets do: Old" in note for note in firm.source.notes)


def test_history_in_two_units_is_not_believed():
    firm = firm_for(estimates=HALF_OVER.assign(estimate=12.5))
    low, high = np.quantile(totals(firm), [0.1, 0.9])
    assert low < 70 and 130 < high < 250
    assert any("hardly in one unit" in note for note in firm.source.notes)


def test_without_history_it_offers_typical_ranges():
    firm = firm_for(estimates=None)
    assert totals(firm).std() == 0
    assert any("--spread typical" in note for note in firm.source.notes)
    assert totals(firm_for(flags={"spread": "typical"}, estimates=None)).std() > 30
    with pytest.raises(consultplan.InputError, match="needs finished work"):
        firm_for(flags={"spread": "learnt"}, estimates=None)
