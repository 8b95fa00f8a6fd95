"""How many idle hours can be sold at a known risk.

A chance-constrained programme, solved by sample average approximation: draw futures of the
pipeline, and sell the most that overbooks no more than the accepted share of them. `input/` reads
the firm and its offers, `sampling` says how many futures, and `full_price` covers each before any
sale. `plain` is the paper's programme, for a solver. `hours/` learns each period's linear limits,
chooses which scenarios to risk, and trims the plan on a second sample. `offers/` picks whole offers
under the same limits. `check` measures the plan on a third sample, `drivers` finds the projects
behind its risk, and `report/` turns that into tables, charts and words.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
