"""Solve the parts in order, each within its share of the time.

Starts come first, as everything hangs on them. Then two lanes run side by side: the teams and their
forecast in one, hours to sell and the portfolio in the other. Last come the questions that need the
forecast, and today's dispatch.
"""

import math
import operator
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from consultplan import api, catalogue
from consultplan.errors import InputError, OutOfTime
from consultplan.firm.firm import Firm
from consultplan.firm.reading import read_firm
from consultplan.forecast.report.findings import Forecast
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.notes import WarningNote, distinct_notes
from consultplan.result import Result
from consultplan.settings import BaseSettings
from consultplan.solver import Run
from consultplan.solver.tasks import current_task
from consultplan.weekly.answers import Answers
from consultplan.weekly.bid.outlook import deal_outlook
from consultplan.weekly.hiring.advice import advise
from consultplan.weekly.monday import agreeing, parts
from consultplan.weekly.monday.parts import PlanPart
from consultplan.weekly.monday.progress import PlanProgress
from consultplan.weekly.monday.sections import part_flags, time_limit_of
from consultplan.weekly.monday.settings import Settings

_BRIEFING_NEEDS = Need("projects", ("revenue",)), Need("skills", ("bill_rate", "external_rate"))
_OUT_OF_TIME = WarningNote("the time limit left no room for it")
_OFF_TEAM = WarningNote("the teams alone cannot finish their tasks, so others are given some")


