"""The labels that spreadsheets give to totals and averages, in the common languages."""

import re
from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple

from consultplan.intake.cells.date_words import unaccented
from consultplan.intake.sheets.headings import read_heading

_SUMS = (
    r"(?:sub|sous|grand|eind|del|sotto)?-?tota(?:ls?|ux|le[ns]?|li|al|lt|is)"
    r"|(?:zwischen|gesamt|end|teil)?summen?|(?:gesamt|teil)?ergebnis|(?:ins)?gesamt(?:stunden)?"
    r"|(?:del|total)summa|i alt|yhteensa|razem|ogołem|ogolem|celkem|osszesen|toplam"
    r"|итого|итог|всего|συνολο|合計|合计|小計|小计|总计|総計|[σ∑]"
)
_SUMS_OR_NAMES = r"sums?|summa|suma|somme|somma|soma|som|tot|ttl|all|alle|overall"
_AVERAGES = r"averages?|avg|durchschnitt|mittelwert|moyenne|promedio|gemiddelde?|medelvarde"
_AVERAGES_OR_NAMES = r"mean|media|snitt"
_LABEL = re.compile(
    rf"(?<!\w)(?:({_SUMS})|({_SUMS_OR_NAMES})|({_AVERAGES})|({_AVERAGES_OR_NAMES}))(?!\w)"
)
_PLAIN_WORDS = (
    "grand sub sous running general generale geral of for per the in de des du fur der van "
    "hours hrs h days fte time effort demand capacity work booked planned available billable "
    "team staff firm company people persons employees headcount projects project deals pipeline "
    "leave revenue fees cost amount value records rows week weekly month monthly year "
    "stunden tage projekte mitarbeiter heures jours projets horas ore uren"
)
_PLAIN = frozenset(_PLAIN_WORDS.split())


class Sureness(IntEnum):
    """How surely a label marks a total."""

    PART_OF_NAME = 0
    """It has other words that the sheet does not explain, as a company's name may."""
    ALSO_A_NAME = 1
    """Its one word could be somebody's name: `Sum`, `Media`."""
    BARE = 2
    """`Total` alone."""
    PLAIN = 3
    """`Grand total`, `Total hours`, or a total of something that the sheet names."""


class TotalLabel(NamedTuple):
    """What a cell says of the row that it stands in."""

    sureness: Sureness
    averages: bool
    of: str
    """The name beside the word: `alpha` in `Alpha Total`."""


def has_total_word(text: str) -> bool:
    """Whether any word of the text is one for a sum or an average."""
    return bool(_LABEL.search(unaccented(text[:200])))


def words_of(text: str) -> str:
    """A name without its case, accents and punctuation, to compare with a label's."""
    return " ".join(re.findall(r"\w+", unaccented(text[:200])))


def read_label(text: str, names: Collection[str]) -> TotalLabel:
    """The meaning of a text that has a total's word. `names` are the sheet's, by `words_of`."""
    text = unaccented(text[:200])
    found = list(_LABEL.finditer(text))
    # In `Total Energies Total`, the label is the word whose removal leaves a name.
    for word in sorted(found, key=lambda word: not (word[1] or word[3])):
        rest = words_of(f"{text[: word.start()]} {text[word.end() :]}")
        for name in (rest, re.sub(r"^(?:for|of|fur|de|van) ", "", rest)):
            if name in names and (word[1] or word[3]):
                return TotalLabel(Sureness.PLAIN, bool(word[3]), name)
            if name in names:
                return TotalLabel(Sureness.ALSO_A_NAME, bool(word[4]), name)
    words = words_of(_LABEL.sub(" ", text)).split()
    rest = " ".join(word for word in words if word not in _PLAIN)
    averages = any(word[3] or word[4] for word in found)
    counted = rest.isdigit() and ("(" in text or len(words) > 1)
    dated = (heading := read_heading(rest)) and (heading.kind != "step" or heading.length)
    if rest and not (counted or dated):
        return TotalLabel(Sureness.PART_OF_NAME, averages, "")
    if not any(word[1] or word[3] for word in found):
        return TotalLabel(Sureness.ALSO_A_NAME, averages, "")
    return TotalLabel(Sureness.BARE if text.strip() == "total" else Sureness.PLAIN, averages, "")
