import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.cells.amounts import AMOUNT, Shape
from consultplan.intake.cells.numbers import CellError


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
