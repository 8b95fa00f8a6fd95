"""forecast: money by month and finish dates, with ranges, from a replay of the staffed plan.

The method is Monte Carlo simulation with common random numbers. In each future deals are won or
lost, starts slip and sizes are drawn. The firm then works through it period by period, and what
is not done carries over. A batch of futures is played at once, as the last axis of every array.

`input/` reads the firm and its teams into a `Problem`. `replay/` plays it, and `check` verifies
that no hour or money went astray. `variants` makes small changes to a problem, for a `Replayer`
to play under the same luck. `report/` turns the outcomes into figures, tables and words.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__, Replayer="replayer")
