"""`consultplan sweep`: one command over a grid of values, one row a run."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import pandas as pd

from consultplan import __version__, catalogue
from consultplan.api import InstanceSource, PathLike, input_files, load, prepare
from consultplan.errors import InputError, raise_any
from consultplan.exhibits import Listing, Story
from consultplan.intake import limits
from consultplan.intake.files.paths import at_home
from consultplan.intake.usage import fact_changed_by, facts_in_words
from consultplan.output.folder import SUMMARY, check_writable, publish, refuse_overwriting
from consultplan.output.journal import JOURNAL, Journal
from consultplan.output.tables import csv_bytes
from consultplan.result import FORMAT, plain
from consultplan.settings import Given
from consultplan.solver.run import Progress
from consultplan.spec import COMMON_FIGURES, ModelSpec
from consultplan.tools.finding import Finding
from consultplan.tools.sweep_runs import RunOutcome, SweepJob, run_all
from consultplan.unused import idle_changes
from consultplan.wording import count

TABLE = "sweep.csv"
_COLUMNS_ON_SCREEN = 5
"""As many as fit 80 characters; `sweep.csv` has them all."""
_REPEATABLE_EXITS = (0, 2, 3)
"""A plan, bad input or infeasibility would come again, so a resumed sweep skips those runs."""


def sweep(
    command: str,
    instance: InstanceSource,
    vary: Mapping[str, Sequence[Any]],
    *,
    jobs: int = 1,
    out: PathLike | None = None,
    changes: Mapping[str, Any] | None = None,
    on_progress: Progress | None = None,
    excel_csv: bool = False,
    **settings: Any,
) -> Finding:
    """Keys are those of `--set`. With `out`, finished runs are kept there and not repeated."""
    spec = catalogue.model(command)
    job = SweepJob(command, load(instance), dict(changes or {}), settings)
    _check_grid(spec, job, vary)
    points = [dict(zip(vary, map(str, values), strict=True)) for values in product(*vary.values())]
    inputs, fingerprint = _inputs(spec, job)
    if out is not None:
        check_writable(at_home(out))
        refuse_overwriting(at_home(out), (TABLE, SUMMARY, JOURNAL), inputs)
    with Journal(None if out is None else at_home(out), fingerprint) as journal:
        outcomes = {
            i: RunOutcome(**known) for i, p in enumerate(points) if (known := journal.get(p))
        }
        reused, report = len(outcomes), on_progress or (lambda doing, done: None)
        runs = count(len(points), "run")
        report(f"{reused} of {runs} done", reused / len(points))
        pending = {index: point for index, point in enumerate(points) if index not in outcomes}
        for index, outcome in run_all(job, pending, jobs):
            outcomes[index] = outcome
            if outcome.exit_code in _REPEATABLE_EXITS:
                journal.add(points[index], asdict(outcome))
            report(f"{len(outcomes)} of {runs} done", len(outcomes) / len(points))
    finding = _finding(spec, points, [outcomes[index] for index in range(len(points))], reused)
    if out is None:
        return finding
    saved = publish(
        at_home(out), {TABLE: csv_bytes(finding.table, excel_csv)}, finding.summary, inputs
    )
    return replace(finding, summary=saved.summary)


def _check_grid(spec: ModelSpec, job: SweepJob, vary: Mapping[str, Sequence[Any]]) -> None:
    """A wrong key would fail every run alike; a wrong value is only that run's row."""
    runs = prod(map(len, vary.values()))
    if not vary or not runs:
        raise InputError("a sweep needs at least one --vary KEY=a,b,c")
    if runs > limits.SWEEP_RUNS:
        raise InputError(f"{runs:,} runs are more than the limit of {limits.SWEEP_RUNS:,}")
    raise_any(job.instance.outline.faults)
    fixed = {spec.settings.field_name(key) or key for key in (*job.settings, *job.changes)}
    for key in (key.removeprefix(f"{spec.command}.") for key in vary):
        name = spec.settings.field_name(key)
        if "." not in key and name is None:
            raise InputError(spec.settings.unknown(key, Given("", "--vary")))
        if name == "jobs":
            raise InputError("varying jobs has no effect: it changes no result")
        if (name or key) in fixed:
            raise InputError(f"{key} is both varied and fixed")


