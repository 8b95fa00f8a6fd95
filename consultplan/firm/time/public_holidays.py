"""The `holidays` key: a country's or region's public holidays, or those in a calendar file."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache

import numpy as np

from consultplan.errors import Fault, InputError, did_you_mean
from consultplan.firm.time.slots import TimeSlots
from consultplan.intake.conventions import EVERY_OFFICE, Conventions, is_calendar_file
from consultplan.intake.names import name_key
from consultplan.notes import WarningNote
from consultplan.wording import some

_KNOWN_DAYS = np.array(["1900-01-01", "2200-12-31"], dtype="datetime64[D]")


class PublicHolidays:
    """The slots on which each office is closed, as far as the slots' reach."""

    def __init__(self, conventions: Conventions, slots: TimeSlots) -> None:
        self._offices = [office for office in conventions.holidays if office != EVERY_OFFICE]
        self._undated = bool(conventions.holidays) and not slots.dated
        self._closed: dict[str, list[int]] = {}
        for office, entries in conventions.holidays.items() if slots.dated else ():
            first, last = np.clip(slots.days(slots.reach), *_KNOWN_DAYS).tolist()
            days = [day for entry in entries for day in _days(entry, first, last, conventions)]
            self._closed[name_key(office)] = slots.of_days(np.array(days, "datetime64[D]")).tolist()

    def of(self, office: str) -> list[int]:
        """The slots that are holidays there: its own, and those of every office."""
        keys = {name_key(office), EVERY_OFFICE}
        return [slot for key in keys for slot in self._closed.get(key, ())]

    def remarks(self, people: np.ndarray, offices: np.ndarray) -> Iterator[str]:
        """Holidays that reach nobody, and people whom none reach."""
        if self._undated:
            yield WarningNote("`holidays` is not used: the calendar has no `start`")
            return
        staffed = {name_key(office) for office in offices}
        if empty := [office for office in self._offices if name_key(office) not in staffed]:
            hint = did_you_mean(empty[0], filter(None, offices))
            yield WarningNote(f"`holidays` names an office where nobody works: {some(empty)}{hint}")
        if self._closed and EVERY_OFFICE not in self._closed:
            pairs = zip(people, offices, strict=True)
            if left := [name for name, office in pairs if name_key(office) not in self._closed]:
                names = some(dict.fromkeys(left))
                yield WarningNote(f"`holidays` has none for the office of {names}")


def _days(entry: str, first: date, last: date, conventions: Conventions) -> list[date]:
    if is_calendar_file(entry):
        from consultplan.intake.files.ical import closed_days

        return closed_days(entry, first, last, conventions.timezone)
    return list(_public_holidays(entry, first.year, last.year))


@lru_cache(maxsize=64)
def _public_holidays(code: str, first_year: int, last_year: int) -> tuple[date, ...]:
    """`code` is a country, or a country and a region joined by a dash, as in ISO 3166-2."""
    import holidays

    country, _, region = (part.strip() for part in code.replace("_", "-").partition("-"))
    country = country.upper()
    if not (country.isalpha() and len(country) in (2, 3) and hasattr(holidays, country)):
        rule = (
            "is not a country's code, such as `DE`, a region's, such as `GB-ENG`, or an .ics file"
        )
        raise InputError(Fault(rule, column="holidays", value=code))
    calendar = getattr(holidays, country)
    regions = list(calendar().subdivisions)
    spellings = {name.casefold(): name for name in (*regions, *calendar().subdivisions_aliases)}
    if region and region.casefold() not in spellings:
        known = f"those of {country} are {some(regions, 20)}" if regions else f"write {country}"
        raise InputError(Fault(f"is not a known region; {known}", column="holidays", value=code))
    years = range(first_year, last_year + 1)
    return tuple(calendar(subdiv=spellings.get(region.casefold()), years=years))
