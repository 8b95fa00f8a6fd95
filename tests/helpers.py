import pytest

import consultplan
from consultplan.errors import InputError
from consultplan.firm.reading import read_firm
from consultplan.intake.schema import Need
from consultplan.settings import FirmSettings

WEEKS = {"unit": "week", "start": "2027-01-04", "periods": 4}


def small_firm(**parts):
    """Two people and one project; any part can be replaced, or dropped with None."""
    content = {
        "calendar": WEEKS,
        "people": [
            {"person": "A", "hours_per_week": 40, "cost_rate": 61.25},
            {"person": "B", "hours_per_week": 40, "cost_rate": 83.75},
        ],
        "skills": [
            {"skill": "Design", "bill_rate": 150, "external_rate": 120},
            {"skill": "Build", "bill_rate": 100, "external_rate": 90},
        ],
        "abilities": [
            {"person": "A", "skill": "Design"},
            {"person": "B", "skill": "Design"},
            {"person": "B", "skill": "Build"},
        ],
        "demand": [
            {"project": "P", "step": 1, "skill": "Design", "hours": 50},
            {"project": "P", "step": 2, "skill": "Build", "hours": 30},
        ],
        **parts,
    }
    return {key: part for key, part in content.items() if part is not None}


def firm_of(content, **settings):
    return read_firm(consultplan.load(content), FirmSettings.of(**settings))


def read_file(folder, table, content, extra="", name=None):
    """One table, saved as text or bytes, read through an instance file."""
    name = name or f"{table}.csv"
    if content is not None:
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    calendar = "calendar: {unit: week, start: 2027-01-04, periods: 26}"
    (folder / "instance.yaml").write_text(f"{calendar}\n{table}: {name}\n{extra}", "utf-8")
    return consultplan.load(folder / "instance.yaml").read(Need(table))[table]


def refusal(attempt, *arguments, **options):
    """The message with which the input is refused."""
    with pytest.raises(InputError) as caught:
        attempt(*arguments, **options)
    return str(caught.value)
