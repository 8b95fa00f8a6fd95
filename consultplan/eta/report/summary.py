"""What the terminal and the report show."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from consultplan.eta.completion.distribution import LEVELS
from consultplan.eta.input.problem import Problem
from consultplan.eta.input.timeline import Timeline
from consultplan.eta.report.charts import finish_curves, finish_histogram, timetable_chart
from consultplan.eta.report.outcome import Dispatch, EtaOutcome
from consultplan.exhibits import Exhibit, Facts, Listing
from consultplan.wording import amount, count, percent, some


def build_exhibits(
    problem: Problem,
    outcome: EtaOutcome,
    tables: Mapping[str, pd.DataFrame],
    figures: dict[str, Any],
) -> list[Exhibit]:
    """Every listing and chart that has something to show, in reading order."""
    exhibits: list[Exhibit] = []
    timeline, live, dispatch = problem.timeline, outcome.live, outcome.dispatch
    if live and dispatch:
        today = tables["dispatch"].rename(columns=str.capitalize)
        today = today if today["Skill"].any() else today.drop(columns="Skill")
        exhibits += [Listing("Who does what", today, rows_on_screen=8)]
        exhibits += [Facts("Standing by", list(_without_work(problem, dispatch)))]
    if live:
        exhibits += [
            _finishes(problem, tables["eta"]),
            finish_histogram(timeline, live),
        ]
    if live and dispatch:
        exhibits += [
            _comparison(dispatch, figures),
            timetable_chart(timeline, tables["timetable"]),
        ]
    if live:
        exhibits.append(finish_curves(timeline, live))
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
    """The names of those who are here today and start no task."""
    busy = {slot.worker for slot in dispatch.plan.today}
    return [p.name for w, p in enumerate(problem.staff or ()) if p.time_today() and w not in busy]


def _without_work(problem: Problem, dispatch: Dispatch) -> Iterator[tuple[str, str]]:
    busy = {slot.worker for slot in dispatch.plan.today}
    staff = [p for w, p in enumerate(problem.staff or ()) if w not in busy and p.worker.leaves > 0]
    out = [person for person in staff if not person.time_today()]
    booked = {p.name for p in out if p.booked_today}
    groups = {
        "Away": [person.name for person in out if person.name not in booked],
        "Booked on other work": [person.name for person in out if person.name in booked],
        "Nothing to take": idle_people(problem, dispatch),
        "On hold": [project.name for project in problem.live if project.work[0].on_hold],
        "Waiting for a link": [project.name for project in problem.live if project.needs],
    }
    return ((label, some(names)) for label, names in groups.items() if names)


def _sure(name: str) -> str:
    """`p85` as a heading that says what it means."""
    return f"{name[1:]}% sure" if name in LEVELS else name.capitalize()


def _finishes(problem: Problem, eta: pd.DataFrame) -> Listing:
    timeline, eta = problem.timeline, eta[eta["working_periods"] > 0]
    eta = eta.sort_values(["p_late", "finish_p85"], ascending=False, kind="stable")
    frame = pd.DataFrame({"Project": eta["project"]})
    if not timeline.dated:
        frame["Mean"] = eta["finish_mean"]
    for name in LEVELS:
        frame[_sure(name)] = eta[f"finish_{name}_date" if timeline.dated else f"finish_{name}"]
    if eta["due"].notna().any():
        frame["Due"] = eta["due"].map(timeline.label, "ignore") if timeline.dated else eta["due"]
        frame["Late"] = eta["p_late"]
    title = "Finish dates" if timeline.dated else f"{timeline.noun.capitalize()}s to go"
    linked = any(project.needs or project.clashes for project in problem.live)
    how = "keeping the links" if linked else "each project alone"
    how = how if problem.staff is None else "with queueing"
    return Listing(f"{title}, {how}", frame, {"Late": ".0%", "Mean": ",.2f"}, rows_on_screen=8)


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


def _learnt(problem: Problem, screen: bool) -> Listing:
    rows = []
    for name, profile in problem.profiles.items():
        if history := [past for past in problem.history if past.profile == name]:
            still_open = sum(not past.finished for past in history)
            rows.append((name, len(history), still_open, profile.working[0], profile.holding[0]))
    frame = pd.DataFrame(rows, columns=["Profile", "Tasks", "Open", "Mean work", "Mean hold"])
    return Listing(f"Learnt from history, in {problem.timeline.noun}s", frame, screen=screen)


def _speeds(speeds: pd.DataFrame | None, screen: bool) -> Listing:
    frame = pd.DataFrame() if speeds is None else speeds.rename(columns=str.capitalize)
    return Listing("Speeds after history", frame, screen=screen)


def _backtest(timeline: Timeline, backtest: pd.DataFrame) -> Listing:
    error = f"Mean error, {timeline.noun}s"
    frame = pd.DataFrame(
        {
            "Forecast": backtest["forecast"].map(_sure),
            "Promised": backtest["promised"],
            "Held": backtest["held"],
            error: backtest["mean_error"],
        }
    )
    title = (
        f"Back-test on {count(int(backtest['tasks'][0]), 'later task')} that the fit had not seen"
    )
    return Listing(title, frame, {"Promised": ".0%", "Held": ".0%", error: ",.1f"})
