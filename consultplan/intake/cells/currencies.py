"""The currency marks that may stand beside a sum of money. They are dropped, never converted."""

import re
from itertools import pairwise

_SIGNS = {
    "US$": "USD",
    "A$": "AUD",
    "C$": "CAD",
    "R$": "BRL",
    "$": "USD CAD AUD NZD SGD HKD MXN",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "₹": "INR",
    "₪": "ILS",
    "₩": "KRW",
    "kr.": "SEK NOK DKK ISK",
    "kr": "SEK NOK DKK ISK",
    "zł": "PLN",
    "Kč": "CZK",
}
# Listed, since any three letters would take `FTE` and `min` for money.
_OTHER_CODES = "CHF HUF RON TRY AED SAR QAR KWD BHD OMR EGP ZAR NGN KES THB MYR IDR PHP"
_CODES = " ".join([*_SIGNS.values(), _OTHER_CODES]).split()
_MEANINGS = {sign.casefold(): frozenset(codes.split()) for sign, codes in _SIGNS.items()}
_MEANINGS |= {code.casefold(): frozenset([code]) for code in _CODES}
MONEY = "|".join(map(re.escape, _MEANINGS))
"""A pattern for any one mark, to be matched without regard to case."""
_MARK = re.compile(rf"(?<![^\W\d])(?:{MONEY})(?![^\W\d])", re.I)
_NOT_A_FIGURE = re.compile(r"[^0-9.,\n]")
_NO_DIGITS = str.maketrans("0123456789", " " * 10)


_MULTIPLES = {
    "thousands": r"k|t|tsd\.?|tusen|keuros?|(?:x ?1[., ]?|1[., ]?|['’])?000['’]?s?|thousands?",
    "millions": r"m|mm|mn|mio\.?|mln|millions?",
}
_WITH_MONEY = {
    word: re.compile(rf"(?:in |en )?(?:{MONEY})? ?(?:{form}) ?(?:{MONEY})?", re.I)
    for word, form in _MULTIPLES.items()
}


def multiple(unit: str) -> str:
    """`thousands` for `£k`, `tkr` or `NOK 000`, `millions` for `AED m`, and blank for others."""
    return next((word for word, form in _WITH_MONEY.items() if form.fullmatch(unit)), "")


def multiple_in(text: str) -> str:
    """The multiple that a header or a title names among its words: `All figures in £000`."""
    words = re.findall(r"[^\s()\[\],:;]+", text[:200])
    units = [*words, *map(" ".join, pairwise(words))]
    # A lone letter is not enough here, as it is in brackets.
    sure = (unit for unit in units if re.search(rf"{MONEY}|000|thousand|million", unit, re.I))
    return next(filter(None, map(multiple, sure)), "")


def has_currency(text: str) -> bool:
    """Whether the text holds a currency's sign or code."""
    return bool(_MARK.search(text))


def mixed_currencies(lines: str) -> list[str]:
    """The marks in a column's cells, if no one currency can be meant by them all."""
    if not _NOT_A_FIGURE.search(lines):
        return []
    # Without their figures, a million cells are a handful of words to search.
    words = " ".join(set(lines.translate(_NO_DIGITS).split()))
    marks = {mark.casefold(): mark for mark in sorted(_MARK.findall(words))}
    meanings = [_MEANINGS[mark] for mark in marks if mark in _MEANINGS]
    return list(marks.values()) if meanings and not frozenset.intersection(*meanings) else []
