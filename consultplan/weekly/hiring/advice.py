"""Each candidate's worth, and the advice that follows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.firm.what_if.hires import hire_name
from consultplan.firm.work.spread import periods_in_span
from consultplan.forecast.input.problem import Problem
from consultplan.forecast.report.findings import Forecast
from consultplan.intake.conventions import TimeSpan
from consultplan.notes import Confidential
from consultplan.solver import Run
from consultplan.weekly.hiring import words
from consultplan.weekly.hiring.candidates import HireCandidate, hire_candidates, trainee_candidates
from consultplan.weekly.hiring.spec import BUY_IN, HIRE, HIRING, NO_HIRE, TRAINING, WAIT
from consultplan.weekly.hiring.trials import StaffTrials

NOTICE = TimeSpan(8, "week")
"""From deciding to hire to their first day."""
_LEARNING = TimeSpan(4, "week")
_NO_MONEY = 0.5
_LIKELY = 0.5
"""A step that pays less often than this is not advised, whatever its mean."""


@dataclass(frozen=True)
class HiringAdvice:
    """Each sentence's `public` gives the advice without the money."""

    headline: Confidential
    lines: Sequence[Confidential]
    tables: Mapping[str, pd.DataFrame]
    """`HIRING` and `TRAINING`, by name."""


def advise(forecast: Forecast, run: Run, notice: TimeSpan = NOTICE) -> HiringAdvice:
    """Whom to hire or train. Raises `OutOfTime` if the run's time passes first."""
    firm, trials = forecast.problem.firm, StaffTrials(forecast, run)
    soonest, learnt = (
        math.ceil(periods_in_span(span, firm.calendar) - 1e-9) for span in (notice, _LEARNING)
    )
    run.progress("Weighing hires")
    candidates = list(hire_candidates(forecast, soonest))
    hires = _best_of_each_kind(trials, candidates) if forecast.knows_pay else []
    buying = trials.gain_of_buying if hires else 0.0
    hiring = _best_first([_hire_row(forecast, trials, hire) for hire in hires], HIRING.columns)
    training = _best_first(list(_trainee_rows(forecast, trials, learnt)), TRAINING.columns)
    if soonest >= firm.calendar.periods:
        headline = words.TOO_SHORT
    elif len(hiring):
        headline = words.on_hiring(hiring, firm.calendar)
    else:
        headline = words.PAY_UNKNOWN if candidates else words.NOT_SHORT
    lines = list(words.details(hiring, training, buying, firm.calendar))
    if len(hiring) and HIRE not in set(hiring["advice"]) and _waiting_is_free(forecast.problem):
        lines.insert(0, words.WAITING_IS_FREE)
    return HiringAdvice(headline, lines, {HIRING.name: hiring, TRAINING.name: training})


def _waiting_is_free(problem: Problem) -> bool:
    return bool(np.isnan(problem.billing.external).all() and not problem.timetable.late_cost.any())


class _TriedHire(NamedTuple):
    candidate: HireCandidate
    problem: Problem
    gain: np.ndarray


def _best_of_each_kind(trials: StaffTrials, candidates: list[HireCandidate]) -> list[_TriedHire]:
    """A hire whose pay is not known is left out, as they would seem to work for nothing."""
    best: dict[int, _TriedHire] = {}
    for hire in candidates:
        hired = trials.with_hire(hire.kind, hire.period)
        if not np.isnan(hired.firm.rates.cost[-1]):
            gain = (trials.margin(hired) - trials.as_forecast).sum(axis=0)
            if hire.kind not in best or gain.mean() > best[hire.kind].gain.mean():
                best[hire.kind] = _TriedHire(hire, hired, gain)
    return list(best.values())


def _hire_row(forecast: Forecast, trials: StaffTrials, tried: _TriedHire) -> dict[str, Any]:
    (hire, hired, gain), firm = tried, forecast.problem.firm
    row, over_buying = _ranged(gain), np.nan
    if forecast.problem.buy_in:
        over_buying = gain.mean()
    elif not np.isnan(firm.rates.external[hire.kind]):
        over_buying = (trials.margin(hired, buy_in=True) - trials.buying_in).sum(axis=0).mean()
    if gain.mean() <= _NO_MONEY:
        advice = NO_HIRE
    elif over_buying < 0 and trials.gain_of_buying > gain.mean():
        advice = BUY_IN
    else:
        advice = HIRE if row["p_pays"] >= _LIKELY else WAIT
    start = _moment(firm, hire.period)
    return row | {
        **_named(firm, hire.kind),
        "start": start,
        "advice": advice,
        "hours_short": hire.hours_short,
        "pay": (hired.workforce.salaries - forecast.problem.workforce.salaries).sum(),
        "gain_over_buying_in": over_buying,
        "what_if": f"{hire_name(firm, hire.kind)}@{start}",
    }


def _trainee_rows(forecast: Forecast, trials: StaffTrials, learnt: int) -> Iterator[dict[str, Any]]:
    """The replay has the skill from today, so what it gains before `learnt` is left out."""
    firm, timeline = forecast.problem.firm, forecast.problem.timeline
    for person, kind, idle in trainee_candidates(forecast, learnt):
        edges, begins = timeline.month_edges, timeline.edges[learnt]
        counted = np.clip((edges[1:] - begins) / np.diff(edges), 0, 1)
        gain = counted @ (trials.margin(trials.with_trainee(person, kind)) - trials.as_forecast)
        if gain.mean() > _NO_MONEY and _ranged(gain)["p_pays"] >= _LIKELY:
            who = {"person": firm.people.names[person], **_named(firm, kind)}
            yield {**who, "start": _moment(firm, learnt), "idle_hours": idle, **_ranged(gain)}


def _ranged(gain: np.ndarray) -> dict[str, Any]:
    low, high = np.quantile(gain, [0.1, 0.9])
    ends = {"margin_gained_p10": low, "margin_gained_p90": high}
    return {"margin_gained": gain.mean(), **ends, "p_pays": np.mean(gain > _NO_MONEY)}


def _named(firm: Firm, kind: int) -> dict[str, str]:
    return {"skill": firm.skills[kind], "grade": firm.kinds.grade_names[kind]}


def _moment(firm: Firm, period: int) -> str:
    """As `--hire` reads it: a date, or a period of the file's own calendar."""
    calendar = firm.calendar
    return calendar.label(period) if calendar.start else str(period + 1 + calendar.rolled)


def _best_first(rows: list[dict[str, Any]], columns: Mapping[str, str]) -> pd.DataFrame:
    rows = sorted(rows, key=lambda row: (row.get("advice") != HIRE, -row["margin_gained"]))
    return pd.DataFrame(rows, columns=list(columns))
