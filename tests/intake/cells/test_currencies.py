import pytest

import consultplan
from consultplan.intake.cells.numbers import parse_number
from tests.helpers import small_firm


@pytest.mark.parametrize("text", ["AED 1200", "1200 zar", "US$1200", "1200 kr.", "₪1200", "1200Kč"])
def test_a_currency_mark_is_dropped(text):
    assert parse_number(text) == 1200


@pytest.mark.parametrize(
    ("rates", "mixed"),
    [
        (["€50", "£50"], "£ and €"),
        (["USD 50", "50 CAD"], "CAD and USD"),
        (["$50", "50 USD"], ""),
        (["£400/day", "50"], ""),
        (["50 kr", "50 SEK"], ""),
    ],
)
def test_a_column_that_mixes_currencies_is_a_warning(rates, mixed):
    people = [{"person": p, "hours": 40, "cost_rate": r} for p, r in zip("AB", rates, strict=True)]
    said = " ".join(consultplan.check(small_firm(people=people)).summary["warnings"])
    assert (f"cost_rate: sums in {mixed}" in said) == bool(mixed)
