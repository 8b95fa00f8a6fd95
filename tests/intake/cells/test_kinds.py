import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.cells.amounts import AMOUNT
from consultplan.intake.cells.kinds import PROBABILITY, YES_NO, When
from consultplan.intake.cells.numbers import CellError, parse_number
from consultplan.intake.cells.work_days import WorkDays

NEARLY_VALID = st.text("0123456789.,:%$€ -+e/()WwTjanMarunifom;²٣", max_size=24)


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
