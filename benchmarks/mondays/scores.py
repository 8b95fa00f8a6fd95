"""A half year's figures, from the world's own books and never from the product's summary."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import fmean

from benchmarks.mondays.firms import Role
from benchmarks.mondays.known import SPANS, Range
from benchmarks.mondays.living import HalfYear


def scores(run: HalfYear) -> dict[str, float]:
    """By the name of their row. A figure that a policy does not give is left out."""
    return _delivery(run) | _steadiness(run) | _forecasts(run)


def _total(run: HalfYear, name: str, weeks: range | None = None) -> float:
    return sum(run.world.weekly[name][week] for week in weeks or range(len(run.plans)))


def _delivery(run: HalfYear) -> dict[str, float]:
    world, weeks = run.world, len(run.plans)
    due = [n for n, p in world.projects.items() if p.late_cost and 0 <= world.due(n) < weeks]
    delays = [max(world.finish.get(name, weeks) - world.due(name), 0) for name in due]
    worked = sum(entry.hours for entry in world.timesheets if entry.week >= 0)
    revenue, late_cost = _total(run, "revenue"), _total(run, "late cost")
    return {
        "Margin, thousands": (revenue - _total(run, "pay") - late_cost) / 1000,
        "Revenue, thousands": revenue / 1000,
        "Late cost, thousands": late_cost / 1000,
        "Projects due": len(due),
        "Projects late": sum(delay > 0 for delay in delays),
        "Weeks late, in all": sum(delays),
        "Utilisation, %": 100 * worked / _total(run, "present"),
        "Hours worked as planned, %": 100 * _total(run, "as planned") / worked,
    }


def _steadiness(run: HalfYear) -> dict[str, float]:
    entries = [entry for entry in run.world.timesheets if entry.week >= 0]
    moved, handed = zip(*_changes(run), strict=True)
    return {
        "Hours moved a week": fmean(moved),
        "Of them, to another person": fmean(handed),
        "Roles worked": len({entry.role for entry in entries}),
        "Placements": len({(entry.person, entry.role) for entry in entries}),
    }


def _changes(run: HalfYear) -> Iterator[tuple[float, float]]:
    """Hours taken off last Monday's plan, on roles that go on, and those that changed hands."""
    last = {entry.role: entry.week for entry in run.world.timesheets}
    for today, (old, new) in enumerate(pairwise(run.plans), 1):
        over = {role for role in run.world.finished if last.get(role, -1) < today}
        moved, net = 0.0, Counter[tuple[str, Role]]()
        for key in old.hours | new.hours:
            week, person, role = key
            if week >= today and role not in over:
                change = new.hours.get(key, 0.0) - old.hours.get(key, 0.0)
                moved += max(-change, 0.0)
                net[person, role] += change
        gained, lost = Counter[Role](), Counter[Role]()
        for (_, role), change in net.items():
            (gained if change > 0 else lost)[role] += abs(change)
        yield moved, (gained & lost).total()


def _forecasts(run: HalfYear) -> dict[str, float]:
    figures = {}
    for span in (span for span in SPANS if span <= len(run.plans)):
        settled = [
            (plan, _total(run, "revenue", range(week, week + span)))
            for week, plan in enumerate(run.plans[: len(run.plans) - span + 1])
        ]
        errors = [plan.revenue[span] - actual for plan, actual in settled]
        usual, name = fmean(actual for _, actual in settled), f"{span}-week revenue"
        figures[f"{name}: error, %"] = 100 * fmean(map(abs, errors)) / usual
        figures[f"{name}: bias, %"] = 100 * fmean(errors) / usual
        if run.plans[0].revenue_ranges:
            figures[f"{name}: range held, %"] = _held(
                (plan.revenue_ranges[span], actual) for plan, actual in settled
            )
            figures[f"{name}: held if told of slips, %"] = _held(
                (plan.ranges_with_slip[span], actual) for plan, actual in settled
            )
    return figures | _finishes(run)


def _held(settled: Iterable[tuple[Range, float]]) -> float:
    return 100 * fmean(low <= actual <= high for (low, _, high), actual in settled)


def _finishes(run: HalfYear) -> dict[str, float]:
    """Only ranges that end inside the half year count: each is settled, whichever way it went."""
    weeks = len(run.plans)
    settled = [
        (low, high, run.world.finish.get(name, weeks))
        for plan in run.plans
        for name, (low, _, high) in plan.finish_ranges.items()
        if high < weeks
    ]
    if not settled:
        return {}
    return {
        "Finish week: range held, %": 100 * fmean(low <= at <= high for low, high, at in settled),
        "Finish week: later than its range, %": 100 * fmean(at > high for _, high, at in settled),
    }
