"""`robust-portfolio`: which projects to start, and when, so that value survives bad luck.

A plan is judged by its worst case: the NPV that is left after the most damaging lost deals,
failures and delays whose chances multiply to at least 2**-bad_luck, when the firm re-plans after
each of them. Three searches nest. `schedule/` finds the best NPV schedule, for the first plan and
for every re-plan, and `packing/` takes over where staff or spending are tight. `worst_case/` finds
a given plan's worst case by branch and bound. `robust/` searches over plans for the best worst
case, and bounds it. `input/` reads the problem, `planner` runs the stages, `simulation` samples the
chosen plan's NPV, `check` verifies it, and `report/` puts it into words.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__, build_problem="input.reading")
