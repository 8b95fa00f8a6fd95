"""The paper's programme as the solver gets it, against plans worked on paper and the search."""

import highspy
import pytest

from consultplan.improvements import plain
from consultplan.solver import Run
from tests.improvements.helpers import deals, generated, plan, pool, skilled, sold


@pytest.fixture
def asked(monkeypatch):
    """Each model that reaches a solver, with its start."""
    calls, optimise = [], Run.optimise

    def recorded(self, model, *given, start=None, **more):
        calls.append((model, start))
        return optimise(self, model, *given, start=start, **more)

    monkeypatch.setattr(Run, "optimise", recorded)
    return calls


@pytest.mark.parametrize(("method", "solver"), [("scenario", "cbc"), ("plain", "highs")])
def test_the_solver_gets_every_scenario_and_no_answer(asked, method, solver):
    instance = pool([("A", t, "uniform(10, 60)") for t in (1, 2)], periods=2)
    result = plan(instance, method=method, scenarios=300, solver=solver)
    ((model, start),) = asked
    assert (model.row_low.size, start) == (2 * 300 + 1, None)
    assert (result.engine, result.status) == (solver, "optimal")
    assert sold(result).ravel() == pytest.approx([40, 40], abs=1)


def test_the_default_names_its_search():
    assert plan(pool([("A", 1, "uniform(10, 60)")])).engine == "search"


def test_whole_by_rows_and_by_cuts_agree(monkeypatch, asked):
    instance, size = generated(0, skills=4, periods=2), {"scenarios": 300}
    whole = plan(instance, method="plain", solver="highs", **size)
    assert len(asked) == 1
    monkeypatch.setattr(plain, "MOST_WHOLE", 0)
    monkeypatch.setattr(plain, "ADDED_A_ROUND", 1)
    by_rows = plan(instance, method="plain", solver="highs", **size)
    by_cuts = plan(instance, method="scenario", **size)
    assert len(asked) > 3
    for result in (by_rows, by_cuts):
        assert result.summary["total_hours"] == pytest.approx(whole.summary["total_hours"], 1e-4)
        assert any("too large to write whole" in note for note in result.notes)


def test_offers_are_part_of_the_plain_model():
    # 70, 100 and 100 hours are free. Big leaves too few for either of the others.
    offers = [
        {"offer": "Big", "hours": 60, "price": 900, "duration": 3},
        {"offer": "Late", "hours": 90, "price": 800, "duration": 2},
        {"offer": "Early", "hours": 70, "price": 500, "latest_start": 1},
    ]
    result = plan(pool([("D", 1, 30)], deals(D=0.3), periods=3, offers=offers), method="plain")
    assert sold(result).ravel().tolist() == [70, 90, 90]
    assert (result.engine, result.status, result.summary["revenue"]) == ("cbc", "optimal", 1_300)


def test_the_plain_model_counts_nobody_twice():
    people = {"P": (40, {"A": 1.5, "B": 0.5}), "Q": (40, {"B": 1})}
    assert sold(plan(skilled(people, [("X", "B", 1, 50)]), method="plain")).tolist() == [[30, 0]]


@pytest.mark.parametrize("method", ["quantile", "scenario"])
def test_the_saved_model_has_the_plan_as_its_optimum(method, tmp_path):
    demand = [("X", "A", 1, "uniform(10, 30)"), ("X", "B", 1, 5), ("X", "B", 2, 90)]
    instance = skilled({"P": (40, {"A": 1}), "Q": (40, {"A": 1, "B": 1})}, demand, periods=2)
    result = plan(instance, method=method, write_model=tmp_path / "model.lp")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.run()
    values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
    hours = sum(value for name, value in values if name.startswith("sell"))
    assert 45 <= hours == pytest.approx(result.summary["total_hours"], abs=1e-3)
