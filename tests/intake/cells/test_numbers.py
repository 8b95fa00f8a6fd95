import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.cells.numbers import CellError, Style, parse_number

POINT, COMMA, UNKNOWN = Style(False, True), Style(True, False), Style(None, None)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000),
        ("1.200,50", 1200.5),
        ("1,300.00", 1300),
        ("1 200,5", 1200.5),
        ("1\u00a0200", 1200),
        ("1'200.5", 1200.5),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("60%", 0.6),
        ("12,5 %", 0.125),
        ("$1,200", 1200),
        ("-$5", -5),
        ("120,50 €", 120.5),
        ("(1,200.00)", -1200),
        ("\u22123", -3),
        ("7:30", 7.5),
        ("40 h", 40),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert parse_number(text) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["nan", "-inf", ".inf", "1e999", "1,2,3", "7:75", "1_000", "12 34", "n/a"]
)
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(CellError):
        parse_number(text)


def test_three_digits_after_a_mark_follow_the_column():
    assert (parse_number("1.200", POINT), parse_number("1.200", COMMA)) == (1.2, 1200)
    with pytest.raises(CellError, match="ambiguous"):
        parse_number("1.200", UNKNOWN)


@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_grouping_gives_the_number_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, UNKNOWN) == cents / 100
