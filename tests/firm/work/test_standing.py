import random

import numpy as np
import pytest

import consultplan
from consultplan.firm.work.deadlines import DUE_NEED
from tests.firm.helpers import (
    JANUARY,
    kept_firm,
    load,
    read,
    warnings,
    weeks,
)


def steps(project, *hours):
    return {"project": project, **dict(enumerate(hours, 1))}


def test_status_and_chance_settle_each_other():
    cells = [
        {},
        {"win_probability": 1},
        {"win_probability": 1, "mandatory": "no"},
        {"win_probability": 0.3},
        {"win_probability": 0},
        {"win_probability": 0.3, "status": "signed"},
        {"status": "open"},
        {"status": "lost"},
        {"status": "done"},
    ]
    projects = [{"project": f"P{n}", **own} for n, own in enumerate(cells)]
    firm = read(kept_firm(projects=projects, demand=[steps(p["project"], 1) for p in projects]))
    assert " ".join(firm.projects.status) == "signed signed signed open lost signed open lost done"
    assert firm.projects.win_probability.tolist() == [1, 1, 1, 0.3, 0, 1, 0.5, 0, 1]
    assert np.flatnonzero(firm.projects.committed).tolist() == [1, 5]
    assert firm.demand.project.tolist() == list(range(7)) and "50%: P6" in warnings(firm)


@pytest.mark.parametrize("flags", [{}, {"win": "Bid"}])
@pytest.mark.parametrize("dated", [False, True])
def test_a_deal_slides_whole_and_signed_work_does_not(dated, flags):
    when = (
        {"start": "2026-12-21", "end": "2027-01-08"} if dated else {"earliest_start": "2026-12-21"}
    )
    names = "Bid", "Audit"
    content = kept_firm(
        projects=[{"project": "Bid", "win_probability": 0.7, **when}, {"project": "Audit", **when}],
        demand=[{"project": n, "hours": 30} if dated else steps(n, 10, 10, 10) for n in names],
    )
    firm = read(content, DUE_NEED, **flags)
    assert load(firm, "Bid") == [10, 10, 10, 0] and load(firm, "Audit") == [10, 0, 0, 0]
    assert firm.projects.begun.tolist() == [False, True]
    assert not dated or firm.deadlines.due.tolist() == [2, 0]


@pytest.mark.parametrize(("format", "expected"), [(1, 500), (2, 100)])
def test_format_1_counts_late_cost_in_the_unit_of_markov_eta(format, expected):
    projects = [{"project": "Audit", **JANUARY, "due": "2027-01-13", "late_cost": 100}]
    content = kept_firm(format=format, projects=projects, **{"markov-eta": {"unit": "day"}})
    deadlines = read(content, DUE_NEED).deadlines
    assert deadlines.late_cost.tolist() == [expected] and deadlines.lateness([3]).tolist() == [2]


def linked(rule, first=None, second=None):
    return kept_firm(
        calendar=weeks(6),
        projects=[{"project": "Build", **(second or {})}, {"project": "Design", **(first or {})}],
        demand=[steps("Design", 10, 10), steps("Build", 20, 20)],
        links=[{"project": "Build", "rule": rule, "others": "Design"}],
    )


@pytest.mark.parametrize("rule", ["requires", "requires_any", "not_with"])
def test_default_starts_keep_links_or_warn(rule):
    firm = read(linked(rule, {"latest_start": 1}))
    assert load(firm) == [10, 10, 20, 20, 0, 0] and not warnings(firm)
    tight = read(linked(rule, {"latest_start": 1}, {"latest_start": 2}))
    assert load(tight) == [30, 30, 0, 0, 0, 0] and "allow no better" in warnings(tight)


def test_nobody_waits_for_a_project_that_is_gone():
    for firm in (
        read(linked("requires"), lose="Design"),
        read(linked("requires", {"status": "lost"})),
    ):
        assert load(firm)[0] == 20 and "Build requires Design" in warnings(firm)
    firm = read(linked("requires", {"status": "done"}))
    assert load(firm)[0] == 20 and not warnings(firm)


def test_a_project_that_finds_no_room_goes_first_next_time():
    content = linked("not_with", {"earliest_start": 2, "latest_start": 3}, {"latest_start": 3})
    content["demand"] = [steps("Design", 10), steps("Build", 20, 20, 20)]
    content["projects"][0]["latest_start"] = 4
    content["projects"][1].update(win_probability=0.5)
    firm = read(content)
    assert load(firm) == [0, 10, 20, 20, 20, 0] and not warnings(firm)


def test_a_warning_is_given_exactly_when_a_link_is_broken():
    rng = random.Random(5)
    for _ in range(25):
        first, length = ([rng.randint(1, 3) for _ in range(4)] for _ in "ab")
        last = [start + rng.randint(0, 5) for start in first]
        pairs = [
            (j, i, rng.choice(["requires", "not_with"]))
            for j in range(4)
            for i in range(j)
            if rng.random() < 0.4
        ]
        firm = read(
            kept_firm(
                projects=[
                    {"project": f"P{j}", "earliest_start": first[j], "latest_start": last[j]}
                    for j in range(4)
                ],
                demand=[steps(f"P{j}", *[1] * length[j]) for j in range(4)],
                links=[
                    {"project": f"P{j}", "rule": rule, "others": f"P{i}"} for j, i, rule in pairs
                ],
            )
        )
        start = [firm.demand.period[firm.demand.project == j].min() + 1 for j in range(4)]
        assert all(first[j] <= start[j] <= last[j] for j in range(4))
        kept = all(
            start[i] + length[i] <= start[j]
            or (rule == "not_with" and start[j] + length[j] <= start[i])
            for j, i, rule in pairs
        )
        assert kept == (not warnings(firm))


def test_selling_leaves_room_for_work_that_waits():
    result = consultplan.solve("schedule-improvements", linked("requires"))
    assert result.tables["improvements"]["hours"].tolist() == [30, 30, 20, 20, 40, 40]


def test_a_portfolio_cannot_hide_a_live_deal(tmp_path):
    (tmp_path / "portfolio.csv").write_text("project,start\nBuild,1\n")
    (tmp_path / "summary.json").write_text('{"format": 1, "command": "robust-portfolio"}')
    content = {**linked("not_with", {"win_probability": 0.6}), "links": []}
    firm = read(content, from_=tmp_path)
    assert load(firm)[0] == 20 and "may still be won" in warnings(firm)
    firm = read(content, from_=tmp_path, win="Design")
    assert load(firm)[0] == 30 and not warnings(firm)
