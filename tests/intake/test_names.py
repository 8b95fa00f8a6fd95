from hypothesis import given
from hypothesis import strategies as st

from consultplan.intake.names import NameIndex, guard, unguard


@given(st.text("='+-@a \t", max_size=5))
def test_guarded_text_is_no_formula_and_comes_back(text):
    assert not guard(text).startswith(("=", "+", "-", "@", "\t"))
    assert unguard(guard(text)) == text


def index_of(*names, people=True):
    index = NameIndex(people)
    for position, name in enumerate(names):
        index.add(name, position)
    return index


def test_a_person_is_found_in_either_order():
    index = index_of("Ana de Sol", "Berg, Bo")
    assert [index.find(text) for text in ("de Sol, Ana", "DE SOL Ana", "Bo Berg")] == [0, 0, 1]
    assert [index.find(text) for text in ("Ana", "Ana Sol", "de Ana Sol")] == [None] * 3


def test_two_people_with_the_same_words_stay_two():
    index = index_of("Ana Bo", "Bo Ana")
    assert [index.find(text) for text in ("ana bo", "bo ana", "Bo, Ana")] == [0, 1, None]
    assert index.rivals("Bo, Ana") == [0, 1]


def test_an_alias_counts_only_when_it_names_one_row_and_never_above_a_name():
    index = index_of("Alpha One", "Beta", people=False)
    for text, position in [("A-1", 0), ("Beta", 0), ("X", 0), ("X", 1)]:
        index.alias(text, position)
    assert [index.find(text) for text in ("a-1", "Beta", "X", "One Alpha")] == [0, 1, None, None]
