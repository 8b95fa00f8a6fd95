"""How the firm's estimates run, and how well ranges learnt from them would have held.

It plans nothing: the learning itself is in `firm/estimates`, which the models draw on. `input/`
gathers the finished work, `backtest/` forecasts each part of it from what was known before, and
`report/` says what came out.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
