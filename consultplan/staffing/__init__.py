"""staff-projects: when projects run, and with whom, so that outside help costs least.

Effort is uncertain and staff are booked before it is known. Given a price for an hour of each skill
in each period, every work package is a newsvendor and every project a shortest path, so the method
is Lagrangian relaxation with exact expectations. `input` builds the problem. `pricing` finds the
prices and their lower bound, `search` turns them into a schedule by annealing, and `roster` staffs
it. `proof` (the plain MILP) and `lattice` (dynamic programming, for few projects) close the gap.
`method` runs those stages in order, and `replan` does so near an earlier plan. `reassign` plans on
sampled futures for staff who can move once the work is known. `baselines` holds the paper's methods
and its instance generator. `check` verifies any plan, and `report` presents it.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
