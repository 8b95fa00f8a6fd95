import contextlib
import random
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from consultplan.intake.cells.amounts import Draw, Shape
from consultplan.intake.cells.dates import parse_date, parse_stamp
from consultplan.intake.cells.effort import (
    EFFORT,
    FIXED_EFFORT,
    HOURLY_RATE,
    HOURS,
    FullTimeShare,
    Hours,
)
from consultplan.intake.cells.kinds import When
from consultplan.intake.cells.numbers import CellError
from consultplan.intake.cells.units import TimeUnit
from consultplan.intake.cells.work_days import WorkDays
from consultplan.intake.table import Amounts, Efforts

# Hours in all, or in a week, for a figure of 1 when a week has 35 hours.
TOTALS = {"": 1, "h": 1, " hours": 1, "d": 7, " Days": 7, " person-days": 7, " weeks": 35}
RATES = {" FTE": 35, "%": 0.35, " days a week": 7, " h/week": 1, "d/wk": 7, " hrs per day": 5}
RATES |= {" Tage pro Woche": 7, " hours weekly": 1, " days a month": 7 * 12 / 52, "% FTE": 0.35}


def hours_and_form(text):
    cell = np.array([EFFORT.parse(text)], dtype=float)
    effort = Efforts(Amounts.of(cell), *cell[:, 6:].T.astype(int))
    return (effort.amounts.mode * effort.hours_factor(35))[0], effort.is_rate[0]


def test_any_figure_in_any_unit_is_its_hours():
    rng = random.Random(0)
    for unit, hours in [*TOTALS.items(), *RATES.items()] * 8:
        figure = rng.randint(0, 9999) / 100
        text = f"{figure:g}{unit}".replace(".", rng.choice(".,"))
        assert hours_and_form(text) == (pytest.approx(figure * hours), unit in RATES), text


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("half a day a week", (3.5, True)),
        ("full time", (35, True)),
        ("1h 30m/day", (7.5, True)),
        ("2½ days", (17.5, False)),
        ("uniform(1, 3) days", (14, False)),
    ],
)
def test_effort_in_words(text, meant):
    assert hours_and_form(text) == meant


def test_a_multiple_of_a_variable_still_follows_it():
    kind = replace(EFFORT, variables={"ramp": Draw(Shape.UNIFORM, 1, 1.5, 2, variable=3)})
    assert kind.parse("20 * ramp")[:6] == kind.parse("Ramp×20")[:6] == (1, 20, 30, 40, 0, 3)


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        *((HOURS, text, 1.5) for text in ("1:30:00", "1h 30m", "1h30", "90 min", "5400s")),
        (HOURS, "1w 2d 4h", 60),
        (Hours(per=TimeUnit.WEEK), "4 days a week", 32),
        (Hours(per=TimeUnit.DAY), "50%", 4),
        *((FullTimeShare(), text, 0.8) for text in ("0.8", "80%", "0,8 FTE", "4 days a week")),
        (HOURLY_RATE, "£800/day", 100),
    ],
)
def test_plain_hours_shares_and_rates(kind, text, value):
    assert kind.parse(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *((EFFORT, text) for text in ("3 bananas", "-2d", "30m 1h", "2 days per hour", "FTE")),
        (FIXED_EFFORT, "uniform(1, 2)"),
        (HOURS, "0.5 FTE"),
        *((WorkDays(), text) for text in ("Mon-Thu 8, Fri", "8", "Mon 25", "Mon 0")),
    ],
)
def test_what_has_no_one_meaning_is_refused(kind, text):
    with pytest.raises(CellError):
        kind.parse(text)


def test_work_days_may_give_hours():
    week = WorkDays().parse("Mon-Wed 8h, Fri: 4,5")
    assert (week, week.hours) == ("1110100", (8, 8, 8, 0, 4.5, 0, 0))
    assert (WorkDays().parse("Sun-Thu"), WorkDays().parse("Mo-Do").hours) == ("1111001", None)


@pytest.mark.parametrize(
    "text", ["2. März 2027", "mar. 2 mars 2027", "2 de marzo de 2027", "Mar 2 2027", "2-mrt-27"]
)
def test_dates_in_european_languages(text):
    assert parse_date(text) == date(2027, 3, 2)


def test_times_of_day_and_date_numbers():
    assert parse_stamp("07/Dec/26 12:15 AM")[:2] == (date(2026, 12, 7), 0.25)
    assert When().read("46395.5")[:2] == (date(2027, 1, 8), 12)
    assert not parse_stamp("2027-01-04T09:00+01:00").needs_zone


def test_any_scraps_give_a_value_or_our_own_error():
    rng, read = random.Random(1), 0
    scraps = [
        "1",
        "0",
        "2.5",
        ",",
        ":",
        "30",
        "h",
        "d",
        "%",
        "/",
        "*",
        "x",
        "week",
        "a",
        "FTE",
        "(",
        ")",
        "-",
        "e9",
        "½",
        "Jan",
        "Mon",
        "T",
        "Z",
        "+",
        "2027",
        "W",
        "²",
    ]
    for _ in range(1500):
        text = rng.choice(["", " "]).join(rng.choices(scraps, k=rng.randint(1, 4)))
        for kind in (EFFORT, HOURS, FullTimeShare(), HOURLY_RATE, WorkDays(), When()):
            with contextlib.suppress(CellError):
                value, read = kind.parse(text), read + 1
                assert isinstance(value, str) or np.isfinite(value).any(), text
    assert read > 100
