"""The result of a forecast: its figures, with its tables and summary."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from consultplan.forecast.report.charts import charts
from consultplan.forecast.report.findings import Forecast
from consultplan.forecast.report.summary import at_risk, exhibits, headline
from consultplan.forecast.report.tables import build_tables, ranges
from consultplan.forecast.spec import SPEC
from consultplan.notes import WarningNote
from consultplan.result import Result
from consultplan.wording import some


def build_result(forecast: Forecast) -> Result:
    """Every figure is taken from the outcomes of the futures."""
    tables, totals, outcomes = build_tables(forecast), forecast.in_all(), forecast.outcomes
    risky = at_risk(tables["projects"])["project"].tolist()
    figures = {
        **{name: float(value) for name, value in ranges(totals).items()},
        "p_loss": (totals["margin"] < -0.005).mean() if forecast.knows_pay else np.nan,
        "projects_at_risk": len(risky),
        "at_risk": risky,
        "hours_short": outcomes.hours_short.mean(),
        "hours_bought": outcomes.kinds.bought.sum() / outcomes.size,
        "hours_waiting": outcomes.kinds.waiting[:, -1].sum() / outcomes.size,
        "signed_delay_days": outcomes.signed_delay.mean(),
        "scenarios": outcomes.size,
    }
    shown = exhibits(forecast, figures, tables, charts(forecast, tables))
    notes = list(_unfinished(forecast, tables["projects"]))
    words = headline(forecast, figures, tables["projects"])
    return Result(SPEC, "feasible", words, figures, tables, shown, notes, detail=forecast)


def _unfinished(forecast: Forecast, projects: pd.DataFrame) -> Iterator[str]:
    """Why some projects have no finish date."""
    problem, work, firm = forecast.problem, forecast.problem.work, forecast.problem.firm
    stuck = projects["project"][projects["finish_p85"].isna() & (projects["p_unfinished"] > 0)]
    names = np.array(firm.projects.names, dtype=object)[work.project]
    nobody = np.isin(names, stuck) & (problem.last_able < work.cell.shape[1] - 1)
    if nobody.any():
        kinds = some(firm.kinds.labels[kind] for kind in np.unique(work.kind[nobody]))
        yield WarningNote(
            f"nobody is there who may do {kinds}, so that work earns nothing, and these may never "
            f"finish: {some(dict.fromkeys(names[nobody]))}. Try --hire or --buy-in"
        )
    if others := [name for name in stuck if name not in names[nobody]]:
        yield WarningNote(
            "these may still be unfinished two years after the last planned work, and have no "
            f"finish date: {some(others)}"
        )
