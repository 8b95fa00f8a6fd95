"""One firm's half year under one policy."""

from dataclasses import dataclass
from typing import Protocol

from benchmarks.mondays.firms import WEEKS, GeneratedFirm
from benchmarks.mondays.known import Known, WeekPlan
from benchmarks.mondays.spreadsheet import Spreadsheet
from benchmarks.mondays.world import World


class Policy(Protocol):
    def plan(self, known: Known) -> WeekPlan: ...


@dataclass(frozen=True)
class HalfYear:
    world: World
    plans: list[WeekPlan]
    """By week."""


def live(firm: GeneratedFirm, policy: Policy | None = None, weeks: int = WEEKS) -> HalfYear:
    """The firm runs on its spreadsheet until week 0, when `policy`, if there is one, takes over."""
    world, spreadsheet, plans = World(firm), Spreadsheet(), []
    while world.week < 0:
        world.live(spreadsheet.plan(world.known()))
    while world.week < weeks:
        plans.append((policy or spreadsheet).plan(world.known()))
        world.live(plans[-1])
    return HalfYear(world, plans)
