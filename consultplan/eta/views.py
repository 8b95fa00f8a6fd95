"""What the terminal and the report show."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from consultplan.eta.forecast import LEVELS
from consultplan.eta.outcome import Dispatch, Outcome, Outlook
from consultplan.eta.problem import Problem
from consultplan.eta.timeline import Timeline
from consultplan.exhibits import Bar, Curves, Exhibit, Facts, Gantt, Histogram, Listing
from consultplan.wording import amount, count, percent, some

BINS, CURVES, CURVE_POINTS, GANTT_PERIODS = 6, 8, 150, 40


def build_exhibits(
    problem: Problem, outcome: Outcome, tables: Mapping[str, pd.DataFrame], figures: dict[str, Any]
) -> list[Exhibit]:
    exhibits: list[Exhibit] = []
    timeline, live, dispatch = problem.timeline, outcome.live, outcome.dispatch
    if live and dispatch:
        today = tables["dispatch"].rename(columns=str.capitalize)
        today = today if today["Skill"].any() else today.drop(columns="Skill")
        exhibits += [Listing("Who does what", today, rows_on_screen=8)]
        exhibits += [Facts("Standing by", list(_without_work(problem, dispatch)))]
    if live:
        exhibits += [_finishes(timeline, tables["eta"], bool(dispatch)), _histogram(timeline, live)]
    if live and dispatch:
        exhibits += [_comparison(dispatch, figures), _timetable(timeline, tables["timetable"])]
    if live:
        exhibits.append(_curves(timeline, live))
    if problem.history:
        exhibits += [_learnt(problem, screen=not live), _speeds(tables.get("speeds"), not live)]
    if outcome.trials:
        exhibits.append(_backtest(timeline, tables["backtest"]))
    return [exhibit for exhibit in exhibits if not _is_empty(exhibit)]


def _is_empty(exhibit: Exhibit) -> bool:
    if isinstance(exhibit, Facts):
        return not exhibit.facts
    return isinstance(exhibit, Listing) and exhibit.frame.empty


def idle_people(problem: Problem, dispatch: Dispatch) -> list[str]:
    busy = {slot.worker for slot in dispatch.plan.today}
    return [p.name for w, p in enumerate(problem.staff or ()) if p.here_today and w not in busy]


def _without_work(problem: Problem, dispatch: Dispatch) -> Iterator[tuple[str, str]]:
    groups = {
        "Away": [p.name for p in problem.staff or () if not p.here_today and p.worker.leaves > 0],
        "Nothing to take": idle_people(problem, dispatch),
        "On hold": [project.name for project in problem.live if project.work[0].on_hold],
    }
    return ((label, some(names)) for label, names in groups.items() if names)


def _finishes(timeline: Timeline, eta: pd.DataFrame, queued: bool) -> Listing:
    eta = eta[eta["working_periods"] > 0]
    eta = eta.sort_values(["p_late", "finish_p85"], ascending=False, kind="stable")
    frame = pd.DataFrame({"Project": eta["project"]})
    if not timeline.dated:
        frame["Mean"] = eta["finish_mean"]
    for name in LEVELS:
        frame[name.upper()] = eta[f"finish_{name}_date" if timeline.dated else f"finish_{name}"]
    if eta["due"].notna().any():
        frame["Due"] = eta["due"].map(timeline.label, "ignore") if timeline.dated else eta["due"]
        frame["Late"] = eta["p_late"]
    title = "Finish dates" if timeline.dated else f"{timeline.noun.capitalize()}s to go"
    how = "with queueing" if queued else "each project alone"
    return Listing(f"{title}, {how}", frame, {"Late": ".0%", "Mean": ",.2f"}, rows_on_screen=8)


def _span(outlooks: Sequence[Outlook], level: float) -> tuple[int, int]:
    first = min(outlook.finish.quantile(0.01) for outlook in outlooks)
    return first, max(outlook.finish.quantile(level) for outlook in outlooks)


def _histogram(timeline: Timeline, outlooks: Sequence[Outlook]) -> Histogram:
    first, last = _span(outlooks, 0.95)
    width = math.ceil((last - first + 1) / BINS)
    ends = np.arange(first + width - 1, last + width, width)
    done = sum(outlook.finish.chance_by(ends) for outlook in outlooks)
    bins = [f"by {timeline.label(end)}" for end in ends.tolist()]
    counts = np.diff(done, prepend=0, append=len(outlooks)).clip(0).tolist()
    if counts[-1] < 0.005:
        counts.pop()
    bins = [*bins, "later"][: len(counts)]
    if len(outlooks) == 1:
        return Histogram("When it finishes", bins, {"Chance": counts}, ".0%")
    return Histogram("Projects expected to finish in each span", bins, {"Projects": counts}, ",.1f")


def _curves(timeline: Timeline, outlooks: Sequence[Outlook]) -> Curves:
    shown = sorted(outlooks, key=lambda o: (-o.p_late, -o.finish.quantile(0.85)))[:CURVES]
    first, last = _span(shown, 0.99)
    periods = np.unique(np.linspace(first - 1, last, CURVE_POINTS).round().astype(np.int64))
    lines = {}
    for outlook in shown:
        name, due = outlook.project.name, outlook.project.due
        label = f"{name} (due {timeline.label(due)})" if due < math.inf else name
        lines[label] = outlook.finish.chance_by(periods).tolist()
    title = "The chance of being done" + ", for those most at risk" * (len(outlooks) > CURVES)
    x = (timeline.end_dates(periods) if timeline.dated else periods).tolist()
    x_label = "Date" if timeline.dated else f"{timeline.noun.capitalize()}s from now"
    return Curves(title, x, lines, x_label, "Done by then", percent=True, screen=False)


def _comparison(dispatch: Dispatch, figures: dict[str, Any]) -> Facts:
    objective, by_profit = dispatch.objective, dispatch.objective == "profit-rate"
    proof = f"not proven; none can be {'above' if by_profit else 'below'} {amount(dispatch.bound)}"
    if not dispatch.bound:
        proof = "not proven best"
    if figures["proven"]:
        proof = f"proven within {percent(dispatch.gap, 1)}" if dispatch.gap else "proven best"
    facts = [("This plan", f"{amount(dispatch.plan.value(objective))} ({proof})")]
    facts += [(name, amount(plan.value(objective))) for name, plan in dispatch.rules.items()]
    measure = "Profit rate" if by_profit else "Late cost"
    return Facts(f"{measure} if tasks take their expected time, beside the classic rules", facts)


def _timetable(timeline: Timeline, timetable: pd.DataFrame) -> Gantt:
    periods = min(math.ceil(timetable["end"].max()), GANTT_PERIODS)
    soon = timetable[timetable["start"] < periods]
    named = soon["project"].nunique() <= CURVES
    bars = [
        Bar(row.person, row.start + 1, min(row.end, periods), row.project if named else row.skill)
        for row in soon.itertuples()
    ]
    labels = [timeline.label(n) if timeline.dated else str(n) for n in range(1, periods + 1)]
    return Gantt("The plan behind today's assignments", bars, labels, screen=False)


def _learnt(problem: Problem, screen: bool) -> Listing:
    rows = []
    for name, profile in problem.profiles.items():
        if spells := [spell for spell in problem.history if spell.profile == name]:
            still_open = sum(not spell.finished for spell in spells)
            rows.append((name, len(spells), still_open, profile.working[0], profile.holding[0]))
    frame = pd.DataFrame(rows, columns=["Profile", "Tasks", "Open", "Mean work", "Mean hold"])
    return Listing(f"Learnt from history, in {problem.timeline.noun}s", frame, screen=screen)


def _speeds(speeds: pd.DataFrame | None, screen: bool) -> Listing:
    frame = pd.DataFrame() if speeds is None else speeds.rename(columns=str.capitalize)
    return Listing("Speeds after history", frame, screen=screen)


def _backtest(timeline: Timeline, backtest: pd.DataFrame) -> Listing:
    error = f"Mean error, {timeline.noun}s"
    frame = pd.DataFrame(
        {
            "Forecast": backtest["forecast"].str.capitalize(),
            "Promised": backtest["promised"],
            "Held": backtest["held"],
            error: backtest["mean_error"],
        }
    )
    title = (
        f"Back-test on {count(int(backtest['tasks'][0]), 'later task')} that the fit had not seen"
    )
    return Listing(title, frame, {"Promised": ".0%", "Held": ".0%", error: ",.1f"})
