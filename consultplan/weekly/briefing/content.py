"""All that the briefing says, as data for the page and the terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from consultplan.exhibits import Listing
from consultplan.notes import Confidential
from consultplan.output.confidential import public_lines
from consultplan.weekly.answers import Answers
from consultplan.weekly.briefing import money, tables
from consultplan.weekly.briefing.changes import changes_between
from consultplan.weekly.briefing.decisions import Decision, rank_decisions
from consultplan.weekly.briefing.opening import KeyFigure, headline_of, key_figures
from consultplan.weekly.briefing.track_record import track_record
from consultplan.weekly.briefing.words import DateWords
from consultplan.weekly.record.digest import Digests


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
    """Those that have rows, by the names that page.html knows."""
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
        if not (firm := answers.firm):
            headline = _joined([result.headline for result in answers.results.values()])
            chosen, tasks = tables.portfolio_table(answers), tables.dispatch_table(answers)
            found = _filled({"portfolio": chosen, "dispatch": tasks})
            return cls(headline, what_ifs, is_trial, tables=found)
        words, calendar = DateWords.of(firm), firm.calendar
        months, forecast = answers.table("forecast", "months"), answers.forecast
        now, before = digests.now, digests.before
        return cls(
            headline_of(answers, firm),
            what_ifs,
            is_trial,
            title=f"Briefing for {words.name(0, year=True)}",
            horizon=words.horizon,
            figures=key_figures(answers),
            decisions=rank_decisions(answers),
            since=_since(before.period - calendar.rolled, words) if before else "",
            changes=changes_between(before, now, words) if before and now else (),
            tables=_tables(answers, words),
            lines=_lines(answers, words) | {"record": track_record(record)},
            fan=money.fan_chart(forecast, months, words) if forecast else None,
            revenue=money.revenue_by_month(months, words) if forecast else {},
            has_teams=True,
            is_as_typed=bool(forecast and not forecast.problem.firm.lesson),
        )


def _since(period: int, words: DateWords) -> str:
    noun = words.calendar.noun
    return (
        words.begins(period)
        if period
        else f"earlier {'today' if noun == 'day' else f'this {noun}'}"
    )


def _joined(texts: Sequence[str]) -> str:
    return Confidential(" ".join(texts), " ".join(public_lines(texts)))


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


def _lines(answers: Answers, words: DateWords) -> dict[str, Sequence[str]]:
    advice = answers.advice
    lines: dict[str, Sequence[str]] = {
        "portfolio": tables.portfolio_lines(answers),
        "selling": tables.selling_lines(answers, words),
        "dispatch": tables.dispatch_lines(answers),
        "hiring": [advice.headline, *advice.lines] if advice else [],
    }
    return {name: list(map(words.reworded, texts)) for name, texts in lines.items()}
