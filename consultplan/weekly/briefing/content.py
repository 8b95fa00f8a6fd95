"""All that the briefing says, as data for the page and the terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from consultplan.exhibits import Listing
from consultplan.notes import Confidential
from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing import money, tables
from consultplan.weekly.briefing.changes import changes_between
from consultplan.weekly.briefing.decisions import Decision, rank_decisions
from consultplan.weekly.briefing.track_record import track_record
from consultplan.weekly.briefing.words import DateWords, about, between, whole
from consultplan.weekly.record.digest import Digests
from consultplan.wording import count, percent


@dataclass(frozen=True)
class KeyFigure:
    """One of the few numbers at the top of the page."""

    label: str
    value: str
    remark: str = ""
    is_cost: bool = False


@dataclass(frozen=True)
class Briefing:
    """What follows from cost rates is marked, as in a `Result`."""

    headline: str
    what_ifs: Sequence[str]
    is_trial: bool
    title: str = "Briefing"
    horizon: str = ""
    figures: Sequence[KeyFigure] = ()
    decisions: Sequence[Decision] = ()
    since: str = ""
    """Which plan the `changes` are from; blank the first time."""
    changes: Sequence[str] = ()
    tables: Mapping[str, Listing] = field(default_factory=dict)
    """Those that have rows, of `at_risk`, `on_course`, `money`, `deals`, `selling`, `dispatch`."""
    lines: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Sentences for `portfolio`, `selling`, `hiring`, `dispatch` and `record`."""
    fan: money.FanChart | None = None
    revenue: Mapping[str, float] = field(default_factory=dict)
    """The mean, by the name of each month."""
    has_teams: bool = False
    is_as_typed: bool = False
    """No past estimates stand behind the ranges."""

    @classmethod
    def of(
        cls,
        answers: Answers,
        digests: Digests,
        record: pd.DataFrame,
        what_ifs: Sequence[str],
        is_trial: bool,
    ) -> "Briefing":
        """From whichever parts ran."""
        lines = _lines(answers) | {"record": track_record(record)}
        if not (firm := answers.firm):
            headline = " ".join(result.headline for result in answers.results.values())
            found = _filled({"dispatch": tables.dispatch_table(answers)})
            return cls(headline, what_ifs, is_trial, tables=found, lines=lines)
        words, calendar = DateWords(firm.calendar), firm.calendar
        months, forecast = answers.table("forecast", "months"), answers.forecast
        now, before = digests.now, digests.before
        return cls(
            _headline(answers, words),
            what_ifs,
            is_trial,
            title=f"Briefing for {words.name(0, year=True)}",
            horizon=f"{words.begins(0, True)} to {words.ends(calendar.periods - 1, True)}",
            figures=_key_figures(answers),
            decisions=rank_decisions(answers),
            since=words.begins(before.period - calendar.rolled) if before else "",
            changes=changes_between(before, now, words) if before and now else (),
            tables=_tables(answers, words),
            lines={name: list(map(words.reworded, texts)) for name, texts in lines.items()},
            fan=money.fan_chart(forecast, months, words) if forecast else None,
            revenue=_revenue(months, words) if forecast else {},
            has_teams=True,
            is_as_typed=bool(forecast and not forecast.problem.firm.lesson),
        )


def _filled(found: Mapping[str, Listing]) -> dict[str, Listing]:
    return {name: table for name, table in found.items() if len(table.frame)}


def _tables(answers: Answers, words: DateWords) -> dict[str, Listing]:
    found = {
        "at_risk": tables.projects_table(answers, words, risky=True),
        "on_course": tables.projects_table(answers, words, risky=False),
        "deals": tables.deals_table(answers, words),
        "selling": tables.selling_table(answers, words),
        "dispatch": tables.dispatch_table(answers),
    }
    months = answers.table("forecast", "months")
    if len(months) and months["revenue"].any():
        found["money"] = money.money_table(months, words)
    return _filled(found)


def _revenue(months: pd.DataFrame, words: DateWords) -> dict[str, float]:
    rows = zip(money.month_names(months, words), months["revenue"], strict=True)
    return dict(rows) if months["revenue"].any() else {}


def _lines(answers: Answers) -> dict[str, Sequence[str]]:
    lines: dict[str, Sequence[str]] = {"portfolio": tables.portfolio_lines(answers)}
    for name, part in (("selling", "hours-to-sell"), ("dispatch", "dispatch")):
        lines[name] = [answers.results[part].headline] if part in answers.results else []
    advice = answers.advice
    return lines | {"hiring": [advice.headline, *advice.lines] if advice else []}


def _headline(answers: Answers, words: DateWords) -> str:
    teams = answers.results["teams"].figures
    short = teams.get("shortfall_hours") or 0
    staffing = "All signed work is staffed"
    if short >= 0.5:
        staffing = f"All but {whole(short)} of {whole(teams['demand_hours'])} hours are staffed"
    if "forecast" not in answers.results:
        return f"{staffing}."
    outlook = answers.results["forecast"].figures
    if risky := outlook["projects_at_risk"]:
        staffing += f", and {count(risky, 'project')} {'is' if risky == 1 else 'are'} at risk"
    if not outlook["revenue"]:
        return f"{staffing}."
    public = (
        f"{staffing}. Expect revenue of {about(outlook['revenue'])} "
        f"by {words.ends(words.calendar.periods - 1)}"
    )
    unsized = len(answers.unsized_deals)
    end = f", not counting {count(unsized, 'deal')} with no work listed." if unsized else "."
    if pd.isna(outlook["margin"]):
        return public + end
    return Confidential(f"{public} and a margin of {about(outlook['margin'])}{end}", public + end)


def _key_figures(answers: Answers) -> list[KeyFigure]:
    teams, found = answers.results["teams"].figures, []
    outlook = answers.results["forecast"].figures if "forecast" in answers.results else {}
    for name in ("revenue", "margin") if outlook.get("revenue") else ():
        if not pd.isna(outlook[name]):
            likely = f"likely {between(outlook[f'{name}_p10'], outlook[f'{name}_p90'])}"
            found.append(
                KeyFigure(name.capitalize(), about(outlook[name]), likely, name == "margin")
            )
    if outlook and not pd.isna(outlook["utilisation"]):
        share = percent(outlook["utilisation"])
        found.append(KeyFigure("Time on projects", share, "of our people's hours"))
    short, moved = teams.get("shortfall_hours") or 0, teams.get("moved_hours")
    found.append(
        KeyFigure("Hours unstaffed", whole(short), f"of {whole(teams.get('demand_hours'))}")
    )
    if moved is not None:
        found.append(KeyFigure("Hours moved", whole(moved), "from the plan before this one"))
    return found
