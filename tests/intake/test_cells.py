import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.cells.amounts import AMOUNT, Shape
from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.kinds import PROBABILITY, YES_NO, When, WorkDays
from consultplan.intake.cells.numbers import CellError, CellStyle, parse_number
from consultplan.intake.names import guard, unguard

POINT, COMMA, UNKNOWN = CellStyle(False, True), CellStyle(True, False), CellStyle(None, None)
NEARLY_VALID = st.text("0123456789.,:%$€ -+e/()WwTjanMarunifom;²٣", max_size=24)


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


@given(
    st.dates(date(1970, 1, 1), date(2068, 1, 1)),
    st.sampled_from(
        [
            *["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%d 00:00:00", "%Y-%m-%dT09:30:00Z"],
            *["%d/%m/%Y", "%d.%m.%y", "%m/%d/%Y", "%m/%d/%Y 12:00 AM"],
            *["%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%A, %d %B %Y"],
        ]
    ),
)
def test_any_spelling_gives_the_date_back(day, pattern):
    assert parse_date(day.strftime(pattern), day_first=pattern.startswith("%d")) == day


def test_months_and_weeks_open_and_close():
    assert parse_date("Feb 2027") == date(2027, 2, 1)
    assert parse_date("2027-02", closing=True) == date(2027, 2, 28)
    assert parse_date("2027-W01") == date(2027, 1, 4)
    assert parse_date("4th of January 2027") == date(2027, 1, 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("01/02/2027", "date_order"), ("2027-02-30", "exists"), ("soon", "not a date")],
)
def test_doubtful_dates_name_the_cause(text, cause):
    with pytest.raises(CellError, match=cause):
        parse_date(text)


@given(st.sampled_from(["triangular", "pert"]), st.lists(st.floats(0, 1e9), min_size=3, max_size=3))
def test_a_distribution_is_read_exactly_or_refused_as_backwards(name, values):
    text = f"{name}({', '.join(map(repr, values))})"
    if values == sorted(values):
        assert list(AMOUNT.parse(text)[1:4]) == values
    else:
        with pytest.raises(CellError, match="backwards"):
            AMOUNT.parse(text)


def test_distributions_with_decimal_commas_and_without_spread():
    assert AMOUNT.parse("Uniform(1,5; 2,5)")[:4] == (Shape.UNIFORM, 1.5, 2, 2.5)
    assert AMOUNT.parse("normal(5, 0)").shape == Shape.FIXED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("unifrom(1, 2)", "did you mean 'uniform'"),
        ("normal(1)", r"normal\(mean, sd\)"),
        ("normal(1, -1)", "negative"),
        ("lognormal(0, 1)", "mean above 0"),
        ("uniform(50", "quotes"),
        ("ramp", "known variable"),
        ("-3", "negative"),
    ],
)
def test_bad_amounts_name_the_cause(text, cause):
    with pytest.raises(CellError, match=cause):
        AMOUNT.parse(text)


@given(st.one_of(st.text(max_size=30), NEARLY_VALID))
def test_any_text_gives_a_finite_value_or_our_own_error(text):
    for parse in (parse_number, AMOUNT.parse, When().parse):
        try:
            value = parse(text)
        except CellError:
            continue
        parts = value if isinstance(value, tuple) else (value,)
        assert not any(map(math.isinf, parts)) and not all(map(math.isnan, parts))


def test_small_kinds():
    assert WorkDays().parse("Mon-Thu") == "1111000"
    assert WorkDays().parse("Sunday to Tue, Fri") == "1100101"
    assert YES_NO.parse("No") is False
    with pytest.raises(CellError, match="write 60%"):
        PROBABILITY.parse("60")


@given(st.text("='+-@a \t", max_size=5))
def test_guarded_text_is_no_formula_and_comes_back(text):
    assert not guard(text).startswith(("=", "+", "-", "@", "\t"))
    assert unguard(guard(text)) == text
