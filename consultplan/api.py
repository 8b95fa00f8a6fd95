"""The Python API: `load` an instance, `solve` it with a command, `save` the result."""

import os
import time
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from consultplan import catalogue
from consultplan.errors import Fault, InputError, OutputError
from consultplan.firm.time.today import read_clock, roll_calendar
from consultplan.firm.what_if.flags import apply_what_ifs
from consultplan.firm.what_if.moving import in_order_of_applying, with_change
from consultplan.foundations import foundation_settings, with_teams
from consultplan.intake import limits
from consultplan.intake.changes import is_change
from consultplan.intake.files.document import from_python, parse_yaml
from consultplan.intake.files.encoding import STDIN, decode, read_bytes
from consultplan.intake.files.paths import at_home, locate
from consultplan.intake.instance import Instance
from consultplan.intake.outline import Outline
from consultplan.intake.usage import Usage
from consultplan.notes import WarningNote, distinct_notes
from consultplan.output.folder import SUMMARY, is_input
from consultplan.output.plans import FileOptions, open_plan, plan_label, save_result
from consultplan.result import Result
from consultplan.settings import BaseSettings, Given
from consultplan.solver import Run
from consultplan.solver.compiled import has_numba
from consultplan.solver.model_file import ModelFile
from consultplan.solver.run import Progress
from consultplan.spec import ModelSpec
from consultplan.unused import unused_facts, unused_notes

PathLike = str | os.PathLike[str]
InstanceSource = Instance | PathLike | Mapping[str, Any]
_PLANS = ("previous", "from_", "starts")
_FOUNDATION_SHARE = 0.6  # of the time limit, at most


def load(source: InstanceSource) -> Instance:
    """Open an instance file (`-` for standard input), or take the same content as a dict.

    In a dict, a table may be a DataFrame. Tables are read when a command first needs them.
    """
    if isinstance(source, Instance):
        return replace(source, notes=[], usage=Usage())
    if isinstance(source, Mapping):
        label, folder, root = "instance", Path(), from_python(source)
    else:
        path = None if source == STDIN else _instance_file(locate(os.fspath(source)))
        label = "standard input" if path is None else str(path)
        folder = path.parent if path and path.is_file() else Path()
        root = parse_yaml(decode(read_bytes(path, limits.INSTANCE_BYTES), label), label)
    commands = {name: spec.settings for name, spec in catalogue.commands().items()}
    return Instance(Outline(label, folder, catalogue.tables(), commands).read(root))


def _instance_file(path: Path) -> Path:
    return path / "instance.yaml" if os.path.isfile(path / "instance.yaml") else path


def solve(
    command: str,
    instance: InstanceSource,
    *,
    changes: Mapping[str, Any] | None = None,
    write_model: PathLike | None = None,
    on_progress: Progress | None = None,
    began: float | None = None,
    **settings: Any,
) -> Result:
    """Run a command. Settings have their flags' names, with `from_` for `--from`.

    `from_` and `previous` take a folder, or the `Result` of an earlier call.
    `changes` is `--set`. `began`, on the `time.monotonic` clock, is when the time limit
    started. Infeasibility is a result, not an error: look at `status`.
    """
    began = time.monotonic() if began is None else began
    spec = catalogue.model(command)
    if spec.runs_models:
        raise InputError(f"`{command}` runs several models; call consultplan.{command}()")
    instance, chosen = prepare(spec, instance, settings, changes or {})
    inputs = input_files(instance, chosen)
    run = Run.start(chosen, began)
    run.on_progress = on_progress
    if write_model is not None and is_input(at_home(write_model), inputs):
        raise OutputError(f"{write_model} is an input; choose another file for --write-model")
    model_file = None if write_model is None else ModelFile(at_home(write_model))
    run.on_model = model_file.write if model_file else None
    if not has_numba():
        run.note("numba is not installed, so some searches are far slower; see docs/install.md")
    package = import_module(spec.package)
    run.progress("Reading the instance")
    if spec.builds_on and not instance.teams:
        instance = _with_fresh_teams(spec, instance, chosen, run)
    problem = package.build_problem(instance, chosen)
    result: Result = package.solve(problem, chosen, run)
    if model_file and not model_file.written:
        raise InputError("--write-model has nothing to write: this run builds no linear model")
    unused = unused_facts(spec, instance, chosen, changes or ())
    idle = unused_notes(command, unused, changes or ())
    notes = distinct_notes([*instance.notes, *run.notes, *idle, *result.notes])
    context = {
        **run_context(instance, chosen),
        "unused": unused,
        "changed": [key for key in changes or () if "." in key],
    }
    return replace(result, notes=notes, context=context, inputs=inputs, basis=instance.basis)


