"""Reads one file as a table, and gives back what a test wants to look at."""

import numpy as np

import consultplan
from consultplan.firm.reading import read_firm
from consultplan.intake.schema import Need
from consultplan.notes import WarningNote
from consultplan.settings import FirmSettings
from tests.helpers import WEEKS

MONTHS = {"unit": "month", "start": "2027-01-01", "periods": 4}


def instance_with(folder, table, content, **keys):
    path = folder / "table"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return consultplan.load({"calendar": WEEKS, **keys, table: str(path)})


def rows(folder, table, content, *columns, **keys):
    """These columns' values, row by row."""
    read = instance_with(folder, table, content, **keys).read(Need(table))[table]
    values = [read.raw.column(name) if read[name].ndim > 1 else read[name] for name in columns]
    return list(zip(*values, strict=True))


def firm_with(folder, table, content, **keys):
    keys = {"demand": [{"project": "Oak", "hours": 1}], **keys}
    keys = {"people": [{"person": name, "hours_per_week": 40} for name in "AB"], **keys}
    return read_firm(instance_with(folder, table, content, **keys), FirmSettings.of())


def demand(folder, content, **keys):
    """Hours of demand in each period."""
    firm = firm_with(folder, "demand", content, **keys)
    hours = np.bincount(firm.demand.period, firm.demand.size.mean, firm.calendar.periods)
    return hours.round(6).tolist()


def said(folder, table, content, **keys):
    """The notes and the warnings, each as one text."""
    instance = instance_with(folder, table, content, **keys)
    instance.read(Need(table))
    warnings = [note for note in instance.notes if isinstance(note, WarningNote)]
    return "\n".join(n for n in instance.notes if n not in warnings), "\n".join(warnings)
