"""The models that a plan runs, and what each must be fed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from consultplan.firm.firm import Firm
from consultplan.intake.instance import Instance


@dataclass(frozen=True)
class PlanPart:
    """One model in a plan. Its `name` is that of its folder."""

    name: str
    command: str
    doing: str
    """For the progress bar."""
    effort: float | None = None
    """Its `--effort`, unless its section has one. Set for the times in benchmarks/weekly.py."""
    defaults: Mapping[str, object] = field(default_factory=dict)
    """Settings that hold unless its section says otherwise."""
    replans: tuple[str, ...] = ()
    """Settings that need an earlier plan, and so wait until there is one."""


STARTS = PlanPart(
    "starts", "staff-projects", "Choosing starts", 0.2, {"compare_ev": False}, ("move_cost",)
)
TEAMS = PlanPart(
    "teams", "assign-staff", "Forming teams", 0.3, {"objective": "steady"}, ("max_moved_hours",)
)
FORECAST = PlanPart("forecast", "forecast", "Playing the months out")
SELLING = PlanPart("hours-to-sell", "schedule-improvements", "Finding hours to sell")
PORTFOLIO = PlanPart("portfolio", "robust-portfolio", "Weighing the deals", 0.2)
DISPATCH = PlanPart("dispatch", "markov-eta", "Handing out today's tasks", 0.3)
PARTS = (STARTS, TEAMS, FORECAST, SELLING, PORTFOLIO, DISPATCH)


def can_staff(instance: Instance) -> bool:
    """There are people, and work to give them."""
    return instance.has("people") and (instance.has("demand") or instance.has("templates"))


def lack_of(part: PlanPart, instance: Instance, firm: Firm | None) -> str:
    """What the part lacks, in plain words; empty if it can run."""
    if part is DISPATCH:
        return "" if instance.has("tasks") else "it needs a `tasks` table of the work in hand"
    if part is PORTFOLIO:
        return _portfolio_lack(instance, firm)
    if firm is None:
        return "it needs `people`, and their work in `demand` or `templates`"
    return _starts_lack(instance, firm) if part is STARTS else ""


def _starts_lack(instance: Instance, firm: Firm) -> str:
    projects, free = firm.projects, firm.demand.project[~firm.demand.pinned]
    if not (projects.latest > projects.start)[np.unique(free)].any():
        return "no project can move; an `earliest_start` and a `latest_start` would let one"
    own = {key.replace("-", "_") for key in instance.outline.settings[STARTS.command]}
    priced = "external_rate" in own or _is_given(instance, "skills", "external_rate", whole=True)
    if instance.format == 1 and not priced:
        return "it needs an `external_rate` for each of `skills`, to weigh the starts"
    return ""


def _portfolio_lack(instance: Instance, firm: Firm | None) -> str:
    if instance.format == 1:
        if not all(_is_given(instance, "projects", c, whole=True) for c in ("cost", "revenue")):
            return "it needs a `revenue` and, under format 1, a `cost` for each of `projects`"
    elif not _is_given(instance, "projects", "revenue"):
        return "it needs a `revenue` in `projects`"
    asked_for = instance.outline.settings[PORTFOLIO.command]
    if firm is None or asked_for or firm.projects.open.any():
        return ""
    return "there is no open deal; a `win_probability` below 100% in `projects` marks one"


def _is_given(instance: Instance, table: str, column: str, whole: bool = False) -> bool:
    raw = instance.raw(table)
    return bool(raw) and (all if whole else any)(raw.column(column) if raw else ())
