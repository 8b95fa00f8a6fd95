"""From the tables of an instance to the `Firm`."""

from dataclasses import replace

from consultplan.errors import raise_any
from consultplan.firm.building import Scaling, build_firm
from consultplan.firm.estimates.gathering import ESTIMATES_NEED
from consultplan.firm.estimates.lesson import OwnLesson
from consultplan.firm.estimates.sizes import explain_ranges
from consultplan.firm.firm import Firm
from consultplan.firm.plans.chaining import follow_schedule
from consultplan.firm.plans.hand_overs import links_between_periods
from consultplan.firm.progress.past_starts import plan_so_far
from consultplan.firm.progress.planned_pace import past_pace
from consultplan.firm.staff.people import STAFF_NEEDS
from consultplan.firm.staff.rules import RULE_NEEDS
from consultplan.firm.time.attendance import ATTENDANCE_NEEDS
from consultplan.firm.time.calendar import missing_periods
from consultplan.firm.warnings import suspicions
from consultplan.firm.work.projects import WINDOW_NEED
from consultplan.firm.work.starts import broken_links, with_extents
from consultplan.firm.work.templates import TEMPLATE_NEEDS
from consultplan.firm.work.terms import WIN_NEEDS, ProjectTerms
from consultplan.intake.instance import Instance
from consultplan.intake.schema import Need
from consultplan.intake.table import Tables
from consultplan.settings import FirmSettings

_NEEDS = (
    Need("people", ("max_utilisation",), required=True, one_of=("hours", "hours_per_week", "fte")),
    Need("people", ("grade", "bill_rate", "target_utilisation", "contractor")),
    Need("grades"),
    *STAFF_NEEDS,
    WINDOW_NEED,
    Need("projects", ("lead", "same_team", "template")),
    Need("demand"),
    Need("bookings"),
    *ATTENDANCE_NEEDS,
    *WIN_NEEDS,
    *RULE_NEEDS,
    Need("links"),
    Need("templates"),
    Need("timesheets"),
)
# Enough to go back and forth between a plan and its what-ifs, while a sweep's memory stays flat.
_FIRMS_KEPT = 3


def read_firm(
    instance: Instance,
    settings: FirmSettings,
    *needs: Need,
    keep_links: bool = False,
    needs_demand: bool = True,
) -> Firm:
    """The firm under the what-ifs and the `--from` plan, with its warnings noted on `instance`.

    `needs` are the further tables and columns that the model uses, the firm's or its own, so
    that all faults come out together. A model that does not choose times asks to `keep_links`,
    and finds each project's work laid from `projects.start`.
    """
    own, spread = _own_needs(instance, needs_demand), getattr(settings, "spread", None)
    if instance.has("timesheets") or (spread == "learnt" and instance.has("estimates")):
        own.append(ESTIMATES_NEED)
    tables = instance.read(*own, *needs, faults=missing_periods(instance))
    terms = ProjectTerms(tables)
    if settings.reads_win_probability:
        raise_any(terms.stage_faults())
    firm = _built_once(instance, tables, own, settings)
    firm = replace(
        firm, tables=tables, source=instance, projects=replace(firm.projects, terms=terms)
    )
    if spread:
        explain_ranges(firm, spread, asked="spread" in settings.given)
    if not isinstance(firm.lesson, OwnLesson) and all(n.table != "estimates" for n in needs):
        instance.ignore("estimates")
    if instance.basis:
        firm = follow_schedule(firm, instance.basis)
    if keep_links and len(tables["links"]):
        firm = _at_linked_starts(firm)
    for suspicion in suspicions(firm):
        instance.note(suspicion)
    return firm


def _own_needs(instance: Instance, needs_demand: bool) -> list[Need]:
    """Columns of the first format are read only where they can matter, so as to refuse no more."""
    needs = [*_NEEDS, Need("demand", required=needs_demand and not instance.has("templates"))]
    if instance.has("templates"):
        needs += TEMPLATE_NEEDS
    if instance.has("links") or instance.format > 1:
        needs.append(Need("projects", ("duration",)))
    return needs


def _built_once(
    instance: Instance, tables: Tables, needs: list[Need], settings: FirmSettings
) -> Firm:
    """Inputs are compared by content, since each command applies its what-ifs afresh."""
    spread = getattr(settings, "spread", "typed")
    scaling = Scaling(
        settings.scale_capacity,
        settings.scale_demand,
        getattr(settings, "scale_spread", 1.0),
        settings.takes_hours_away,
        # With nothing to learn from, commands that draw ranges share the others' firm.
        "typed" if spread == "learnt" and ESTIMATES_NEED not in needs else spread,
    )
    names = dict.fromkeys(need.table for need in needs)
    inputs = (
        (instance.calendar, instance.outline.variables, instance.conventions, instance.format),
        (scaling, instance.deals_won, past_pace(instance)),
        [(instance.raw(name), tables.names(name)) for name in names],
        (instance.before_departures or instance).raw("people"),
        instance.raw("offers") if "offers" in tables.by_name and tables.names("grades") else None,
    )
    alike, past = (
        (built for known, built in instance.firms if known == inputs),
        plan_so_far(instance),
    )
    firm = next((f for f in alike if not f.looks_back or plan_so_far(f.source) == past), None)
    if firm is None:
        # Its own notes stay with it, for the next command that asks for it.
        firm = build_firm(replace(instance, notes=[]), tables, scaling)
        instance.firms[:] = [(inputs, firm), *instance.firms][:_FIRMS_KEPT]
    for text in firm.source.notes:
        instance.note(text)
    return firm


def _at_linked_starts(firm: Firm) -> Firm:
    laid_at = with_extents(firm.projects, firm.demand, firm.calendar).start
    period = firm.demand.period + (firm.projects.start - laid_at)[firm.demand.project]
    firm = replace(firm, demand=replace(firm.demand, period=period))
    for text in broken_links(firm.projects, links_between_periods(firm)):
        firm.source.warn(text)
    return firm
