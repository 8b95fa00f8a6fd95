"""All five commands keep every fact of a random firm."""

from dataclasses import replace

import pytest

import consultplan
from tests.agreement.checker import Plan, faults
from tests.agreement.random_firm import TODAY, instance_of, random_facts

COLUMNS = ["person", "project", "skill", "grade", "period", "hours"]


def spans(table, first, last, offset=1):
    groups = table.groupby("project")
    return {name: (max(rows[first].min() - offset, 0), rows[last].max()) for name, rows in groups}


def work(table):
    return list(table[COLUMNS].itertuples(index=False, name=None))


def plans(facts, reassign="none"):
    instance = consultplan.load(instance_of(facts))

    def run(command, **settings):
        return consultplan.solve(command, instance, today=str(TODAY), jobs=1, **settings)

    starts = run("staff-projects", effort=0.05, compare_ev=False, reassign=reassign)
    when, who = (
        spans(starts.tables["schedule"], "period", "period"),
        work(starts.tables["staffing"]),
    )
    yield starts.command, Plan(when, who, starts.figures["late_cost"])

    for objective in ("max-profit", "steady"):
        teams = run(
            "assign-staff", objective=objective, min_win=0.5, allow_shortfall=True, effort=0.05
        )
        when = spans(teams.tables["roles"], "period", "last_period")
        yield objective, Plan(when, work(teams.tables["assignments"]))

    # It reports no starts, and must have taken the same ones as the teams.
    sold = run("schedule-improvements", risk_of="any").tables["improvements"]
    yield "schedule-improvements", Plan(when, sold=sold.groupby("period")["hours"].sum().to_dict())

    chosen = run("robust-portfolio", effort=0.05, scenarios=20)
    rows = chosen.tables["portfolio"].query("~backup")
    yield (
        chosen.command,
        Plan(spans(rows, "start", "finish"), late_cost=chosen.figures["late_cost"]),
    )

    tasks = run("markov-eta", open_deals=True, effort=0.05, scenarios=20).tables["timetable"]
    who = [(row.person, row.project, row.skill, "", 0, 0) for row in tasks.itertuples()]
    yield "markov-eta", Plan(spans(tasks, "start", "end", offset=0), who, whole_weeks=False)


@pytest.mark.parametrize(
    ("seed", "reassign"), list(enumerate(["any", "none", "none", "none", "none"]))
)
def test_every_command_keeps_every_fact(seed, reassign):
    facts = random_facts(seed)
    found = {command: faults(facts, plan) for command, plan in plans(facts, reassign)}
    assert {command: wrong for command, wrong in found.items() if wrong} == {}


def test_the_checker_notices_each_kind_of_fault():
    facts = random_facts(0)
    _, plan = next(plans(facts))
    person, _, project = facts.never[1]
    broken = {
        "standing": replace(plan, spans=plan.spans | {"Lost": (0, 2)}),
        "timing": replace(plan, spans=plan.spans | {"Begun": (1, 4)}),
        "links": replace(plan, spans=plan.spans | {"Next": plan.spans["First"]}),
        "lateness": replace(plan, late_cost=1e6),
        "people": Plan({project: (0, 2)}, [(person, project, "Tax", "", 0, 0)]),
        "hours": replace(plan, work=[(*row[:5], 50) for row in plan.work]),
        "bookings": replace(plan, work=[row for row in plan.work if row[1] != "Begun"]),
        "sales": replace(plan, sold={1: 240}),
    }
    for rule, wrong in broken.items():
        assert any(fault.startswith(rule) for fault in faults(facts, wrong)), rule
