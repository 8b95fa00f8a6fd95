"""The briefing's tables, with every cell in words."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from consultplan.exhibits import Listing
from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing.decisions.deals import is_crowded
from consultplan.weekly.briefing.words import DateWords, about, between, chance, kind_of, whole
from consultplan.wording import percent, some

_MOST_KINDS = 8
"""With more kinds of work than this, hours to sell are summed over the grades."""


def listing(
    rows: Iterable[dict[str, str]], numbers: Sequence[str], costs: Sequence[str] = ()
) -> Listing:
    """Without the columns that are blank throughout. `numbers` and `costs` name columns."""
    frame = pd.DataFrame(list(rows)).fillna("")
    frame = frame[[name for name in frame if (frame[name] != "").any()]]
    return Listing("", frame, dict.fromkeys([*numbers, *costs], ""), cost_columns=costs)


def projects_table(answers: Answers, words: DateWords, risky: bool) -> Listing:
    """Signed projects that are at risk, the likeliest first, or all the others."""
    table = answers.table("forecast", "projects")
    if len(table):
        table = table[(table["status"] == "signed") & ((table["at_risk"] != "") == risky)]
        worst = table[["p_late", "p_over_budget"]].astype(float).max(axis=1)
        table = table.loc[worst.sort_values(ascending=False, kind="stable").index]
    dated = bool(words.calendar.start)

    def ending(row: Any, name: str) -> str:
        never = "never" if row.p_unfinished > 0 else ""
        return words.day(getattr(row, f"{name}_date" if dated else name)) or never

    rows = (
        {
            "Project": row.project,
            "Due": words.day(row.due_date),
            "Expected end": ending(row, "finish_p50"),
            "85% sure by": ending(row, "finish_p85"),
            "Chance late": chance(row.p_late),
            "Fee or budget": whole(row.budget),
            "Work at our rates": about(row.burn_p50),
            "Chance of overrun": chance(row.p_over_budget),
        }
        for row in table.itertuples()
    )
    return listing(rows, ("Chance late", "Fee or budget", "Work at our rates", "Chance of overrun"))


def deals_table(answers: Answers, words: DateWords) -> Listing:
    """Each open deal: when we could start it, and what the portfolio makes of it."""
    if not (firm := answers.firm):
        return listing((), ())
    projects, views = firm.projects, _portfolio_views(answers)
    outlook = {row.project: row for row in answers.deals.itertuples()}
    rows = []
    for deal in sorted(np.flatnonzero(projects.open).tolist(), key=lambda d: projects.start[d]):
        name = projects.names[deal]
        row = {"Deal": name, "Chance": percent(projects.win_probability[deal])}
        row["Fee"] = whole(projects.terms.revenue[deal])
        sized = deal in firm.demand.project
        row["Planned start"] = words.begins(projects.start[deal]) if sized else "no work listed"
        if sized and (found := outlook.get(name)):
            row["We can start"] = words.day(found.earliest_start) or "not in this plan"
            row["Margin gained"] = between(found.margin_gained_p10, found.margin_gained_p90)
        rows.append(row | {"Best mix of deals": views.get(name, "") if sized else ""})
    order = ("Deal", "Chance", "Fee", "Planned start", "We can start", "Margin gained")
    rows = [dict.fromkeys(order, "") | row for row in rows]
    return listing(rows, ("Chance", "Fee"), ("Margin gained",))


def _portfolio_views(answers: Answers) -> dict[str, str]:
    chosen, left_out = (answers.table("portfolio", name) for name in ("portfolio", "left_out"))
    views = {row.project: "In" for row in chosen.itertuples()}
    return views | {row.project: "Out" for row in left_out.itertuples()}


def portfolio_lines(answers: Answers) -> list[str]:
    """Why the portfolio leaves out each live project that it does."""
    if "portfolio" not in answers.results or not (firm := answers.firm):
        return []
    live = set(np.array(firm.projects.names)[firm.projects.open | firm.projects.signed])
    # The decision on a crowded deal says why already, and counts its hours more finely.
    live -= {row.project for row in answers.deals.itertuples() if is_crowded(row, firm)}
    rows = answers.table("portfolio", "left_out").itertuples()
    return [f"{r.project} is out of the mix: {r.reason}." for r in rows if r.project in live]


def selling_lines(answers: Answers, words: DateWords) -> list[str]:
    """How much is free and how soon, or the model's own words where it chose among offers."""
    if not (result := answers.results.get("hours-to-sell")):
        return []
    table, figures = answers.table("hours-to-sell", "improvements"), result.figures
    if figures.get("offers_sold") or not len(table) or table["hours"].sum() < 0.5:
        return [result.headline]
    line = f"About {about(table['hours'].sum())} hours are free to sell"
    if words.soon < words.calendar.periods:
        soon = table.loc[table["period"] <= words.soon, "hours"].sum()
        line += f", {about(soon) if soon >= 0.5 else 'none'} of them in {words.coming()}"
    if not (risk := figures.get("risk_open_periods") or 0) >= 0.005:
        return [f"{line}."]
    when = "some" if figures["method"] == "joint" else "the riskiest"
    crowding = f"the chance that they crowd out other work in {when} {words.calendar.noun}"
    return [f"{line}.", f"If all are sold, {crowding} is {chance(risk)}."]


