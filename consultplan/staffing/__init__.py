"""staff-projects: when projects run, and with whom, so that outside help costs least.

Effort is uncertain and staff are booked before it is known. Given a price for an hour of each skill
in each period, every work package is a newsvendor and every project a shortest path, so the method
is Lagrangian relaxation with exact expectations. `input` builds the problem. `pricing` finds the
prices and their lower bound, `search` turns them into a schedule, and `roster` staffs it. `proof`
(branch and cut) and `lattice` (dynamic programming, for few projects) close the gap. `method` runs
those stages in order, and `replan` does so near an earlier plan. `baselines` holds the paper's
methods and its instance generator. `check` verifies any plan, and `report` presents it.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
