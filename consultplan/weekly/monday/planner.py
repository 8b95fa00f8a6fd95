"""`consultplan.plan`: from an instance to this week's folder."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from consultplan import api
from consultplan.errors import InputError
from consultplan.firm.what_if.moving import in_order_of_applying, with_change
from consultplan.intake.changes import is_change
from consultplan.intake.files.paths import at_home
from consultplan.intake.instance import Instance
from consultplan.output.folder import check_writable
from consultplan.output.plans import FileOptions
from consultplan.result import Result
from consultplan.solver import Run
from consultplan.solver.run import Progress
from consultplan.weekly.monday.earlier import check_earlier, find_earlier
from consultplan.weekly.monday.files import save_plan
from consultplan.weekly.monday.parts import DISPATCH, PARTS, PORTFOLIO, TEAMS
from consultplan.weekly.monday.result import PlanRequest, build_result
from consultplan.weekly.monday.running import PartRunner
from consultplan.weekly.monday.sections import check_sections, with_model_settings
from consultplan.weekly.monday.settings import Settings
from consultplan.weekly.monday.spec import SPEC
from consultplan.weekly.monday.what_ifs import what_ifs_in_words

_WRITING_SHARE, _WRITING_SECONDS = 0.2, 5.0
"""Kept back from the time limit for the pages, workbook and calendars: the smaller of the two."""


def plan(
    instance: api.InstanceSource,
    out: api.PathLike | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    report: bool = False,
    xlsx: bool = False,
    show_rates: bool = False,
    excel_csv: bool = False,
    on_progress: Progress | None = None,
    began: float | None = None,
    **settings: Any,
) -> Result:
    """Run every model that the files can feed, keep to the plan in `out`, and replace it.

    Without `out`, nothing is written. Other arguments are as for `solve` and `save`. The result's
    `detail.parts` has each model's own `Result`, by the name of its folder.
    """
    began = time.monotonic() if began is None else began
    folder = None if out is None else at_home(out)
    if folder:
        check_writable(folder)
    request = _read_request(instance, changes or {}, settings)
    run = replace(Run.start(request.settings, began), on_progress=on_progress)
    run.progress("Reading the firm", 0.0)
    earlier = find_earlier(folder, request.settings)
    check_earlier(earlier, request.instance)
    writing = min(_WRITING_SHARE * request.settings.time_limit, _WRITING_SECONDS)
    solving = replace(run, deadline=run.deadline - writing)
    answers = PartRunner(request.instance, request.settings, earlier.parts, solving).run_all()
    if not answers.results:
        raise InputError(_nothing_to_plan(request.instance, answers.skipped))
    run.progress("Writing the briefing", 1.0)
    result = build_result(request, answers, earlier, solving.notes)
    if folder is None:
        return result
    return save_plan(result, folder, earlier, FileOptions(report, xlsx, show_rates, excel_csv))


def _nothing_to_plan(instance: Instance, skipped: Mapping[str, str]) -> str:
    lacks = (f"  {part.name}: {skipped[part.name]}" for part in (TEAMS, PORTFOLIO, DISPATCH))
    return "\n".join([f"no part of a plan can run on {instance.label}:", *lacks])


def _read_request(
    source: api.InstanceSource, changes: Mapping[str, Any], flags: Mapping[str, Any]
) -> PlanRequest:
    """`--set` is applied here, once, so that every part meets the same tables."""
    commands = tuple(f"{part.command}." for part in PARTS)
    of_models = {key: value for key, value in changes.items() if key.startswith(commands)}
    own = {k: v for k, v in changes.items() if not is_change(k.removeprefix(f"{SPEC.command}."))}
    edits = [key for key in in_order_of_applying(changes) if key not in of_models | own]
    instance: Instance = with_model_settings(api.load(source), of_models)
    for key in edits:
        instance = with_change(instance, key, changes[key])
    settings: Any
    rolled, settings = api.prepare(SPEC, instance, flags, own)
    assert isinstance(settings, Settings)
    check_sections(instance, settings)
    what_ifs = what_ifs_in_words(settings, {key: changes[key] for key in edits})
    if settings.adopt and not what_ifs:
        raise InputError("adopt (--adopt) has no effect without a what-if")
    context = api.run_context(rolled, settings)
    return PlanRequest(instance, settings, edits, what_ifs, context)
