"""assign-staff: who does which hours, and why not when it cannot be done.

Periods are planned in turn, against ranked goals: cover demand, move little from the previous
plan, then seek the objective. An LP without team rules gives a bound and a first plan. LP diving
repairs that plan until it keeps the rules, large-neighbourhood search improves it, and on small
firms a mixed-integer model proves it best. `planner` runs these steps, and `check` verifies the
outcome without them.

`input/` reads the firm into a `Problem`. `model/` states some of its periods as choices, goals
and linear models. `search/` finds and proves plans. `advice/` explains a shortage and tries
remedies. `report/` turns it all into figures, tables and words.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__, build_problem="input.building")
