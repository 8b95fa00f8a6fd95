"""When work will finish, and who does what today.

Each kind of task is a Markov chain, given in `profiles` or fitted to past work (`learning/`).
`input/` turns the tables into linked projects, each a series of such tasks, and people with speeds
and free time. `completion/` works out exactly how long each project would take alone. With people,
`dispatch/` states who could do which task when as a flexible job shop at expected task times, and
`search/` improves on its priority rules and bounds the result. `check` values the chosen plan
afresh, `dispatch/` plays it out for finish dates that include queueing, and `report/` presents it.
"""

from consultplan.lazy import model_exports

__getattr__ = model_exports(__name__)
