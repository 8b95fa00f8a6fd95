"""From an instance to the `Problem`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from consultplan.assignment.columns import Bools
from consultplan.assignment.input.duties import presence
from consultplan.assignment.input.previous import read_previous
from consultplan.assignment.input.problem import COVER_ONLY, Problem
from consultplan.assignment.input.rates import missing_costs, missing_profits, profit_rates
from consultplan.assignment.input.rules import TeamRules, read_steady_rules
from consultplan.assignment.input.work import Shifts, WorkCells, as_shifts, read_totals, read_work
from consultplan.assignment.settings import Settings
from consultplan.errors import Fault, did_you_mean, raise_any
from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import positions
from consultplan.firm.plans.pace import without_closed_days
from consultplan.firm.reading import read_firm
from consultplan.firm.what_if.flags import with_one_more_hire
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need

_NEEDS = (
    Need("people", ("cost_rate",)),
    Need("skills", ("bill_rate", "external_rate")),
    Need("abilities", ("profit",)),
)


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Read the firm and choose the projects to staff. Raises `InputError` for a missing rate."""
    firm = without_closed_days(read_firm(instance, settings, *_NEEDS, keep_links=True))
    staffed, steady = _staffed(firm, settings), settings.objective == "steady"
    work = read_work(firm, staffed)
    objective = _objective(firm, work, settings)
    if objective == COVER_ONLY and len(work):
        instance.note(
            "profit is unknown, so the plan only covers demand: it needs `bill_rate` with "
            "`cost_rate` or `margin`, or a `profit` in `abilities`"
        )
    if steady and settings.handover_cost:
        instance.note("handover_cost is not used: `steady` puts few placements before any money")

    def hiring(kind: int) -> Problem:
        # Only the hours that they cover are asked for, so a rate that they lack is no fault.
        hired = with_one_more_hire(firm, settings, kind)
        return build_problem(hired, settings if steady else replace(settings, objective="balance"))

    saved = instance.previous
    problem = Problem(
        firm=firm,
        margin=settings.margin,
        objective=objective,
        rules=TeamRules(
            settings.min_booking,
            settings.max_projects_per_person or np.inf,
            settings.max_people_per_demand or np.inf,
        ),
        steady=read_steady_rules(firm, settings) if steady else None,
        small_roles_allowed=steady or instance.format > 1,
        never=firm.rules.never if firm.rules.any_never else None,
        duties=tuple(duty for duty in firm.rules.must if staffed[duty.project]),
        handover_cost=0.0 if steady else settings.handover_cost,
        staffed=staffed,
        work=work,
        flexible=read_totals(firm, work, staffed & steady),
        bookings=as_shifts(firm, work, firm.bookings),
        presence=Shifts.joined([]),
        previous=read_previous(firm, work, saved, settings) if saved else None,
        hiring=hiring,
    )
    return replace(problem, presence=presence(problem))


def _staffed(firm: Firm, settings: Settings) -> Bools:
    asked = positions(settings.include, firm.projects.names)
    raise_any(
        _unknown_deals(firm, [n for n, at in zip(settings.include, asked, strict=True) if at < 0])
    )
    staffed = firm.projects.win_probability >= settings.min_win - 1e-12
    staffed[asked] = True
    return staffed


def _unknown_deals(firm: Firm, names: list[str]) -> Iterator[Fault]:
    for name, gone in zip(names, positions(names, firm.left_out), strict=True):
        rule = f"is not a project{did_you_mean(name, firm.projects.names)}"
        yield Fault(
            "was taken out by --lose or --from" if gone >= 0 else rule, "--include", value=name
        )


def _objective(firm: Firm, work: WorkCells, settings: Settings) -> str:
    """The objective, once its rates are known to be there for everyone who might be chosen."""
    needed = (firm.people.efficiency > 0) & np.isin(np.arange(len(firm.skills)), work.skill)
    if settings.objective == "min-cost":
        raise_any(missing_costs(firm, needed, "for `objective: min-cost`"))
    elif settings.objective not in ("balance", "steady"):
        asked_for = settings.given & {"objective", "margin", "handover_cost"}
        unknown = np.isnan(profit_rates(firm, settings.margin)[needed])
        if not asked_for and needed.any() and unknown.all():
            return COVER_ONLY
        raise_any(missing_profits(firm, settings.margin, needed))
    return settings.objective