def _with_fresh_teams(
    spec: ModelSpec, instance: Instance, settings: BaseSettings, run: Run
) -> Instance:
    """Run the command that the model builds on. Of its notes, the warnings are kept."""
    assert spec.builds_on
    package = import_module(catalogue.model(spec.builds_on.command).package)
    own = replace(instance, notes=[], usage=Usage())
    chosen = foundation_settings(spec.builds_on, own, settings)
    try:
        problem = package.build_problem(own, chosen)
    except InputError:
        # The model reads more columns, so it may have more faults to tell at once.
        import_module(spec.package).build_problem(instance, settings)
        raise
    run = replace(run.share(_FOUNDATION_SHARE), notes=[], on_model=None, plan_only=True)
    result: Result = package.solve(problem, chosen, run)
    for text in (*run.notes, *result.notes):
        if isinstance(text, WarningNote):
            instance.note(text)
    if run.out_of_time:
        instance.note("the time limit cut short the search for teams")
    teams = open_plan(replace(result, context=run_context(own, chosen)))
    return replace(instance, teams=replace(teams, fresh=True))


def save(
    result: Result,
    folder: PathLike,
    *,
    report: bool = False,
    xlsx: bool = False,
    show_rates: bool = False,
    excel_csv: bool = False,
    schedule: bool = False,
) -> Path:
    """Write the tables and `summary.json` as the command line does; returns where they went."""
    options = FileOptions(report, xlsx, show_rates, excel_csv, schedule)
    return save_result(result, at_home(folder), options).folder


def prepare(
    spec: ModelSpec,
    source: InstanceSource,
    flags: Mapping[str, Any],
    changes: Mapping[str, Any],
) -> tuple[Instance, BaseSettings]:
    """The settings in force, and the instance with other plans and what-ifs laid on it."""
    instance = load(source)
    entries = dict(instance.outline.settings[spec.command])
    for key in in_order_of_applying(changes):
        if is_change(name := key.removeprefix(f"{spec.command}.")):
            instance = with_change(instance, name, changes[key])
        else:
            entries = _overridden(entries, name, Given(changes[key], "--set"))
    results = {}
    for key, value in flags.items():
        if isinstance(value, Result) and (name := spec.settings.field_name(key) or "") in _PLANS:
            results[name], value = value, plan_label(value)
        entries = _overridden(entries, key, Given(value))
    try:
        settings = spec.settings.parse(entries, instance.format)
    except InputError as error:
        raise InputError([*error.faults, *_table_faults(spec, instance)]) from None
    if settings.today:
        settings = replace(settings, today=read_clock(instance, settings.today))
    if settings.today and settings.rolls_calendar:
        instance = roll_calendar(instance, settings.today)
    named = (results.get(name) or getattr(settings, name, None) for name in _PLANS)
    previous, basis, starts = (open_plan(plan) if plan else None for plan in named)
    instance = replace(instance, previous=previous, basis=basis)
    if spec.builds_on:
        instance = with_teams(spec.builds_on, instance, starts, open_plan)
    return apply_what_ifs(instance, settings), settings


def _table_faults(spec: ModelSpec, instance: Instance) -> list[Fault]:
    """Bad settings should not hide bad cells. What is merely absent may hang on a setting."""
    if spec.runs_models:
        return []
    try:
        import_module(spec.package).build_problem(
            instance, spec.settings.parse({}, instance.format)
        )
    except InputError as error:
        return [f for f in error.faults if f.value or f in instance.outline.faults]
    return []


def _overridden(entries: Mapping[str, Given], key: str, entry: Given) -> dict[str, Given]:
    def plain(name: str) -> str:
        return name.replace("-", "_").rstrip("_")

    return {**{k: v for k, v in entries.items() if plain(k) != plain(key)}, key: entry}


def input_files(instance: Instance, settings: BaseSettings) -> list[str]:
    """What the run reads. `--previous` is not among them: a plan may replace its forerunner."""
    named = [getattr(settings, s.name) for s in settings.declared().values() if s.metavar == "FILE"]
    plans = instance.basis, instance.teams
    basis = dict.fromkeys(f"{plan.folder}/{SUMMARY}" for plan in plans if plan and plan.on_disk)
    return [os.path.abspath(path) for path in (*instance.files, *filter(None, named), *basis)]


def run_context(instance: Instance, settings: BaseSettings) -> dict[str, Any]:
    """What a summary says of the run itself: its seed, calendar and settings."""
    # The number of cores changes no result, so it leaves no trace in one.
    given = sorted(settings.given - {"jobs"})
    calendar = instance.calendar
    rolled = {"rolled": calendar.rolled} if calendar.rolled else {}
    return {
        "instance_format": instance.format,
        "seed": settings.seed,
        "calendar": {key: getattr(calendar, key) for key in ("unit", "start", "periods")} | rolled,
        "settings": {name.rstrip("_"): getattr(settings, name) for name in given},
        "projects_removed": instance.left_out,
    }
