"""The staffed plan's hours, matched to the firm as it stands."""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import previous_hours
from consultplan.forecast.spec import SPEC
from consultplan.intake.saved_plan import SavedPlan
from consultplan.wording import amount, some

_USUAL_TERMS = {"round_to": 0.5, "stand_in_after": 5.0}


@dataclass(frozen=True)
class StaffedHours:
    """Hours for which people hold roles, resting ones included. Entries may repeat."""

    person: np.ndarray
    project: np.ndarray
    kind: np.ndarray
    period: np.ndarray
    hours: np.ndarray


def read_staffed(firm: Firm, plan: SavedPlan | None) -> StaffedHours:
    """Rows that no longer fit the firm are dropped, with a warning."""
    none = np.empty(0, dtype=int)
    if plan is None:
        return StaffedHours(none, none, none, none, np.empty(0))
    assert SPEC.builds_on
    tables = filter(plan.has, (*SPEC.builds_on.tables, "resting"))
    parts = [previous_hours(firm, plan, table) for table in tables]
    person, project, kind, period, hours = (
        np.concatenate([getattr(part, column) for part in parts])
        for column in ("person", "project", "skill", "period", "hours")
    )
    kept = (person >= 0) & (project >= 0) & (kind >= 0)
    who, where, what = person[kept], project[kept], kind[kept]
    kept[kept] = (firm.people.efficiency[who, what] > 0) & ~firm.rules.never[who, where, what]
    if (unfit := ~kept & (project >= 0)).any():
        names = np.concatenate([part.named["person"] for part in parts])[unfit]
        firm.source.warn(
            f"{amount(hours[unfit].sum())} hours of {plan.folder} are left to colleagues, as "
            f"their holders are gone or may not do them: {some(dict.fromkeys(names))}"
        )
    if not parts[0].covered.all():
        firm.source.note(
            f"{plan.folder} does not cover the whole calendar; in the other periods its teams "
            "and their idle colleagues do the work"
        )
    return StaffedHours(person[kept], project[kept], kind[kept], period[kept], hours[kept])


def plan_term(plan: SavedPlan | None, name: str) -> float:
    """`round_to` or `stand_in_after`, as the plan was given it, or else as is usual."""
    given = (plan.summary.get("settings") or {}).get(name) if plan else None
    return float(given) if isinstance(given, int | float) else _USUAL_TERMS[name]
