"""CI's comparison of the output that the docs show with the real one."""

import runpy

import pytest

from tests.test_layout import ROOT

missing = runpy.run_path(str(ROOT / ".ci" / "shown_output.py"))["missing"]
PRINTED = "All 14,975 hours are covered,\nat a profit of 220,465.\n\nTeams\n ─────\n  6 people\n"


@pytest.mark.parametrize(
    "shown",
    [
        "",
        "All 14,975 hours are covered, at a\nprofit of 220,400.",
        "All 14,975 hours …\n\nTeams\n ──\n 6 people",
    ],
)
def test_layout_and_small_differences_are_free(shown):
    assert missing(shown, PRINTED) is None


@pytest.mark.parametrize(
    ("shown", "passage"),
    [
        ("at a profit of 230,465.", "at a profit of 230,465."),
        ("Teams\n 7 people", "Teams\n 7 people"),
        ("hours are short", "hours are short"),
        ("Teams\n\nAll 14,975", "All 14,975"),
    ],
)
def test_another_figure_word_or_order_is_named(shown, passage):
    assert missing(shown, PRINTED) == passage
