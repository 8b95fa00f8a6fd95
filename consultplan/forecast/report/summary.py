"""The forecast in a manager's words."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Exhibit, Facts, Listing, Story
from consultplan.forecast.report.findings import Forecast
from consultplan.notes import Confidential
from consultplan.wording import count, percent, some

Figures = Mapping[str, Any]
_MONEY = "z,.0f"


def at_risk(projects: pd.DataFrame) -> pd.DataFrame:
    """The rows of the projects at risk, the likeliest first."""
    rows = projects[projects["at_risk"] != ""]
    chance = rows[["p_late", "p_over_budget"]].astype(float).max(axis=1)
    return rows.loc[chance.sort_values(ascending=False, kind="stable").index]


def headline(forecast: Forecast, figures: Figures, projects: pd.DataFrame) -> str:
    """Revenue, margin and the projects to look at."""
    timeline = forecast.problem.timeline
    calendar = timeline.calendar
    end = timeline.date(timeline.day_in(calendar.periods - 1, np.inf).item())
    when = f"by {end}" if end else f"in {count(calendar.periods, calendar.noun)}"
    revenue = f"Expect revenue of {_with_range(figures, 'revenue')} {when}"
    risky = figures["at_risk"]
    if risky:
        verb = "is" if len(risky) == 1 else "are"
        risks = f" {count(len(risky), 'signed project')} {verb} at risk: {some(risky, 4)}."
    else:
        judged = projects[["p_late", "p_over_budget"]][projects["status"] == "signed"].notna()
        risks = " No signed project is at risk." if judged.any(axis=None) else ""
    if not forecast.knows_pay:
        return f"{revenue}.{risks}"
    margin = _with_range(figures, "margin", explained=False)
    return Confidential(f"{revenue}, and a margin of {margin}.{risks}", f"{revenue}.{risks}")


def _with_range(figures: Figures, name: str, explained: bool = True) -> str:
    mean, low, high = (f"{figures[name + end]:{_MONEY}}" for end in ("", "_p10", "_p90"))
    if low == high == mean:
        return mean
    return f"{mean} ({low} to {high}{' in 8 futures of 10' * explained})"


def exhibits(
    forecast: Forecast,
    figures: Figures,
    tables: Mapping[str, pd.DataFrame],
    charts: Mapping[str, Sequence[Exhibit]],
) -> list[Exhibit]:
    """What needs a decision comes first. Each chart follows the table that it draws."""
    risks = [_risk(forecast, row) for row in at_risk(tables["projects"]).itertuples()]
    shown: list[Exhibit] = [Story("Projects at risk", risks)] if risks else []
    shown += [_in_all(forecast, figures), _months(forecast, tables["months"]), *charts["months"]]
    projects = tables["projects"]
    if len(projects := projects[projects["finish_p50"].notna() | (projects["p_unfinished"] > 0)]):
        shown += [_finishes(forecast, projects), *charts["finishes"]]
        shown += [_burn(projects), *charts["burn"]]
    if len(short := _short(forecast)):
        formats = {"Hours short": ",.0f", "On signed work": ",.0f", "Chance then": ".0%"}
        shown.append(Listing("Where we run short, on average", short, formats, rows_on_screen=6))
    return shown


def _risk(forecast: Forecast, row: Any) -> str:
    parts = []
    if "late" in row.at_risk:
        due = f"its due date, {row.due_date}" if _given(row.due_date) else "its due period"
        likely = _finish(forecast, row.finish_p50_date, row.finish_p50)
        ending = (
            "it may never finish"
            if likely == "never"
            else f"the odds are even that it ends {likely}"
        )
        parts.append(f"{_chance(row.p_late)} miss {due}; {ending}")
    if "budget" in row.at_risk:
        fixed, excess = row.billing == "fixed", row.burn_p50 - row.budget
        limit = f"its {'fee' if fixed else 'budget'} of {row.budget:{_MONEY}}"
        worth = f"its hours come to about {row.burn_p50:{_MONEY}} at bill rates"
        unbilled = f", so {excess:{_MONEY}} cannot be billed" if excess >= 1 and not fixed else ""
        parts.append(f"{_chance(row.p_over_budget)} burn more than {limit}: {worth}{unbilled}")
    return f"{row.project} " + ". It ".join(parts) + "."


def _chance(share: float) -> str:
    return "will" if share == 1 else f"is {percent(min(share, 0.99))} likely to"


def _given(cell: object) -> bool:
    return isinstance(cell, str)


def _finish(forecast: Forecast, date: object, period: Any) -> str:
    if pd.isna(period):
        return "never"
    return f"by {date}" if _given(date) else f"by {forecast.problem.firm.calendar.noun} {period}"


def _in_all(forecast: Forecast, figures: Figures) -> Facts:
    def worded(name: str) -> str:
        return _with_range(figures, name, explained=False)

    facts = [("Revenue", worded("revenue"))]
    if figures["revenue_pipeline"]:
        facts += [("From signed work", worded("revenue_signed"))]
        facts += [("From open deals", worded("revenue_pipeline"))]
    costs = {"Outside help": "outside_cost", "Late costs": "late_cost"}
    facts += [(label, worded(name)) for label, name in costs.items() if figures[name] >= 0.5]
    if forecast.knows_pay:
        loss = figures["p_loss"]
        risk = f"; a loss in {percent(loss)} of futures" if 0.005 <= loss < 1 else ""
        facts += [("Pay", Confidential(worded("pay")))]
        facts += [("Margin", Confidential(worded("margin") + risk))]
    if not np.isnan(figures["utilisation"]):
        facts += [("Utilisation", percent(figures["utilisation"]))]
    if figures["hours_waiting"] >= 0.5:
        facts += [("Carried past the end", f"{figures['hours_waiting']:,.0f} hours")]
    played = count(figures["scenarios"], "future")
    varies = any(
        np.ptp(values) >= 0.5 for values in (forecast.outcomes.revenue, forecast.outcomes.margin)
    )
    return Facts(
        f"The mean of {played}, and the range that holds 8 in 10" if varies else "In all", facts
    )


def _months(forecast: Forecast, months: pd.DataFrame) -> Listing:
    varies = (months["revenue_p90"] - months["revenue_p10"] >= 0.5).any()
    parts = {"Signed": "revenue_signed", "Deals": "revenue_pipeline"}
    columns = {
        **(parts if months["revenue_pipeline"].any() else {}),
        "Revenue": "revenue",
        **({"Low": "revenue_p10", "High": "revenue_p90"} if varies else {}),
        **({"Margin": "margin"} if forecast.knows_pay else {}),
    }
    frame = pd.DataFrame(
        {
            "Month" if "working_days" in months else "Period": months["month"],
            **({"Days": months["working_days"]} if "working_days" in months else {}),
            **{heading: months[name] for heading, name in columns.items()},
        }
    )
    title = "By month" + ": in 8 futures of 10, revenue is from Low to High" * bool(varies)
    return Listing(title, frame, dict.fromkeys(columns, _MONEY), cost_columns=("Margin",))


def _named(projects: pd.DataFrame) -> list[str]:
    """A deal's name says its chance."""
    rows = zip(projects["project"], projects["win_probability"], projects["status"], strict=True)
    return [name + f" ({percent(p)})" * (status == "open") for name, p, status in rows]


