from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.cells.dates import parse_date
from consultplan.intake.cells.numbers import CellError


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
