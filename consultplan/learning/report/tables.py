"""The tables that `learn` writes."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from consultplan.firm.estimates.history import PastWork
from consultplan.learning.backtest.cases import RIVALS
from consultplan.learning.backtest.scores import Cases
from consultplan.learning.input.problem import Problem
from consultplan.learning.spec import SPEC
from consultplan.wording import amount

_SIZE_BANDS, _ROWS_A_BAND = 5, 10


def build_tables(problem: Problem, tested: Mapping[str, Cases]) -> dict[str, pd.DataFrame]:
    """Every table, with its columns even where it has no rows."""
    rows = {
        "ratios": [_ratios(*group) for group in _groups(problem)],
        "backtest": [_scores(kind, cases) for kind, cases in tested.items()],
        "totals": list(_totals(problem, tested)),
    }
    return {t.name: pd.DataFrame(rows[t.name], columns=list(t.columns)) for t in SPEC.outputs}


def _groups(problem: Problem) -> Iterator[tuple[str, str, PastWork]]:
    past = problem.past
    yield "all", "all work", past
    bands = np.clip(len(past) // _ROWS_A_BAND, 1, _SIZE_BANDS)
    edges = np.unique(np.quantile(past.estimate, np.arange(1, bands) / bands, method="lower"))
    band = np.searchsorted(edges, past.estimate)
    for work in (past[band == number] for number in np.unique(band)):
        ends = dict.fromkeys(map(amount, (work.estimate.min(), work.estimate.max())))
        yield "size", f"{' to '.join(ends)} hours", work
    skills, skill, tasks = np.unique(past.skill, return_inverse=True, return_counts=True)
    by_skill = np.split(np.argsort(skill, kind="stable"), tasks.cumsum()[:-1])
    for number in np.argsort(-tasks, kind="stable"):
        if skills[number]:
            yield "skill", problem.spelling[skills[number]], past[by_skill[number]]


def _ratios(by: str, group: str, work: PastWork) -> tuple[object, ...]:
    hours, spread = (
        (work.estimate.sum(), work.actual.sum()),
        np.quantile(work.ratio, (0.1, 0.5, 0.9)),
    )
    return by, group, len(work), *hours, *spread, (work.ratio > 1 + 1e-9).mean()


def _scores(kind: str, cases: Cases) -> tuple[object, ...]:
    below, above = cases.outside(cases.ours)
    ours, rival = (cases.pinball(f).sum() / cases.estimate.sum() for f in (cases.ours, cases.rival))
    own = len(cases), 1 - below - above, below, above, cases.held_p85, ours
    return kind, *own, RIVALS[kind], 1 - sum(cases.outside(cases.rival)), rival


def _totals(problem: Problem, tested: Mapping[str, Cases]) -> Iterator[tuple[object, ...]]:
    for kind in ("projects", "months"):
        if (cases := tested.get(kind)) is None:
            continue
        losses = cases.pinball(cases.ours), cases.pinball(cases.rival)
        figures = np.column_stack([cases.estimate, cases.actual, cases.ours[:, :3], *losses])
        for name, row in zip(cases.name.tolist(), figures, strict=True):
            yield kind, problem.spelling.get(name, name), *row