def _finishes(forecast: Forecast, projects: pd.DataFrame) -> Listing:
    projects = projects.sort_values("p_late", ascending=False, kind="stable")
    dated = bool(forecast.problem.firm.calendar.start)

    def finish(name: str) -> pd.Series:
        when = projects[f"{name}_date" if dated else name].astype(object)
        return when.mask(when.isna() & (projects["p_unfinished"] > 0), "never")

    frame = pd.DataFrame(
        {
            "Project": _named(projects),
            **({"Due": projects["due_date"]} if projects["due_date"].notna().any() else {}),
            "Even odds by": finish("finish_p50"),
            "85% sure by": finish("finish_p85"),
            **({"Late": projects["p_late"]} if projects["p_late"].notna().any() else {}),
        }
    )
    return Listing("When each project ends; a deal, if it is won", frame, {"Late": ".0%"}, 8)


def _burn(projects: pd.DataFrame) -> Listing:
    projects = projects.sort_values("p_over_budget", ascending=False, kind="stable")
    columns = {
        "Hours": "hours_p50",
        "Budget": "budget",
        "Burnt so far": "burn_to_date",
        "At the end": "burn_p50",
        "At most, 9 in 10": "burn_p90",
        "Over": "p_over_budget",
    }
    known = {head: projects[name] for head, name in columns.items() if projects[name].notna().any()}
    frame = pd.DataFrame({"Project": _named(projects), **known})
    formats = dict.fromkeys(columns, _MONEY) | {"Over": ".0%"}
    return Listing("Burn: each project's hours at bill rates", frame, formats, screen=False)


def _short(forecast: Forecast) -> pd.DataFrame:
    firm, kinds, futures = forecast.problem.firm, forecast.outcomes.kinds, forecast.outcomes.size
    hours, worst = kinds.short.sum(axis=1) / futures, kinds.short.argmax(axis=1)
    frame = pd.DataFrame(
        {
            "Work": firm.kinds.labels,
            "Hours short": hours,
            "On signed work": kinds.signed_short.sum(axis=1) / futures,
            f"Worst {firm.calendar.noun}": [firm.calendar.label(period) for period in worst],
            "Chance then": kinds.futures_short[np.arange(hours.size), worst] / futures,
        }
    )
    return frame[hours >= 0.5].sort_values("Hours short", ascending=False, kind="stable")
