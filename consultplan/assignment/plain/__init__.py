"""The textbook mixed-integer models, each whole in one file.

`hours` is that of the objectives that count money or balance, and `roles` that of `steady`.
`--method plain` gives one to the solver as it stands. The default method uses them on small firms
and on parts of large ones.
"""
