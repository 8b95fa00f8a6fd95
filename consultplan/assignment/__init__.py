"""assign-staff: who does which hours, and why not when it cannot be done.

There are two methods, both against ranked goals: cover signed work and then deals, move little from
the previous plan, then seek the objective. `steady/` plans whole roles by ruin and recreate, with
`packing/` as its compiled form for large firms. For the other objectives `search/` plans periods
in turn, by LP diving and large-neighbourhood search on the linear models of `model/`. `plain/` has
the textbook model of each, which proves small plans best. `planner` runs these steps, and `check`
and `check_steady` verify the outcome without them.

`input/` reads the firm into a `Problem`. `advice/` explains a shortage and tries remedies.
`report/` turns it all into figures, tables and words.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__, build_problem="input.building")
