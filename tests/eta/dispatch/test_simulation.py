from tests.eta.helpers import CHAPTER_6, eta, people, profile, rows, solve


def finishes(*projects):
    """Mean finishes of projects that each have an owner of their own."""
    result = solve(
        {"scenarios": 200},
        people=people(*projects),
        profiles=profile("usual", CHAPTER_6),
        tasks=rows("project profile owner", *((name, "usual", name) for name in projects * 2)),
    )
    return eta(result, "finish_mean")


def test_a_project_meets_the_same_luck_whatever_else_is_planned():
    assert finishes("A", "B")["B"] == finishes("B")["B"]


def test_kinds_of_task_do_not_share_their_sampling_error():
    result = solve(
        {"scenarios": 200},
        people=people("A", "B"),
        profiles=profile("a", CHAPTER_6) + profile("b", CHAPTER_6),
        tasks=rows("project profile owner", ("A", "a", "A"), ("B", "b", "B")),
    )
    means = eta(result, "finish_mean")
    assert means["A"] != means["B"]