def dispatch_lines(answers: Answers) -> list[str]:
    """Task times are other evidence than the forecast's hours, so a verdict says whose it is."""
    if "dispatch" not in answers.results:
        return []
    table = answers.table("dispatch", "eta")
    lines = ["Who should start what today." if len(dispatch_table(answers).frame) else "None."]
    if "p_late" in table and len(late := table[table["p_late"].astype(float) >= 0.5]):
        names = some(f"{row.project} ({chance(row.p_late)})" for row in late.itertuples())
        lines.append(
            f"Going by how long tasks take, and not by hours as the rest of this page does, "
            f"{names} {'is' if len(late) == 1 else 'are'} likely to be late."
        )
    return lines


def selling_table(answers: Answers, words: DateWords) -> Listing:
    """Hours to sell, by kind of work and by the month in which each period begins."""
    table = answers.table("hours-to-sell", "improvements")
    if not len(table) or table["hours"].sum() < 0.5:
        return listing((), ())
    when = table["period_start"].str[:7] if "period_start" in table else _in_blocks(table, words)
    rows_sold = list(table.fillna("").itertuples())
    kinds = np.array([kind_of(row) or "Any work" for row in rows_sold])
    if len(set(kinds)) > _MOST_KINDS:
        kinds = np.array([row.skill for row in rows_sold])
    hours = table.groupby([kinds, when])["hours"].sum().unstack(fill_value=0.0)
    hours = hours.loc[hours.sum(axis=1).sort_values(ascending=False, kind="stable").index]
    hours.columns = [_heading(column, words) for column in hours.columns]
    hours["In all"] = hours.sum(axis=1)
    hours = hours[hours["In all"] >= 0.5]
    rows = (
        {"Work": str(label), **{str(k): whole(v) if v >= 0.5 else "" for k, v in row.items()}}
        for label, row in hours.iterrows()
    )
    return listing(rows, list(hours.columns))


def _in_blocks(table: pd.DataFrame, words: DateWords) -> pd.Series:
    return (table["period"] - 1) // words.soon * words.soon + 1


def _heading(column: Any, words: DateWords) -> str:
    if isinstance(column, str):
        return words.month(column)[: 3 if words.calendar.periods * 28 / words.soon < 330 else None]
    return f"From {words.calendar.noun} {column}"


def portfolio_table(answers: Answers) -> Listing:
    """For a firm with no staffing to show: which projects to take, and why not the others."""
    chosen, left_out = (answers.table("portfolio", name) for name in ("portfolio", "left_out"))
    rows = [
        {"Project": row["project"], "Start": str(row.get("start_date") or row["start"])}
        for row in chosen.fillna("").to_dict("records")
    ]
    rows += [{"Project": r.project, "Left out, as": r.reason} for r in left_out.itertuples()]
    return listing(rows, ())


def dispatch_table(answers: Answers) -> Listing:
    """Who takes which task today."""
    table = answers.table("dispatch", "dispatch").fillna("")
    shown = {"person": "Who", "project": "Project", "task": "Task", "skill": "Skill"}
    rows = table.to_dict("records")
    return listing(({h: str(row.get(c, "")) for c, h in shown.items()} for row in rows), ())
