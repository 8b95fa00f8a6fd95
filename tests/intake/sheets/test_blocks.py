import pytest

from tests.helpers import refusal
from tests.intake.sheets.reading import MONTHS, demand, rows, said

SAME = {
    "repeated header": "project,1,2\nOak,12,24\nProject,1,2\nElm,6,\n",
    "wider second block": "project,1,2\nOak,12,24\n\nDeals\nproject,1,2,3\nElm,6,,\n",
    "other order": "project,step,hours\nOak,1,12\nOak,2,24\nhours,project,step\n6,Elm,1\n",
    "shifted": "project,1,2\nOak,12,24\n\n,project,1\n,Elm,6\n",
    "side by side": "project,1,2,,project,1\nOak,12,24,,Elm,6\n",
    "groups": "project,step,hours\nOak,1,12\n,2,24\nElm,1,6\n",
    "nested groups": "project,skill,step,hours\nOak,Tax,1,12\n,,2,24\nElm,Tax,1,6\n",
    "wide groups": "project,skill,1,2\nOak,Tax,12,\n,Law,,24\nElm,Tax,6,\n",
    "name on a line of its own": "project,step,hours\nOak,,\n,1,12\n,2,24\n\nElm,,\n,1,6\n",
    "hours over steps": "project,Hours,\n,1,2\nOak,12,24\nElm,6,\n",
    "weeks over dates": "project,Week 1,Week 2\n,2027-01-04,2027-01-11\nOak,12,24\nElm,6,\n",
    "month over days": ",Jan 2027,\nproject,4,11\nOak,12,24\nElm,6,\n",
    "month over weeks": ",Jan 2027,\nproject,W1,W2\nOak,12,24\nElm,6,\n",
    "row of units": "project,step,hours\n,,(minutes)\nOak,1,720\nOak,2,1440\nElm,1,360\n",
    "title with a date": "Exported,2027-01-11\nproject,1,2\nOak,12,24\nElm,6,\n",
    "comment": "project,1,2\n# checked on Friday\nOak,12,24\nElm,6,-\nSource: finance\n",
    "code fence": "```csv\nproject,1,2\nOak,12,24\nElm,6,\n```\n",
    "full-width digits": "project,1,2\nOak,１２,24\nElm,6,\n",
    "a project called Project": "project,1,2\nProject,12,24\nElm,6,\n",
}


@pytest.mark.parametrize("form", SAME)
def test_every_layout_gives_the_same_demand(tmp_path, form):
    assert demand(tmp_path, SAME[form], format=2) == [18, 24, 0, 0]


def test_a_year_over_months_dates_them(tmp_path):
    content = ",2026,2027,\nproject,Dec,Jan,Feb\nOak,5,10,20\n"
    assert demand(tmp_path, content, calendar=MONTHS | {"start": "2026-12-01"}) == [5, 10, 20, 0]


@pytest.mark.parametrize(
    "content", ["person\nD\nB\n", "office,person\n,Mo\nYork,B\n", "person,hours\nMin,\n*B,\n"]
)
def test_a_short_name_is_no_unit_day_or_footer(tmp_path, content):
    assert len(rows(tmp_path, "people", content, "person")) == 2


def test_a_second_block_may_have_more_columns(tmp_path):
    content = "person,hours\nA,40\nC,\n\nFreelance\nperson,hours,cost_rate\nB,30,90\n"
    assert [name for (name,) in rows(tmp_path, "people", content, "person")] == ["A", "C", "B"]
    assert rows(tmp_path, "people", content, "hours", "cost_rate")[2] == (30, 90)


def test_a_name_in_two_header_rows_is_one(tmp_path):
    content = "project,Win\n,probability\nOak,0.3\n"
    assert rows(tmp_path, "projects", content, "win_probability") == [(0.3,)]


def test_data_above_the_header_is_not_taken_for_a_title(tmp_path):
    content = "A,40\nperson,hours\nB,30\n"
    assert "line 1: 'A' looks like data" in said(tmp_path, "people", content)[1]
    assert "looks like data" in refusal(rows, tmp_path, "people", content, format=2)


def test_groups_are_filled_in_other_tables_with_a_note(tmp_path):
    content = "person,date,project,hours\nA,1,Oak,2\n,2,,3\nB,1,Elm,4\n"
    read = rows(tmp_path, "timesheets", content, "person", "project")
    assert read == [("A", "Oak"), ("A", ""), ("B", "Elm")]
    assert "blank `person` on line 3" in said(tmp_path, "timesheets", content)[0]


@pytest.mark.parametrize(
    "content",
    [
        "project,step,hours\nOak,1,1\nOak,2,2\n,3,4\n",
        "project,1,2\nOak,1,2\nElm,1,2\n,7,9\n",
        "project,step,hours\nOak,1,1\nproject,step,hours\n,3,4\n",
    ],
)
def test_a_blank_that_is_no_group_is_refused(tmp_path, content):
    assert "line 4, project: is blank" in refusal(demand, tmp_path, content)
