"""The checked input of a bid."""

from dataclasses import dataclass

import numpy as np

from consultplan.errors import Fault, InputError
from consultplan.firm.firm import Firm
from consultplan.firm.reading import read_firm
from consultplan.firm.what_if.arguments import known_name
from consultplan.forecast.input.problem import NEEDS
from consultplan.intake.instance import Instance
from consultplan.intake.names import name_key
from consultplan.weekly.bid.input.lookahead import look_ahead
from consultplan.weekly.bid.input.prospect import Prospect
from consultplan.weekly.bid.settings import Settings
from consultplan.wording import some

NO_HOURS = "has no hours to staff: give it rows in `demand`, or a `template` and a `revenue`"
_NOT_OPEN = {
    "signed": "is signed already; `forecast` and `assign-staff` say how it will go",
    "lost": "is lost; to weigh it again, give it `status: open` and a chance above 0",
    "done": "is done",
}


@dataclass(frozen=True)
class Problem:
    """One open deal, in the firm that would have to deliver it."""

    deal: Prospect


def build_problem(instance: Instance, settings: Settings) -> Problem:
    """Raises `InputError` unless the settings name an open deal that has hours."""
    firm = read_firm(instance, settings, *NEEDS, keep_links=True)
    # Work past the calendar does count here.
    instance.notes[:] = [n for n in instance.notes if "outside the calendar, after it" not in n]
    project = _open_deal(firm, settings.deal)
    deal = Prospect(look_ahead(firm, settings, project), project)
    if not len(deal.demand):
        raise InputError(Fault(NO_HOURS, "DEAL", value=deal.name))
    if (firm.bookings.project == project).any():
        instance.note(f"the bookings on {deal.name} are released, so that it can move")
    if deal.written_latest < 0:
        instance.warn(
            f"the `latest_start` of {deal.name} has passed, so the client is taken to allow only "
            f"a start {deal.phrase(deal.starts[0])}; give the new date if they would wait longer"
        )
    if not deal.is_priced:
        instance.warn(
            f"{deal.name} has no fixed fee, and not all its work has a `bill_rate`, so its margin "
            "is unknown; the lowest fee still holds"
        )
    elif np.isnan(deal.fee):
        instance.note(f"{deal.name} has no `revenue`, so it counts as billed by time, uncapped")
    return Problem(deal)


def _open_deal(firm: Firm, asked: str | None) -> int:
    instance, projects = firm.source, firm.projects
    deals = [name for name, is_open in zip(projects.names, projects.open, strict=True) if is_open]
    if asked is None:
        listed = f"the open ones are {some(deals, 12)}" if deals else "none is open"
        raise InputError(f"name the deal, as in `consultplan bid INSTANCE DEAL`; {listed}")
    if name_key(instance.directory("projects").spelling(asked)) in map(name_key, firm.left_out):
        raise InputError(Fault("was taken out by --lose or --from", "DEAL", value=asked))
    name = known_name(instance, "projects", asked, "DEAL")
    project = list(map(name_key, projects.names)).index(name_key(name))
    if name in instance.deals_won:
        rule = "is named by --win too; leave that out, as bid weighs it both won and lost"
        raise InputError(Fault(rule, "DEAL", value=name))
    if not projects.open[project]:
        raise InputError(Fault(_NOT_OPEN[projects.status[project]], "DEAL", value=name))
    return project
