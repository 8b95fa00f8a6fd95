"""What the briefing puts to the meeting, on firms worked on paper."""

import consultplan
from tests.weekly.monday.office import MONDAYS, content, project, tables


def planned(**parts):
    skip = ["hours-to-sell", "hiring"]
    result = consultplan.plan(content(**parts), today=MONDAYS[0], skip=skip)
    return result, result.tables["decisions"].set_index("topic")


def test_a_shortage_and_a_deal_that_does_not_fit_lead_the_headline():
    """Two designers have 80 hours for 92. Port needs all three builders, and Bank keeps one."""
    parts = tables()
    parts["demand"][0]["hours"] = "60 hours a week"
    parts["demand"][4]["hours"] = "120 hours a week"
    result, decisions = planned(**parts)
    assert result.headline.startswith("We are 24 hours short")
    assert result.headline.endswith("1 deal does not fit.")
    assert decisions.loc["uncovered", "finding"].startswith("Nobody covers 24 hours of Design on")
    assert f"for about {24 * 90:,}," in decisions.loc["uncovered", "action"]
    assert "start on 1 Feb, we are 160 hours short" in decisions.loc["deal", "finding"]


def test_many_overruns_make_one_decision():
    """Each has 80 hours at 100, against a budget of 5,000, 4,000, 3,000 or 2,000."""
    budgets = dict(zip("ABCD", (5000, 4000, 3000, 2000), strict=True))
    result, decisions = planned(
        projects=[project(n, "2027-01-04", "2027-02-26", revenue=b) for n, b in budgets.items()],
        demand=[{"project": n, "skill": "Build", "hours": "10 hours a week"} for n in budgets],
    )
    assert result.headline == "All signed work is staffed, but 4 projects are at risk."
    assert (
        "4 projects may overrun their fees or budgets, by about 18,000"
        in decisions.loc["risk", "finding"]
    )
    assert decisions.loc["risk", "action"].endswith("first on D and C.")


def test_deals_with_no_work_listed_get_one_warning_and_one_decision():
    result, decisions = planned(demand=tables()["demand"][:4])
    assert result.warnings == [
        "deals with neither `demand` nor a `template` count in no figure: Port and Zoo"
    ]
    assert "No figure here counts 2 deals worth 39,000" in decisions.loc["input", "finding"]


def test_timesheets_that_stop_weeks_ago_get_a_warning():
    worked = [{"date": "2027-01-08", "person": "Ana", "project": "Audit", "hours": 40}]
    skip = ["hours-to-sell", "portfolio", "deals", "hiring"]
    result = consultplan.plan(content(timesheets=worked), today=MONDAYS[3], skip=skip)
    assert any("`timesheets` lack the last 2 weeks" in warning for warning in result.warnings)


def test_many_late_projects_make_three_decisions():
    """Five projects each want 20 hours in a week in which there are 10."""
    names = "ABCDE"
    _, decisions = planned(
        people=[{"person": "Cy", "hours_per_week": 10, "skills": "Build"}],
        projects=[project(n, "2027-01-04", "2027-01-08") for n in names],
        demand=[{"project": n, "skill": "Build", "hours": "20 hours"} for n in names],
    )
    late = decisions.loc["risk"]
    assert len(late) == 3 and late["subject"].iloc[-1] == "3 projects"
    assert all("is set to miss its date of 8 Jan" in text for text in late["finding"][:2])