def _inputs(spec: ModelSpec, job: SweepJob) -> tuple[list[str], str]:
    """The files read, and a digest of all that a run depends on besides the varied values."""
    instance = job.instance
    outline, digest = instance.outline, hashlib.sha256()
    parts: list[Any] = [__version__, job.command, job.changes, job.settings]
    parts += [outline.calendar, outline.variables, outline.format, outline.conventions]
    parts += [{key: entry.value for key, entry in outline.settings[job.command].items()}]
    if spec.builds_on:
        parts += [{k: entry.value for k, entry in outline.settings[spec.builds_on.command].items()}]
    for table in outline.sources:
        raw = instance.raw(table)
        parts += [table, raw.cells, raw.styles, raw.faults] if raw is not None else []
    files = instance.files
    try:
        prepared, settings = prepare(spec, instance, job.settings, job.changes)
    except InputError:
        pass  # The varied values may be what makes these settings valid.
    else:
        files = input_files(prepared, settings)
        parts += [settings.today]
        plans = prepared.previous, prepared.basis, prepared.teams
        parts += [plan.texts for plan in plans if plan]
        parts += [Path(f).read_bytes() for f in files[len(instance.files) :] if Path(f).is_file()]
    # A repr holds its class's name, so renaming one of these makes saved sweeps start afresh.
    for part in parts:
        digest.update(json.dumps(part, default=repr).encode())
    return files, digest.hexdigest()


def _finding(
    spec: ModelSpec, points: list[dict[str, str]], outcomes: list[RunOutcome], reused: int
) -> Finding:
    varied = list(points[0])
    keys = [
        key
        for key in {**spec.figures, **COMMON_FIGURES}
        if any(o.figures.get(key) is not None for o in outcomes)
    ]
    # A figure may share its name with a varied setting, as `gap` does.
    names = {key: f"{key}_result" if key in varied else key for key in keys}
    rows = [
        {
            **{key: _typed(text) for key, text in point.items()},
            "status": outcome.status,
            "exit_code": outcome.exit_code,
            **{name: outcome.figures.get(key) for key, name in names.items()},
            "error": outcome.error,
        }
        for point, outcome in zip(points, outcomes, strict=True)
    ]
    table = pd.DataFrame(rows)
    failures = [f"{_label(p)}: {o.error}" for p, o in zip(points, outcomes, strict=True) if o.error]
    ran = [outcome for outcome in outcomes if not outcome.error]
    warnings = [
        f"--vary {key} has no effect: these runs do not use `{fact_changed_by(key)}`"
        for key in varied
        if ran and all(idle_changes([key], list(outcome.unused)) for outcome in ran)
    ]
    unused = [f for f in (ran[0].unused if ran else ()) if all(f in o.unused for o in ran)]
    remarks = [f"not used by these runs: {facts_in_words(unused)}"] if unused else []
    summary = {
        "format": FORMAT,
        "command": "sweep",
        "swept": spec.command,
        "runs": len(rows),
        "failed": len(failures),
        "reused": reused,
        "rows": rows,
        "warnings": len(warnings),
        "notes": [*warnings, *remarks],
    }
    headline = f"{count(len(rows), 'run')} of {spec.command}: {len(failures) or 'none'} failed"
    headline += f", {reused} taken from an earlier sweep." if reused else "."
    moving = sorted(names.values(), key=lambda name: table[name].nunique() < 2)
    shown = [*varied, "status", *moving[: max(_COLUMNS_ON_SCREEN - len(varied) - 1, 1)]]
    exhibits = [Listing("", table[shown], rows_on_screen=30), Story("Failed", failures[:10])]
    return Finding(headline, plain(summary), table, exhibits)


def _typed(text: str) -> Any:
    """Plain numbers become numbers; `010` stays a name."""
    try:
        value = json.loads(text)
    except ValueError:
        return text
    return value if type(value) in (int, float) and abs(value) < limits.MAGNITUDE else text


def _label(point: Mapping[str, str]) -> str:
    return ", ".join(f"{key}={value}" for key, value in point.items())
