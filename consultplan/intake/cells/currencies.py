"""The currency marks that may stand beside a sum of money. They are dropped, never converted."""

import re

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


def mixed_currencies(lines: str) -> list[str]:
    """The marks in a column's cells, if no one currency can be meant by them all."""
    marks = {mark.casefold(): mark for mark in sorted(_MARK.findall(lines))}
    meanings = [_MEANINGS[mark] for mark in marks if mark in _MEANINGS]
    return list(marks.values()) if meanings and not frozenset.intersection(*meanings) else []
