import numpy as np

from consultplan import catalogue
from consultplan.api import prepare
from consultplan.firm.reading import read_firm
from consultplan.notes import WarningNote

JANUARY = {"start": "2027-01-04", "end": "2027-01-29"}
GRADES = ["Partner", "Manager", "Consultant", "Analyst"]


def weeks(count):
    return {"unit": "week", "start": "2027-01-04", "periods": count}


def kept_firm(**parts):
    """A format 2 firm of one person and one full-time role; None drops a part."""
    content = {
        "format": 2,
        "calendar": weeks(4),
        "people": [{"person": "Ana", "fte": 1}],
        "projects": [{"project": "Audit", **JANUARY}],
        "demand": [{"project": "Audit", "hours": "1 FTE"}],
        **parts,
    }
    return {key: part for key, part in content.items() if part is not None}


def read(content, *needs, changes=None, keep_links=True, **flags):
    """The firm as a command would see it under these flags."""
    instance, settings = prepare(catalogue.model("assign-staff"), content, flags, changes or {})
    return read_firm(instance, settings, *needs, keep_links=keep_links)


def load(firm, project=None, kind=None):
    """Mean hours of demand in each period of the calendar."""
    demand = firm.demand
    chosen = demand.within(firm.calendar)
    if project:
        chosen &= demand.project == firm.projects.names.index(project)
    if kind:
        chosen &= demand.skill == firm.kinds.labels.index(kind)
    hours = np.bincount(demand.period[chosen], demand.size.mean[chosen], firm.calendar.periods)
    return hours.round(6).tolist()


def booked(firm):
    return firm.bookings.hours_by_person(firm.people).sum(axis=0).round(6).tolist()


def notes(firm):
    return "\n".join(firm.source.notes)


def warnings(firm):
    return "\n".join(note for note in firm.source.notes if isinstance(note, WarningNote))
