import pytest

from consultplan.errors import InputError
from consultplan.portfolio.input.story_flag import read_story
from tests.portfolio.helpers import instance, project, solve, starts

ABC = [project(name, 1, 5, 2) for name in ("Alpha", "Beta", "Gamma")]


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (["Alpha requires Beta", "Beta requires Alpha"], "Alpha needs Beta needs Alpha"),
        (["Alpha requires_any Beta;Gamma", "Beta requires Alpha", "Gamma requires Alpha"], "cycle"),
        (["Alpha requires Alpha"], "to itself"),
        (["Alpha requires Betta"], "'Betta', which is not in `projects`; did you mean 'Beta'"),
        (["Alpha requires Beta,Gamma"], "separate names with `;`"),
        (["Alpha needs Beta"], "requires_any"),
    ],
)
def test_links_that_can_never_be_met_are_named(links, message):
    with pytest.raises(InputError, match=message):
        solve(instance(ABC, links))


def test_a_loop_with_a_way_in_is_allowed():
    source = instance(ABC, ["Alpha requires_any Beta;Gamma", "Beta requires Alpha"])
    assert starts(solve(source)) == {"Gamma": 1, "Alpha": 3, "Beta": 5}


def test_a_chain_longer_than_the_horizon_is_named_and_left_out():
    result = solve(instance(ABC, ["Beta requires Alpha", "Gamma requires Beta"], periods=5))
    assert starts(result) == {"Alpha": 1, "Beta": 3}
    assert "the chain Alpha → Beta → Gamma cannot end before period 6" in result.notes[0]


def test_nothing_fits_the_horizon():
    result = solve(instance(ABC, periods=1))
    assert (starts(result), result.summary["npv"], len(result.notes)) == ({}, 0, 3)


def test_all_faults_come_together():
    spending = [{"period": 1, "limit": 1}, {"period": 1, "limit": 2}]
    source = instance([project("A", 1, -5)], ["A not_with Z"], spending=spending)
    with pytest.raises(InputError) as error:
        solve(source)
    assert [fault.column for fault in error.value.faults] == ["revenue", "others", "period"]


@pytest.mark.parametrize(
    "cell", [{"p_fail": 1.2}, {"duration": 0}, {"duration": ""}, {"cost": ""}, {"overrun_cost": -1}]
)
def test_bad_cells(cell):
    with pytest.raises(InputError, match=next(iter(cell))):
        solve(instance([{**ABC[0], **cell}]))


@pytest.mark.parametrize(
    "settings", [{"budgets": "1,2"}, {"worst_case": "greedy"}, {"discount": 0}, {"bad_luck": -1}]
)
def test_settings_that_cannot_take_effect_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        solve(instance(ABC), **settings)


def test_a_story_may_name_projects_with_commas_and_colons():
    names = ["Audit, phase 2", "Lot: A, north", "J4"]
    story = read_story(["audit, phase 2:fail, Lot: A, north:Delay-Fail,", "J4 : delay"], names)
    assert story == ((0, "fail"), (1, "delay_fail"), (2, "delay"))


@pytest.mark.parametrize(
    ("story", "message"),
    [
        ("Alpha", "must be PROJECT:fail"),
        ("Beta:fail,Alpha:sink", "must be PROJECT:fail"),
        ("Alfa:fail", "did you mean 'Alpha'"),
        ("Alpha:fail,Alpha:delay", "write delay_fail"),
    ],
)
def test_bad_stories(story, message):
    with pytest.raises(InputError, match=message):
        solve(instance(ABC), what_if=story)
