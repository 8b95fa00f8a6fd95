import pytest

import consultplan
from consultplan.errors import InputError
from tests.eta.helpers import eta, people, profile, rows, solve


@pytest.fixture
def events(tmp_path):
    def write(*lines):
        (tmp_path / "today.csv").write_text("\n".join(["project,person,state", *lines]), "utf-8")
        return str(tmp_path / "today.csv")

    return write


def test_a_day_of_the_thesis_case(configs, events):
    result = consultplan.solve(
        "markov-eta", configs / "dispatch.yaml", advance=events("P3,R1,", "P2,R2,hold")
    )
    tasks = result.tables["tasks"]
    assert tasks["worked"].tolist() == [0, 0, 1, 0, 0.9]
    assert tasks["state"].tolist() == ["waiting", "waiting", "hold", "waiting", "waiting"]
    assert tasks["owner"].tolist() == ["", "", "R2", "", "R1"]
    assert (result.summary["today"], eta(result, "due")) == ("2", {"P1": 7, "P2": 5, "P3": 3})


def test_following_the_plan_day_by_day_finishes_on_the_forecast_day(tmp_path):
    firm = {"people": rows("person skill_factor", ("R", "0.666667"))}
    result = solve(tasks=rows("project periods", ("P", 2), ("P", 2)), **firm)
    assert eta(result, "finish_p50") == {"P": 6}
    tasks = rows("project periods", ("P", 2), ("P", 2))
    for day in range(1, 7):
        assert result.summary["projects"] == 1
        folder = consultplan.save(result, tmp_path / str(day))
        tasks = str(folder / "tasks.csv") if day > 1 else tasks
        result = solve({"advance": str(folder / "dispatch.csv"), "today": day}, tasks=tasks, **firm)
    assert result.tables["tasks"]["state"].tolist() == ["done", "done"]


def test_rows_follow_one_another_and_open_deals_are_kept(events):
    result = solve(
        {"advance": events("A,R,done", "A,R,", "B,,waiting")},
        people=people("R"),
        profiles=profile("x", [(0.1, 0.5, 2)]),
        projects=rows("project win_probability", ("A", 1), ("B", 1), ("Deal", 0.5)),
        tasks=rows(
            "project profile state",
            *[("A", "x", ""), ("A", "x", ""), ("B", "x", "hold"), ("Deal", "x", "")],
        ),
    )
    tasks = result.tables["tasks"]
    assert tasks["state"].tolist() == ["done", "waiting", "waiting", "waiting"]
    assert tasks["worked"].tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        (["P2,R1,"], "line 2, person: 'R1' lacks 'T2'"),
        (["P3,R1,done", "P3,R2,"], "line 3, project: 'P3' has no open task"),
        (["P9,R1,"], "'P9' is not in `projects`"),
    ],
)
def test_impossible_events_are_refused(configs, events, lines, complaint):
    with pytest.raises(InputError, match=complaint):
        consultplan.solve("markov-eta", configs / "dispatch.yaml", advance=events(*lines))
