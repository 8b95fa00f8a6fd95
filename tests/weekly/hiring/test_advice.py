"""Whom to hire or train, on paper and against `forecast --hire`."""

import pytest

import consultplan
from consultplan.intake.conventions import TimeSpan
from consultplan.solver import Run
from consultplan.weekly.hiring.advice import advise

FOUR_WEEKS = TimeSpan(4, "week")
ANA = {"person": "Ana", "fte": 1, "cost_rate": 50, "grade": "Consultant", "skills": "Data"}
ALPHA = {"project": "Alpha", "billing": "time", "start": "2027-01-04", "end": "2027-03-26"}
WORK = {"project": "Alpha", "skill": "Data", "grade": "Consultant", "hours": "2 FTE"}


def firm(outside=95, **tables):
    """Twelve weeks of work for two, and only Ana to do it."""
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 12},
        "grades": [
            {"grade": "Partner", "bill_rate": 300},
            {"grade": "Consultant", "bill_rate": 100},
        ],
        "skills": [{"skill": s, "external_rate": outside} for s in ("Data", "Finance", "Law")],
        "people": [ANA],
        "projects": [ALPHA],
        "demand": [WORK],
    } | tables


def forecast(content, **settings):
    return consultplan.solve("forecast", content, scenarios=40, jobs=1, **settings)


def advice(content, **settings):
    return advise(forecast(content, **settings).detail, Run(), FOUR_WEEKS)


def test_a_hire_is_valued_net_of_the_whole_salary():
    found = advice(firm())
    (hire,) = found.tables["hiring"].itertuples()
    assert (hire.advice, hire.what_if) == ("hire", "Data (Consultant)@2027-02-01")
    # Eight weeks at 100 an hour, less 50 in pay; buying those hours would cost 95.
    assert (hire.pay, hire.margin_gained, hire.p_pays) == pytest.approx((16000, 16000, 1))
    assert hire.gain_over_buying_in == pytest.approx(320 * 45)
    assert "16,000" in found.headline
    assert found.headline.public.startswith("Hire for Data (Consultant) from 2027-02-01")
    assert not any("000" in line.public for line in (found.headline, *found.lines))


@pytest.mark.parametrize("buy_in", [False, True])
def test_it_agrees_with_the_forecast_of_that_hire(buy_in):
    deal = ALPHA | {"project": "Deal", "win_probability": "60%"}
    demand = [WORK | {"hours": "1 FTE"}, WORK | {"project": "Deal", "hours": "1 FTE"}]
    content = firm(projects=[ALPHA, deal], demand=demand)
    before = forecast(content, buy_in=buy_in)
    (hire,) = advise(before.detail, Run(), FOUR_WEEKS).tables["hiring"].itertuples()
    after = forecast(content, buy_in=buy_in, hire=[hire.what_if])
    assert hire.margin_gained == pytest.approx(after.summary["margin"] - before.summary["margin"])
    assert (hire.p_pays, hire.margin_gained_p10) == pytest.approx((0.6, -16000))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (firm(outside=40), "Hire nobody: buying in"),
        (firm(demand=[WORK | {"hours": "1.1 FTE"}]), "Hire nobody: no hire would earn"),
        (firm(demand=[WORK | {"hours": "1 FTE"}]), "Hire nobody: by the time"),
        (firm(people=[ANA | {"cost_rate": None}]), "Work is short, but"),
        (firm(calendar={"unit": "week", "start": "2027-01-04", "periods": 4}), "Hiring cannot"),
        (
            firm(
                people=[ANA | {"cost_rate": 20}],
                projects=[ALPHA | {"win_probability": "30%"}],
            ),
            "Hire nobody yet",
        ),
    ],
)
def test_when_nothing_pays_it_says_why(content, words):
    assert advice(content).headline.startswith(words)


def test_it_says_when_waiting_has_no_price():
    behind = [WORK | {"hours": "1.1 FTE"}]
    assert "no price" in advice(firm(outside=None, demand=behind)).lines[0]
    assert not any("no price" in line for line in advice(firm(demand=behind)).lines)


def test_a_hire_starts_when_the_need_sets_in():
    content = firm(demand=[WORK | {"from": "2027-02-15", "to": "2027-03-26"}])
    assert advice(content).tables["hiring"]["start"].tolist() == ["2027-02-15"]


def test_only_a_peer_with_a_neighbouring_skill_is_trained():
    people = [
        ANA | {"skills": "Data; Finance"},
        ANA | {"person": "Partner 1", "grade": "Partner", "skills": "Finance"},
        ANA | {"person": "Lawyer 1", "skills": "Law"},
    ]
    assert advice(firm(people=people)).tables["training"].empty
    people.append(ANA | {"person": "Ben", "skills": "Finance"})
    (trainee,) = advice(firm(people=people)).tables["training"].itertuples()
    assert (trainee.person, trainee.skill, trainee.start) == ("Ben", "Data", "2027-02-01")
    assert trainee.margin_gained == pytest.approx(8 * 40 * 100)
