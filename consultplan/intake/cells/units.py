"""Units of time and effort, as they are written after a number or in a header."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple


class TimeUnit(IntEnum):
    """What a figure counts. It is a number so that an array can hold it."""

    NONE = 0
    HOUR = 1
    DAY = 2
    WEEK = 3
    MONTH = 4
    YEAR = 5
    FTE = 6
    """Full-time people."""
    SHARE = 7
    """A percentage, held as a fraction."""


WEEKS_IN = (0.0, 0.0, 1 / 5, 1.0, 52 / 12, 52.0, 0.0, 0.0)
"""Working weeks in each `TimeUnit` from a day to a year."""


class Measure(NamedTuple):
    """A figure times `scale` counts `unit`s: in all, or in each `per`."""

    unit: TimeUnit = TimeUnit.NONE
    per: TimeUnit = TimeUnit.NONE
    scale: float = 1.0

    @property
    def is_rate(self) -> bool:
        """Whether the figure is a pace of work, not an amount."""
        return bool(self.per) or self.unit >= TimeUnit.FTE

    def hours(self, working_week: float) -> float:
        """The working hours that a figure of 1 stands for, in all or in each `per`."""
        return self.scale * (WEEKS_IN[self.unit] * working_week or 1.0)


_WORDS = {
    Measure(TimeUnit.HOUR, scale=1 / 3600): "s sec secs second seconds sek sekunden secondes",
    Measure(TimeUnit.HOUR, scale=1 / 60): "m min mins minute minutes minuten minutos minuti",
    Measure(TimeUnit.HOUR): "h hr hrs hour hours std stunde stunden heure heures hora horas ore "
    "uur uren timer timmar",
    Measure(TimeUnit.DAY): "d day days pd md pt tag tage tagen j jh jour jours día días dia dias "
    "giorno giorni dag dagen dagar dage workday workdays personentage manntage",
    Measure(TimeUnit.WEEK): "w wk wks week weeks woche wochen sem semaine semaines semana semanas "
    "settimana settimane weken vecka veckor uge uke",
    Measure(TimeUnit.MONTH): "mo mos mth mths month months monat monate mois mes meses mese mesi "
    "maand maanden",
    Measure(TimeUnit.YEAR): "y yr yrs year years annum jahr jahre an ans año anno jaar",
    Measure(TimeUnit.FTE): "fte ftes etp vzä vzk",
    Measure(TimeUnit.SHARE, scale=0.01): "% percent pct prozent",
    Measure(TimeUnit.SHARE): "share",
    Measure(scale=1e3): "thousands",
    Measure(scale=1e6): "millions",
}
_UNITS = {word: measure for measure, words in _WORDS.items() for word in words.split()}
_RATES = {
    "daily": "/day", "weekly": "/week", "monthly": "/month", "yearly": "/year",
    "annually": "/year", "pw": "/week", "p/w": "/week", "pcm": "/month", "p/m": "/month",
    "hpw": "h/week", "dpw": "d/week", "hpd": "h/day", "wochenstunden": "h/week",
}  # fmt: skip
_RATE_WORD = re.compile(rf"\b(?:{'|'.join(_RATES)})\b")
_PER = re.compile(r"/|\b(?:per|an?|each|every|pro|je|par|por|al|a la)\b(?= \w)")
_FILLER = re.compile(r"^in |\b(?:person|man|working|work|business|billable)[ -]?(?=[hdwm])")


@lru_cache(maxsize=1024)
def read_measure(words: str) -> Measure | None:
    """The meaning of `days`, `h/week`, `days a week`, `% FTE` or `per week`; None for others."""
    text = " ".join(words.lower().replace(".", "").replace("per cent", "%").split())
    text = _FILLER.sub("", _RATE_WORD.sub(lambda word: _RATES[word[0]], text))
    text = re.sub(r"^% ?(?:fte|time|of (?:an? )?(?:fte|time|full[ -]time))$", "%", text)
    counted, *each = (part.strip() for part in _PER.split(text))
    measure = _UNITS.get(counted) if counted or not each else Measure()
    if measure is None or not each:
        return measure
    # After a slash, `m` is a month: nobody works by the minute.
    per = _UNITS.get("month" if each[0] == "m" else each[0], Measure()).unit
    if len(each) > 1 or not TimeUnit.DAY <= per <= TimeUnit.YEAR:
        return None
    return measure if measure.unit >= TimeUnit.FTE else measure._replace(per=per)


def split_measure(text: str) -> tuple[str, Measure | None]:
    """A cell's figure, and the unit that follows it. Without one, the whole cell and None."""
    if len(text) < 200:
        for start in re.finditer(r"(?<=[\d)\s½¼¾])(?=[^\W\d_]|[%/])", text):
            if measure := read_measure(text[start.end() :]):
                return text[: start.end()].strip(), measure
    return text, None
