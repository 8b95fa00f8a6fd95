"""Sample sizes: their range, a short time limit, and the number of cores."""

import pytest

from consultplan.errors import InputError, OutOfTime
from consultplan.firm.futures.sampler import Futures
from consultplan.improvements.settings import Settings
from tests.improvements.helpers import generated, plan, pool, sold

SIMPLE = pool([("A", 1, "uniform(10, 60)")])


def time_for_only(most, monkeypatch):
    loads = Futures.loads

    def slow(self, run):
        if self.luck.size > most:
            raise OutOfTime
        return loads(self, run)

    monkeypatch.setattr(Futures, "loads", slow)


def test_a_short_limit_gives_a_plan_on_fewer_scenarios_and_says_so(monkeypatch):
    time_for_only(4_000, monkeypatch)
    result = plan(SIMPLE)
    assert (result.summary["scenarios"], result.summary["test_scenarios"]) == (3_125, 3_125)
    assert sold(result).item() == pytest.approx(50, abs=1.5)
    assert "made on 3,125 scenarios, not 50,000" in result.warnings[0]


def test_fewer_scenarios_void_the_papers_guarantee(monkeypatch):
    time_for_only(400, monkeypatch)
    assert "guarantee does not hold" in plan(SIMPLE, method="scenario", risk=0.01).warnings[0]


def test_with_no_time_for_the_fewest_there_is_no_plan(monkeypatch):
    time_for_only(399, monkeypatch)
    with pytest.raises(OutOfTime):
        plan(SIMPLE)


def test_the_declared_range_of_scenarios_is_the_one_accepted():
    declared = Settings.declared()["scenarios"].kind.describe()
    assert "between 10,000 (1 for `scenario` and `plain`) and 1,000,000" in declared
    for method, least in {"quantile": 10_000, "joint": 10_000, "scenario": 1, "plain": 1}.items():
        for size in (least, 10**6):
            assert Settings.of(method=method, scenarios=size).scenarios == size
        for size in (least - 1, 10**6 + 1):
            with pytest.raises(InputError, match="scenarios"):
                Settings.of(method=method, scenarios=size)


def test_cores_and_a_longer_limit_change_nothing():
    instance = generated(1, skills=3, periods=3)
    one = plan(instance, scenarios=10_000, jobs=1)
    three = plan(instance, scenarios=10_000, jobs=3, time_limit=1e6)
    assert all(table.equals(three.tables[name]) for name, table in one.tables.items())
