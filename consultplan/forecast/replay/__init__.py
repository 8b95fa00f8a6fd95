"""Playing a batch of futures, period by period.

`draws` holds the luck. `clocks` says which of its planned periods each project has reached,
`sharing` who does the work that is waiting, and `ledger` what that earns and costs. `playing` runs
them in turn, and gives the `outcomes`.
"""
