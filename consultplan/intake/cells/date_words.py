"""The names of months and days in the main European languages."""

import unicodedata
from functools import lru_cache

# English, German, French, Spanish, Italian, Portuguese, Dutch, the Nordic languages and Polish.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari styczen stycznia",
    "february februar fevrier febrero febbraio fevereiro februari luty lutego",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec marca",
    "april avril abril aprile kwiecien kwietnia",
    "may mai mayo maggio maio mei maj maja",
    "june juni juin junio giugno junho czerwiec czerwca",
    "july juli juillet julio luglio julho lipiec lipca",
    "august aout agosto augustus augusti sierpien sierpnia",
    "september septembre septiembre settembre setembro wrzesien wrzesnia",
    "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika",
    "november novembre noviembre novembro listopad listopada",
    "december dezember decembre diciembre dicembre dezembro desember grudzien grudnia",
)
_DAYS = (
    "monday montag lundi lunes lunedi segunda maandag mandag poniedzialek",
    "tuesday dienstag mardi martes martedi terca dinsdag tisdag tirsdag wtorek",
    "wednesday weds mittwoch mercredi miercoles mercoledi quarta woensdag onsdag sroda",
    "thursday donnerstag jeudi jueves giovedi quinta donderdag torsdag czwartek",
    "friday freitag vendredi viernes venerdi sexta vrijdag fredag piatek",
    "saturday samstag samedi sabado sabato zaterdag lordag sobota",
    "sunday sonntag dimanche domingo domenica zondag sondag niedziela",
)
_TWO_LETTERS = {"ma": 0, "di": 1, "mi": 2, "do": 3, "so": 6}
"""German and Dutch short forms, which would otherwise fit days of several languages."""
WEEK_WORDS = "week|wk|woche|semaine|sem|semana|settimana|vecka|uge|uke|viikko|vko|v|w"
"""A pattern for what stands before a week's number."""


def unaccented(text: str) -> str:
    """The text in lower case, less its accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ø", "o").replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _only_fit(word: str, names: tuple[str, ...]) -> int | None:
    fits = [at for at, spellings in enumerate(names) if f" {word}" in f" {spellings}"]
    return fits[0] if len(fits) == 1 else None


@lru_cache(maxsize=512)
def month_number(word: str) -> int | None:
    """From 1, for a month's name or its first three letters or more."""
    fit = _only_fit(unaccented(word), _MONTHS) if len(word) >= 3 else None
    return None if fit is None else fit + 1


@lru_cache(maxsize=512)
def weekday_number(word: str) -> int | None:
    """From 0 for Monday, for a day's name or its first two letters or more."""
    word = unaccented(word).rstrip(".")
    if word in _TWO_LETTERS:
        return _TWO_LETTERS[word]
    return _only_fit(word, _DAYS) if len(word) >= 2 else None
