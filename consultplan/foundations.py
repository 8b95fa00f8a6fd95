"""A command that builds on another's plan gets it here, as models do not import each other."""

from collections.abc import Callable
from dataclasses import replace

from consultplan import catalogue
from consultplan.errors import Fault, InputError
from consultplan.intake.instance import Instance
from consultplan.intake.saved_plan import SavedPlan
from consultplan.settings import BaseSettings, ChainedSettings, Given
from consultplan.spec import Foundation

_OF_ONE_RUN = {*ChainedSettings.declared(), "effort", "previous", "max_moved_hours"}
"""Settings that belong to a run and not to the firm, so the other command's own do not count."""


def with_teams(
    foundation: Foundation,
    instance: Instance,
    starts: SavedPlan | None,
    open_plan: Callable[[str], SavedPlan],
) -> Instance:
    """Tell apart what `--from` says: who works on what (`teams`), and when (`basis`).

    Teams that were built on a schedule or a portfolio bring that along, unless `starts` names it.
    """
    plan = instance.basis
    only_teams = plan is not None and plan.has(foundation.tables[0])
    if starts and not only_teams:
        raise InputError(f"--starts needs --from with a plan of {foundation.command}")
    if plan is None or not any(map(plan.has, foundation.tables)):
        return instance
    basis = (starts or plan.basis or _built_on(plan, open_plan)) if only_teams else plan
    return replace(instance, teams=plan, basis=basis)


def _built_on(plan: SavedPlan, open_plan: Callable[[str], SavedPlan]) -> SavedPlan | None:
    if not (folder := (plan.summary.get("settings") or {}).get("from")):
        return None
    try:
        return open_plan(str(folder))
    except InputError:
        rule = f"was built on {folder}, which cannot be opened from here; name it with --starts"
        raise InputError(Fault(rule, plan.folder)) from None


def foundation_settings(
    foundation: Foundation, instance: Instance, settings: BaseSettings
) -> BaseSettings:
    """The other command's section of the instance, under this run's what-ifs, seed and effort."""
    other = catalogue.model(foundation.command).settings
    entries = {
        key: entry
        for key, entry in instance.outline.settings[foundation.command].items()
        if other.field_name(key) not in _OF_ONE_RUN
    }
    entries |= {name: Given(value) for name, value in foundation.settings.items()}
    parsed = other.parse(entries, instance.format)
    shared = _OF_ONE_RUN & settings.declared().keys()
    values = {name: getattr(settings, name) for name in shared}
    return replace(parsed, given=parsed.given | (settings.given & shared), **values)
