"""What a reader in a hurry gets: the headline, and the few figures under it."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from consultplan.firm.firm import Firm
from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing.decisions.deals import is_crowded
from consultplan.weekly.briefing.words import about, spread, whole
from consultplan.wording import count, percent, some


@dataclass(frozen=True)
class KeyFigure:
    """One of the few numbers at the top of the page."""

    label: str
    value: str
    remark: str = ""
    is_cost: bool = False


def headline_of(answers: Answers, firm: Firm) -> str:
    """Whether the work is staffed, whether it is on course, and whether the deals fit."""
    teams = answers.results["teams"].figures
    short, wanted = teams.get("shortfall_hours") or 0, teams.get("demand_hours") or 0
    staffing = "All signed work is staffed" if wanted else "There is no signed work to staff"
    risks = list(_risks(answers, firm))
    if short >= 0.5:
        lack = f"We are {count(max(round(short), 1), 'hour')} short"
        return f"{some([lack, *risks])}."
    return f"{staffing}, but {some(risks)}." if risks else f"{staffing}."


def _risks(answers: Answers, firm: Firm) -> Iterator[str]:
    forecast = answers.results.get("forecast")
    if risky := forecast.figures["projects_at_risk"] if forecast else 0:
        yield f"{count(risky, 'project')} {'is' if risky == 1 else 'are'} at risk"
    if crowded := sum(is_crowded(row, firm) for row in answers.deals.itertuples()):
        yield f"{count(crowded, 'deal')} {'does' if crowded == 1 else 'do'} not fit"


def key_figures(answers: Answers) -> list[KeyFigure]:
    """Money first, then how the hours are used."""
    teams, found = answers.results["teams"].figures, list(_money(answers))
    forecast = answers.results.get("forecast")
    if forecast and not pd.isna(share := forecast.figures["utilisation"]):
        found.append(KeyFigure("Time on projects", percent(share), "of our people's hours"))
    if wanted := teams.get("demand_hours"):
        short = whole(teams.get("shortfall_hours") or 0)
        found.append(KeyFigure("Hours unstaffed", short, f"of {whole(wanted)} signed"))
    if answers.kept_to_teams:
        moved = whole(teams.get("moved_hours") or 0)
        found.append(KeyFigure("Hours moved", moved, "off the last plan's teams"))
    return found


def _money(answers: Answers) -> Iterator[KeyFigure]:
    outlook = answers.results["forecast"].figures if "forecast" in answers.results else {}
    if not outlook.get("revenue"):
        return
    likely = spread(outlook["revenue_p10"], outlook["revenue_p90"])
    remarks = [f"likely {likely}"] * bool(likely)
    if unsized := len(answers.unsized_deals):
        remarks.append(f"not counting {count(unsized, 'deal')}")
    yield KeyFigure("Revenue", about(outlook["revenue"]), ", ".join(remarks))
    if not pd.isna(margin := outlook["margin"]):
        likely = spread(outlook["margin_p10"], outlook["margin_p90"])
        # A thin order book against months of pay alarms whoever is not told the rule.
        remarks = [f"likely {likely}"] * bool(likely)
        remarks += ["after pay for idle time too"] * bool(margin < 0 or not likely)
        yield KeyFigure("Margin", about(margin), ", ".join(remarks), is_cost=True)