class PartRunner:
    """`previous` gives the folder of each part that has an earlier plan to keep to."""

    def __init__(
        self, instance: Instance, settings: Settings, previous: Mapping[str, str], run: Run
    ) -> None:
        self._instance, self._settings, self._previous = instance, settings, previous
        self._run, self._progress = run, PlanProgress(run)
        self._answers = Answers(kept_to_teams=parts.TEAMS.name in previous)
        self._basis: dict[str, Result] = {}

    def run_all(self) -> Answers:
        """Raises `OutOfTime` only if not even the teams were found."""
        answers, run = self._answers, self._run
        if parts.can_staff(self._instance):
            answers.firm = self._firm()
        if starts := self._optional(parts.STARTS, self._instance, run.share(0.25)):
            self._basis = {"from_": agreeing.starts_only(starts)}
            answers.first_starts = answers.firm.projects.start if answers.firm else None
            answers.firm = self._firm()
        run.map(operator.call, [self._teams_and_forecast, self._selling_and_portfolio])
        run.map(operator.call, [self._deals_and_dispatch, self._hiring])
        order = [*(part.name for part in parts.PARTS), "deals", "hiring"]
        answers.results = {n: answers.results[n] for n in order if n in answers.results}
        answers.skipped = {n: answers.skipped[n] for n in order if n in answers.skipped}
        return answers

    def _firm(self) -> Firm:
        """As the teams will see it."""
        flags = part_flags(parts.TEAMS, self._instance, self._settings) | self._basis
        settings: Any
        instance, settings = api.prepare(
            catalogue.model(parts.TEAMS.command), self._instance, flags, {}
        )
        return read_firm(instance, settings, *_BRIEFING_NEEDS, keep_links=True)

    def _teams_and_forecast(self) -> None:
        if not self._is_skipped(parts.TEAMS):
            teams = self._solve(parts.TEAMS, self._instance, self._run.share(0.55), **self._basis)
            self._answers.results[parts.TEAMS.name] = teams
        self._optional(parts.FORECAST, self._instance, self._run.share(0.7), **self._from_teams)

    def _selling_and_portfolio(self) -> None:
        self._optional(parts.SELLING, self._instance, self._run.share(0.4), **self._basis)
        instance = self._pinned
        if firm := self._answers.firm:
            instance = agreeing.with_staffed_work_kept(instance, firm)
        self._optional(parts.PORTFOLIO, instance, self._run.share(0.5))

    def _deals_and_dispatch(self) -> None:
        self._dispatch(self._run.share(0.4))
        with self._giving_way("deals"):
            if forecast := self._forecast_for("deals"):
                run = self._asking("deals", "Trying each deal's starts")
                self._answers.deals = deal_outlook(forecast, run)
        self._progress.finish("deals")

    def _dispatch(self, run: Run) -> None:
        answers, instance = self._answers, self._pinned
        assignments = answers.table(parts.TEAMS.name, "assignments")
        if answers.firm and len(assignments):
            kept = agreeing.with_tasks_kept_in_teams(instance, answers.firm, assignments)
            # A team may be unable to finish, as when its one expert leaves. Then anybody may help.
            with suppress(InputError):
                if (
                    self._optional(parts.DISPATCH, kept, run, **self._from_teams)
                    or kept is instance
                ):
                    return
            answers.skipped.pop(parts.DISPATCH.name, None)
        result = self._optional(parts.DISPATCH, instance, run, **self._from_teams)
        if result and len(assignments):
            answers.results[parts.DISPATCH.name] = replace(result, notes=[*result.notes, _OFF_TEAM])

    def _hiring(self) -> None:
        with self._giving_way("hiring"):
            if forecast := self._forecast_for("hiring"):
                self._answers.advice = advise(forecast, self._asking("hiring", "Weighing hires"))
        self._progress.finish("hiring")

    def _forecast_for(self, name: str) -> Forecast | None:
        forecast = self._answers.forecast
        return None if self._skip(name, "" if forecast else "it needs the forecast") else forecast

    def _asking(self, name: str, doing: str) -> Run:
        return replace(self._run, on_progress=self._progress.of(name, doing))

    @property
    def _pinned(self) -> Instance:
        firm = self._answers.firm
        return agreeing.with_starts_pinned(self._instance, firm) if firm else self._instance

    @property
    def _from_teams(self) -> dict[str, Result]:
        teams = self._answers.results.get(parts.TEAMS.name)
        return {"from_": teams} if teams else {}

    def _is_skipped(self, part: PlanPart) -> bool:
        teams = self._answers.results.get(parts.TEAMS.name)
        if part in (parts.FORECAST, parts.DISPATCH) and teams and teams.status == "infeasible":
            reason = "there are no teams to build on"
        else:
            reason = parts.lack_of(part, self._instance, self._answers.firm)
        return self._skip(part.name, reason)

    def _skip(self, name: str, reason: str) -> bool:
        if reason := "--skip names it" if name in self._settings.skip else reason:
            self._answers.skipped[name] = reason
            self._progress.finish(name)
        return bool(reason)

    @contextmanager
    def _giving_way(self, name: str) -> Iterator[None]:
        """A part that lacks time or a table must not cost the firm its plan. A bad cell does."""
        try:
            yield
        except OutOfTime:
            self._skip(name, _OUT_OF_TIME)
        except InputError as error:
            if any(fault.line or fault.value for fault in error.faults):
                raise
            self._skip(name, WarningNote(error.faults[0].rule))

    def _optional(
        self, part: PlanPart, instance: Instance, run: Run, **plans: Result
    ) -> Result | None:
        if self._is_skipped(part):
            return None
        with self._giving_way(part.name):
            result = self._solve(part, instance, run, **plans)
            if result.status == "infeasible":
                self._skip(part.name, WarningNote(result.headline.rstrip(".")))
            else:
                self._answers.results[part.name] = result
        return self._answers.results.get(part.name)

    def _solve(self, part: PlanPart, instance: Instance, run: Run, **plans: Result) -> Result:
        flags = part_flags(part, instance, self._settings, self._previous.get(part.name, ""))
        own_limit = time_limit_of(part, instance)
        deadline = min(run.deadline, time.monotonic() + (own_limit or math.inf))
        # Given as the time at which its limit began, the share leaves no trace in its summary.
        began = deadline - (own_limit or BaseSettings.time_limit)
        report = self._progress.of(part.name, part.doing)
        flags |= plans
        with _own_notes() as notes:
            result = api.solve(part.command, instance, on_progress=report, began=began, **flags)
        self._progress.finish(part.name)
        return replace(result, notes=distinct_notes([*result.notes, *notes]))


@contextmanager
def _own_notes() -> Iterator[list[str]]:
    """Inside `Run.map` a run's notes go to the lane. Take them back for the part's own result."""
    notes: list[str] = []
    task = current_task()
    before = task.notes[:] if task else []
    if task:
        task.notes.clear()
    try:
        yield notes
    finally:
        if task:
            notes += task.notes
            task.notes[:] = before
