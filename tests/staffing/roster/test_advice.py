"""Advice speaks of the same hire as --hire, and of a trainee whom the tables can describe."""

import pytest

from tests.staffing.helpers import one_person, rows, solve

# S is 90 hours short or more in each of two periods, so every hour of a hire saves 100.
FIRM = one_person([], periods=2) | {
    "people": rows("person hours", ("A", 20), ("B", 40), ("C", 40)),
    "skills": rows("skill external_rate", ("S", 100), ("T", 100)),
    "abilities": rows("person skill efficiency", ("A", "S", 0.5), ("B", "T", 1), ("C", "T", 1)),
    "demand": rows("project step skill hours", ("P", 1, "S", 200), ("P", 2, "S", 200)),
}
CAPPED = rows("person hours max_utilisation", ("A", 20, 0.5), ("B", 40, 1), ("C", 40, 1))


@pytest.mark.parametrize(
    ("changes", "settings", "saving"),
    [
        ({}, {}, 4_000),
        ({"people": CAPPED}, {}, 2_000),
        ({"leave": [{"person": "A", "from": 1}]}, {}, 4_000),
        ({"leave": [{"person": "everyone", "from": 2}]}, {}, 2_000),
        ({}, {"without": ["A"]}, 4_000),
        ({"abilities": None}, {}, 8_000),
    ],
    ids=["part-time", "capped", "own leave", "shutdown", "leaver", "one pool"],
)
def test_an_advised_hire_saves_what_the_same_hire_saves_as_a_what_if(changes, settings, saving):
    firm = {name: table for name, table in (FIRM | changes).items() if table is not None}
    advised = solve(firm, advice=True, **settings).summary
    hired = solve(firm, hire=["S"], **settings).summary
    assert advised["best_hire_saving"] == pytest.approx(saving)
    assert advised["expected_cost"] - hired["expected_cost"] == pytest.approx(saving)


def test_a_trainee_saves_what_their_row_in_abilities_then_saves():
    # B's 80 idle hours, at A's half speed.
    advised = solve(FIRM, advice=True).summary
    learnt = [*FIRM["abilities"], {"person": "B", "skill": "S", "efficiency": 0.5}]
    trained = solve(FIRM | {"abilities": learnt}).summary
    assert advised["best_training_saving"] == pytest.approx(4_000)
    assert advised["expected_cost"] - trained["expected_cost"] == pytest.approx(4_000)
