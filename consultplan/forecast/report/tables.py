"""The forecast's tables."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from consultplan.firm.time.calendar import ONE_DAY
from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.spec import LEVELS, SPEC

_A_CENT = 0.005
_LEAST_SHOWN = 5e-5  # hours that the saved table would show as 0


def quantile(values: np.ndarray, level: ArrayLike) -> np.ndarray:
    """Along the last axis, and always a value that some future had. NaN if there is none."""
    if not values.shape[-1]:
        return np.full(np.shape(level), np.nan)
    places = np.ceil(np.multiply(level, values.shape[-1]) - 1e-9).astype(int) - 1
    return np.sort(values)[..., np.maximum(places, 0)]


def ranges(figures: dict[str, np.ndarray]) -> dict[str, Any]:
    """Each figure's mean and quantiles over the futures, under the names of their columns."""
    found = {}
    for name, values in figures.items():
        found[name] = values.mean(axis=-1)
        found |= _levels(name, values)
    return found


def _levels(name: str, values: np.ndarray) -> dict[str, np.ndarray]:
    found = quantile(values, list(LEVELS.values())).T
    return {f"{name}_{level}": value for level, value in zip(LEVELS, found, strict=True)}


def build_tables(forecast: Forecast) -> dict[str, pd.DataFrame]:
    """The main table comes first."""
    projects, timeline = forecast.problem.firm.projects, forecast.problem.timeline
    live = np.flatnonzero(projects.signed | projects.open).tolist()
    rows = _ProjectRows(forecast)
    days = np.diff(timeline.days_before(timeline.month_edges))
    return {
        "projects": pd.DataFrame(map(rows.row, live), columns=list(SPEC.outputs[0].columns)).astype(
            {"finish_p50": "Int64", "finish_p85": "Int64"}
        ),
        "months": pd.DataFrame(
            {
                "month": timeline.months,
                **ranges(forecast.by_month()),
                **({"working_days": days} if timeline.calendar.start else {}),
            }
        ),
        "short": _short_table(forecast),
        "futures": _futures_table(forecast),
    }


class _ProjectRows:
    def __init__(self, forecast: Forecast) -> None:
        self._forecast, self._problem = forecast, forecast.problem
        self._due, self._planned = self._problem.due_day, self._problem.planned_finish
        self._status = self._problem.firm.projects.status
        firm = self._problem.firm
        self._written = firm.projects.terms.due.day
        self._assumed = np.bincount(firm.rows.project, firm.progress.assumed, len(firm.projects))

    def row(self, project: int) -> dict[str, Any]:
        firm, won = self._problem.firm, self._forecast.won[project]
        row = {
            "project": firm.projects.names[project],
            "win_probability": firm.projects.win_probability[project],
            "status": self._status[project],
            "hours_worked": firm.progress.worked[project],
            "hours_assumed": self._assumed[project],
            "hours_short": _mean(won["short"]),
            **{name: float(value) for name, value in _levels("hours", won["hours"]).items()},
            **self._dates(project),
            **self._money(project),
        }
        risk = self._forecast.settings.risk - 1e-9
        risks = {"late": row["p_late"], "over budget": row["p_over_budget"]}
        found = [name for name, chance in risks.items() if chance >= risk]
        return row | {"at_risk": " and ".join(found) if row["status"] == "signed" else ""}

    def _dates(self, project: int) -> dict[str, Any]:
        timeline, won, due = self._problem.timeline, self._forecast.won[project], self._due[project]
        finish, row = won["finish"], dict[str, Any]()
        for name, level in (("finish_p50", 0.5), ("finish_p85", 0.85)):
            slot = float(quantile(finish, level))
            period = np.searchsorted(timeline.edges, slot, "right")
            row |= {f"{name}_date": timeline.date(slot), name: period if slot < np.inf else None}
        return row | {
            "p_late": np.nan if np.isnan(due) else _mean(finish > due),
            "p_unfinished": _mean(np.isinf(finish)),
            "delay_days": _mean(won["delay"]),
            "due_date": timeline.date(self._due_shown(project)),
            "planned_finish_date": timeline.date(self._planned[project]),
        }

    def _due_shown(self, project: int) -> float:
        """The date as it was written. For a period, or a date that has moved, a working day."""
        due, firm = self._due[project], self._problem.firm
        if not (np.isfinite(due) and firm.calendar.start):
            return np.nan
        written = self._written[project]
        if (
            not np.isnat(written)
            and firm.calendar.period_of(written) == firm.deadlines.due[project]
        ):
            return (written - firm.calendar.first_day(0)) / ONE_DAY
        days = due - np.arange(7)
        return days[np.argmax(firm.attendance.firm_days(days, days + 1))]

    def _money(self, project: int) -> dict[str, Any]:
        billing, won = self._problem.billing, self._forecast.won[project]
        budget, known = billing.budget[project], np.nan if billing.unrated[project] else 1.0
        burn = won["burn"] * known
        over = _mean(burn > budget + _A_CENT + 1e-9 * abs(budget))
        return {
            "billing": "fixed" if billing.fixed[project] else "time",
            "budget": budget,
            "p_over_budget": over if burn.any() and not np.isnan(budget * known) else np.nan,
            "burn_to_date": billing.past_burn[project] * known,
            **{name: float(value) for name, value in _levels("burn", burn).items()},
            "earned_to_date": billing.earned[project],
            "revenue": _mean(won["revenue"]),
        }


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if values.size else np.nan


def _short_table(forecast: Forecast) -> pd.DataFrame:
    firm, kinds, futures = forecast.problem.firm, forecast.outcomes.kinds, forecast.outcomes.size
    kind, period = np.nonzero(kinds.short + kinds.waiting > _LEAST_SHOWN * futures)
    sums = {
        "hours_short": kinds.short,
        "signed_hours_short": kinds.signed_short,
        "hours_waiting": kinds.waiting,
        "hours_bought": kinds.bought,
        "p_short": kinds.futures_short,
    }
    means = {name: hours[kind, period] / futures for name, hours in sums.items()}
    return pd.DataFrame({**firm.kinds.columns(kind), **firm.calendar.columns(period), **means})


def _futures_table(forecast: Forecast) -> pd.DataFrame:
    outcomes, totals = forecast.outcomes, forecast.in_all()
    return pd.DataFrame(
        {
            "future": np.arange(1, outcomes.size + 1),
            "deals_won": outcomes.projects.won[forecast.problem.firm.projects.open].sum(axis=0),
            **{k: totals[k] for k in ("revenue", "pay", "outside_cost", "late_cost", "margin")},
            "hours_short": outcomes.hours_short,
            "signed_delay_days": outcomes.signed_delay,
        }
    )
