"""The charts: when projects finish, and who has which task when."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from consultplan.eta.input.timeline import Timeline
from consultplan.eta.report.outcome import Outlook
from consultplan.exhibits import Bar, Curves, Gantt, Histogram

BINS, CURVES, CURVE_POINTS, GANTT_PERIODS = 6, 8, 150, 40
"""What stays legible: bars in a histogram, lines in a chart, points a line, Gantt columns."""


def _span(outlooks: Sequence[Outlook], level: float) -> tuple[int, int]:
    first = min(outlook.finish.quantile(0.01) for outlook in outlooks)
    return first, max(outlook.finish.quantile(level) for outlook in outlooks)


def finish_histogram(timeline: Timeline, outlooks: Sequence[Outlook]) -> Histogram:
    """How many projects should finish in each span; for one project, the chance."""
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


def finish_curves(timeline: Timeline, outlooks: Sequence[Outlook]) -> Curves:
    """The chance of being done by each date, for the projects most at risk."""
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


def timetable_chart(timeline: Timeline, timetable: pd.DataFrame) -> Gantt:
    """The first periods of the plan, a row for each person."""
    periods = min(math.ceil(timetable["end"].max()), GANTT_PERIODS)
    soon = timetable[timetable["start"] < periods]
    named = soon["project"].nunique() <= CURVES
    bars = [
        Bar(row.person, row.start + 1, min(row.end, periods), row.project if named else row.skill)
        for row in soon.itertuples()
    ]
    labels = [timeline.label(n) if timeline.dated else str(n) for n in range(1, periods + 1)]
    return Gantt("The plan behind today's assignments", bars, labels, screen=False)
