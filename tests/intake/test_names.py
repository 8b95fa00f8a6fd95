from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.names import guard, unguard


@given(st.text("='+-@a \t", max_size=5))
def test_guarded_text_is_no_formula_and_comes_back(text):
    assert not guard(text).startswith(("=", "+", "-", "@", "\t"))
    assert unguard(guard(text)) == text
