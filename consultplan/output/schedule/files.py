"""From a plan of assign-staff to all the files of its schedule."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from consultplan.intake.files.paths import at_home
from consultplan.output.schedule.calendars import calendar_files
from consultplan.output.schedule.content import StaffSchedule
from consultplan.output.schedule.file_names import CALENDARS, calendar_path
from consultplan.output.schedule.page import schedule_page
from consultplan.output.schedule.sheets import schedule_workbook
from consultplan.result import Result

PAGE, WORKBOOK = "schedule.html", "schedule.xlsx"


def schedule_files(result: Result, earlier: Iterable[Path] = ()) -> dict[str, bytes]:
    """The page, the workbook and the calendars, by their paths inside a plan's folder.

    The calendars follow on from any in the `earlier` folders, or in that of `--previous`.
    An infeasible result has no files.
    """
    if result.status == "infeasible":
        return {}
    schedule = StaffSchedule.of(result)
    files = {PAGE: schedule_page(schedule).encode(), WORKBOOK: schedule_workbook(schedule)}
    if schedule.timeline.dated:
        previous = result.context.get("settings", {}).get("previous")
        folders = [*earlier, *([at_home(previous)] if previous else [])]
        files |= calendar_files(schedule, _sent_before(schedule, folders))
    return files


def schedule_notes(result: Result) -> list[str]:
    """What to tell the user of files that `schedule_files` cannot make."""
    if result.status == "infeasible":
        return ["no schedule is written, as there is no plan; --allow-shortfall gives one"]
    if result.backdrop is None or result.backdrop.calendar.start:
        return []
    return [f"no {CALENDARS}/ are written: .ics files need dates, so give the calendar a `start`"]


def _sent_before(schedule: StaffSchedule, folders: list[Path]) -> dict[str, list[bytes]]:
    versions = defaultdict(list)
    for path in map(calendar_path, schedule.backdrop.people):
        for folder in dict.fromkeys(folders):
            with suppress(OSError):
                versions[path].append((folder / path).read_bytes())
    return versions
