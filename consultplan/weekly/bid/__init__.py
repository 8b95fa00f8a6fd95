"""bid: should we bid for a deal, and when could we start?

`input/` reads the firm on a calendar long enough to hold the deal at any start. In `weighing/`, a
linear programme finds the hours that our own people cannot do at each start, and the forecast's
replay finds the margin gained. `choice` picks the start, `team` has assign-staff field the deal
then, and `report/` words the decision. `outlook` gives the same answers for every open deal.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
