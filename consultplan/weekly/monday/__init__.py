"""`plan`, the weekly run: every model that the files can feed, made to agree, in one folder.

`parts` says which models there are and what feeds each, and `sections` gives each its settings.
`running` solves them in order, with `agreeing` handing starts from one to the next. `earlier` reads
the plan that the folder holds, `result` sums up, and `files` replaces the folder.
"""

from consultplan.lazy import lazy_exports

__getattr__ = lazy_exports(__name__, {"Settings": "settings", "plan": "planner"})
