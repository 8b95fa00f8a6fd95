import pytest

from tests.helpers import refusal
from tests.intake.sheets.reading import demand, rows, said

WIDE, LONG = "project,1,2\n", "project,step,hours\n"
A, B = "Oak,12,24\n", "Elm,6,\n"
SAME = {
    "subtotals": f"{WIDE}{A}Oak Total,12,24\n{B}Total Elm,6,\nGrand Total,18,24\n",
    "first": f"{WIDE}Total hours,18,24\n{A}{B}",
    "footer": f"{WIDE}{A}{B}Total,18,24\n\nPrinted 5 Jan 2027, 09:00, by ops,\nPage 1 of 1\n",
    "german": f"{WIDE}{A}Oak Ergebnis,12,24\n{B}Gesamtsumme,18,24\n",
    "french": f"{WIDE}{A}Sous-total,12,24\n{B}Total général,18,24\n",
    "japanese": f"{WIDE}{A}{B}合計,18,24\n",
    "sum and average": f"{WIDE}{A}{B}Sum,18,24\nAverage,9,24\n",
    "no label": f"{WIDE}{A}{B},18,24\n",
    "formulas": f"{WIDE}{A}{B}Total,=SUM(B2:B3),=SUM(C2:C3)\n",
    "label in another column": f"team,{WIDE}x,{A}y,{B}Total,,18,24\n",
    "by a column that is not read": f"team,{WIDE}North,{A},North total,12,24\nSouth,{B}",
    "by regions": f"{WIDE}{A}Total North,12,24\nElm,2,\nElm,4,\nTotal South,6,\n",
    "label under step": f"{LONG}Oak,1,12\nOak,2,24\nOak,Total,36\nElm,1,6\nElm,Total,6\n",
    "for each step": f"{LONG}Oak,1,12\nOak,2,24\nElm,1,6\nTotal,1,18\nTotal,2,24\n",
    "in a grouped sheet": f"{LONG}Oak,1,12\n,2,24\nOak Total,,36\nElm,1,6\nTotal,,42\n",
    "column": "project,Hours,1,2\nOak,36,12,24\nElm,6,6,\nTotal,42,18,24\n",
    "column with no name of ours": "project,1,2,Total 2027\nOak,12,24,36\nElm,6,,6\n",
}


@pytest.mark.parametrize("form", SAME)
def test_totals_are_not_counted_again(tmp_path, form):
    assert demand(tmp_path, SAME[form], format=2) == [18, 24, 0, 0]


@pytest.mark.parametrize(
    ("table", "content", "names"),
    [
        ("people", "person,hours\nA,40\nB,30\nTotaal,70\n", "A B"),
        ("people", "person,fte,cost_rate\nA,1,50\nB,0.5,70\nTotal,1.5,60\n", "A B"),
        ("people", "person,hours\nA,33.3\nB,33.3\nC,33.3\nTotal,100\n", "A B C"),
        ("leave", "person,from,to,Taken\nA,1,1,5\nB,2,2,5\nTotal,,,10\n", "A B"),
        ("projects", 'project,revenue\nP,"£1,000"\nQ,£500\nTOTAL:,"£1,500"\n', "P Q"),
        ("timesheets", "date,person,hours\n1,A,1:30\n2,B,2:00\nTotal,,3:30\n", "A B"),
        ("timesheets", "date,person,hours\n1,A,1:30\n2,B,2:00\n,,3:30\n", "A B"),
        ("estimates", "project,estimate,actual\nP,4,5\nQ,6,9\nAverage,5,7\n", "P Q"),
        ("people", "person,hours\nA,40\nSum,40\nB,40\n", "A Sum B"),
        ("people", "person,hours\nA,40\nB,40\nSum,40\n", "A B Sum"),
        ("people", "person,hours\nA,20\nB,20\nC,40\n", "A B C"),
        ("projects", "project,revenue\nP,1\nQ,3\nTotal Care,4\nTotal,8\n", "P Q Total Care"),
        ("projects", "project,revenue\nP,9\nTotal,4\nQ,3\n", "P Total Q"),
        (
            "projects",
            "project,revenue\nMedia,2\nP,1\nGenerated Power,\n",
            "Media P Generated Power",
        ),
        ("leave", "person,from,hours\nA,1,2\nB,2,2\nAll,3,4\n", "A B All"),
        ("demand", f"{LONG}P,1,1\nQ,1,3\nTotal Care,1,4\n", "P Q Total Care"),
        ("demand", f"{LONG}P,1,4\nTotal,1,4\nTotal,2,9\n", "P Total Total"),
    ],
)
def test_totals_leave_every_table_and_real_names_stay(tmp_path, table, content, names):
    column = "person" if "person" in content else "project"
    assert " ".join(name for (name,) in rows(tmp_path, table, content, column, format=2)) == names


def test_what_is_left_out_or_in_doubt_is_said(tmp_path):
    assert "left out totals on lines 3, 5 and 6" in said(tmp_path, "demand", SAME["subtotals"])[0]
    stale = f"{WIDE}{A}Oak Total,10,20\n{B}"
    assert "'Oak Total' looks like a row of totals" in said(tmp_path, "demand", stale)[1]
    assert "line 3: 'Oak Total'" in refusal(demand, tmp_path, stale, format=2)
    chance = "person,hours\nA,1\nB,3\nTotal Care,4\n"
    assert "kept 'Total Care' on line 4" in said(tmp_path, "people", chance)[1]
