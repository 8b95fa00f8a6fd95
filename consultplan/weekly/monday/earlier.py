"""The plan that the folder holds already, and where this run's files go."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from consultplan.errors import Fault, InputError
from consultplan.firm.plans.chaining import calendar_shift
from consultplan.firm.time.calendar import Calendar
from consultplan.intake.files.paths import at_home
from consultplan.intake.instance import Instance
from consultplan.output.folder.summary import read_summary
from consultplan.output.plans import holds_plan, open_plan
from consultplan.weekly.monday.parts import PARTS, TEAMS
from consultplan.weekly.monday.settings import Settings
from consultplan.weekly.monday.spec import SPEC

WHAT_IF = "what-if"
"""The subfolder for a trial, beside a plan that must stay as it is."""


@dataclass(frozen=True)
class EarlierPlan:
    """Empty the first time. A what-if never counts as an earlier plan."""

    folder: Path | None = None
    """Where its record, digest and calendars are."""
    parts: dict[str, str] = field(default_factory=dict)
    """The folder of each part that this run is to keep to."""


def find_earlier(out: Path | None, settings: Settings) -> EarlierPlan:
    """The plan that `--previous` names, or else the one in `out`."""
    folder = at_home(settings.previous) if settings.previous else out
    if folder is None or not is_agreed_plan(folder):
        if settings.previous and not (out and folder and folder.resolve() == out.resolve()):
            raise InputError(Fault("holds no plan to keep to", str(folder)))
        return EarlierPlan()
    if settings.fresh:
        return EarlierPlan(folder)
    if read_summary(folder)["command"] == TEAMS.command:
        return EarlierPlan(folder, {TEAMS.name: str(folder)})
    kept = (part.name for part in PARTS if part.replans and holds_plan(folder / part.name))
    return EarlierPlan(folder, {name: str(folder / name) for name in kept})


def check_earlier(earlier: EarlierPlan, instance: Instance) -> None:
    """Refuse a part that cannot be kept to, as planning without it would move work unasked."""
    try:
        for folder in earlier.parts.values():
            plan = open_plan(folder)
            if instance.calendar.periods:
                calendar_shift(plan, Calendar.of(instance))
    except InputError as error:
        advice = "--fresh plans anew without it"
        faults = [replace(f, rule=f"{f.rule.rstrip('.')} ({advice})") for f in error.faults]
        raise InputError(faults) from None


def is_agreed_plan(folder: Path) -> bool:
    """It holds a weekly plan that is no trial, or teams that `assign-staff` made."""
    summary = read_summary(folder) if holds_plan(folder) else {}
    return summary.get("command") in (SPEC.command, TEAMS.command) and not summary.get("what_if")


def target_folder(out: Path, what_if: bool) -> Path:
    """A trial goes beside the agreed plan, if there is one."""
    return out / WHAT_IF if what_if and is_agreed_plan(out) else out
