"""A plan as one folder, which is replaced whole or not at all."""

from dataclasses import replace
from pathlib import Path

from consultplan.output.folder import publish
from consultplan.output.plans import FileOptions, result_files, save_result
from consultplan.output.schedule.file_names import CALENDARS
from consultplan.output.schedule.files import schedule_files, schedule_notes
from consultplan.output.tables import csv_bytes
from consultplan.result import Result
from consultplan.weekly.briefing.page import briefing_page
from consultplan.weekly.monday.earlier import EarlierPlan, target_folder
from consultplan.weekly.monday.result import WeeklyPlan
from consultplan.weekly.record.digest import DIGEST, digest_bytes

BRIEFING = "briefing.html"


def save_plan(result: Result, out: Path, earlier: EarlierPlan, options: FileOptions) -> Result:
    """The result, with where it went and any notes on saving it."""
    plan: WeeklyPlan = result.detail
    if result.status == "infeasible":
        saved = save_result(plan.parts["teams"], out, options)
        return replace(result, detail=replace(plan, folder=saved.folder))
    trial, teams = result.figures["what_if"], plan.parts.get("teams")
    result = replace(result, notes=[*result.notes, *(schedule_notes(teams) if teams else ())])
    files = {BRIEFING: briefing_page(plan.briefing, result.notes, options.show_rates).encode()}
    files |= {f"{name}.csv": csv_bytes(t, options.excel_csv) for name, t in result.tables.items()}
    if not trial:
        files[DIGEST] = digest_bytes(plan.digests)
    if teams:
        files |= _staff_files(_marked(teams, result), [out, earlier.folder or out], trial)
    for name, part in plan.parts.items():
        part = replace(part, context={**part.context, "changed": result.context["changed"]})
        files |= result_files(part, name, options)
    saved = publish(target_folder(out, trial), files, result.summary, result.inputs)
    plan = replace(plan, folder=saved.folder, files=saved.summary["files"])
    return replace(result, notes=[*result.notes, *saved.notes], detail=plan)


def _marked(teams: Result, whole: Result) -> Result:
    """The teams, which tell staff that they are a what-if exactly when the plan is a trial."""
    supposed = whole.detail.briefing.what_ifs if whole.figures["what_if"] else []
    return replace(teams, context={**teams.context, "settings": {}, "changed": supposed})


def _staff_files(teams: Result, earlier: list[Path], trial: bool) -> dict[str, bytes]:
    """A trial has no calendars: one that was imported would overwrite the agreed stints."""
    files = schedule_files(teams, earlier)
    return {n: data for n, data in files.items() if not (trial and n.startswith(f"{CALENDARS}/"))}
