"""Rolling-origin back-tests: each month is forecast from the work that was finished before it.

`folds` cuts the history, `cases` forecasts a fold's tasks, totals and work left beside a simple
rival, and `scores` says how each did.
"""
