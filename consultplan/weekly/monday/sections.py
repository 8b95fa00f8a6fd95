"""Each part's settings: the plan's own, then its section of the instance, then our defaults."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from consultplan import catalogue
from consultplan.errors import Fault, InputError, raise_any
from consultplan.intake.instance import Instance
from consultplan.settings import BaseSettings, Given
from consultplan.weekly.monday.parts import (
    DISPATCH,
    FORECAST,
    PARTS,
    PORTFOLIO,
    STARTS,
    TEAMS,
    PlanPart,
    can_staff,
)
from consultplan.weekly.monday.settings import Settings

ABOUT_THE_FIRM = ("today", "without", "win", "lose", "hire", "scale_capacity", "scale_demand")
"""Parts that differed in one of these would plan different firms."""
_HANDED_ON = ("from_", "previous", "starts", "advance")
_SHARED = (*ABOUT_THE_FIRM, "seed", "solver", "jobs", "gap", "spread", "scale_spread")
_OF_STAFF = ("without", "hire", "scale_capacity", "scale_demand")
_STEADY_TERMS = ("round_to", "stand_in_after")


def with_model_settings(instance: Instance, changes: Mapping[str, Any]) -> Instance:
    """The instance with each `--set COMMAND.KEY=VALUE` in that command's section."""
    sections = dict(instance.outline.settings)
    for key, value in changes.items():
        command, _, name = key.partition(".")
        options = catalogue.model(command).settings
        same = options.field_name(name) or name
        kept = {k: v for k, v in sections[command].items() if options.field_name(k) != same}
        sections[command] = kept | {name: Given(value, "--set")}
    return replace(instance, outline=replace(instance.outline, settings=sections))


def check_sections(instance: Instance, settings: Settings) -> None:
    """Refuse a bad setting in any model's section before anything is solved."""
    faults: list[Fault] = []
    for part in PARTS:
        faults += _misplaced(part, instance, settings)
        try:
            part_flags(part, instance, settings, previous="an earlier plan")
        except InputError as error:
            faults += error.faults
    raise_any(faults)


def _misplaced(part: PlanPart, instance: Instance, settings: Settings) -> Iterator[Fault]:
    for name, entry in _section(part, instance).items():
        where = entry.source, entry.line, f"{part.command}.{name.rstrip('_')}"
        if name in ABOUT_THE_FIRM and name not in settings.given:
            yield Fault("would make the parts of a plan disagree; move it under `plan`", *where)
        elif name in _HANDED_ON:
            yield Fault("cannot be used by `plan`, which hands on its own results", *where)


def part_flags(
    part: PlanPart, instance: Instance, settings: Settings, previous: str = ""
) -> dict[str, Any]:
    """What to give `solve`, on top of the part's section. A blank takes a setting away."""
    declared, section = catalogue.model(part.command).settings.declared(), _section(part, instance)
    flags = {name: value for name, value in part.defaults.items() if name not in section}
    shared = [name for name in _SHARED if name in settings.given and name in declared]
    if part is PORTFOLIO and not _weighs_staff(instance):
        shared = [name for name in shared if name not in _OF_STAFF]
    flags |= {name: getattr(settings, name) for name in shared}
    if part.replans:
        flags |= {"previous": previous} if previous else dict.fromkeys(part.replans, "")
    if part is TEAMS:
        flags["allow_shortfall"] = True
    if part is FORECAST:
        flags["effort"] = ""  # It is for fresh teams, and the forecast is given the plan's.
    own: Any = _parsed(part, instance, {**flags, "previous": "", **dict.fromkeys(part.replans, "")})
    if part is TEAMS and own.objective == "steady" and instance.format == 1:
        flags |= {n: declared[n].format_2 for n in _STEADY_TERMS if n not in section}
    if part is STARTS and own.is_baseline:
        flags.pop("previous", None)
    elif part.effort and _searches(part, instance, own):
        flags["effort"] = settings.effort * (own.effort if "effort" in section else part.effort)
    _parsed(part, instance, flags)
    return flags


def _searches(part: PlanPart, instance: Instance, own: BaseSettings) -> bool:
    if part is DISPATCH and not instance.has("people"):
        return False
    return getattr(own, "method", "") != "plain"


def time_limit_of(part: PlanPart, instance: Instance) -> float | None:
    """The seconds that the part's own section allows it, if it says."""
    entry = _section(part, instance).get("time_limit")
    return BaseSettings.parse({"time_limit": entry}).time_limit if entry else None


def _weighs_staff(instance: Instance) -> bool:
    own: Any = _parsed(PORTFOLIO, instance, {})
    return can_staff(instance) and not own.ignore_staff


def _section(part: PlanPart, instance: Instance) -> dict[str, Given]:
    options, entries = catalogue.model(part.command).settings, instance.outline.settings
    return {options.field_name(key) or key: entry for key, entry in entries[part.command].items()}


def _parsed(part: PlanPart, instance: Instance, flags: Mapping[str, Any]) -> BaseSettings:
    options = catalogue.model(part.command).settings
    given = {name: Given(value) for name, value in flags.items() if name in options.declared()}
    return options.parse(_section(part, instance) | given, instance.format)
