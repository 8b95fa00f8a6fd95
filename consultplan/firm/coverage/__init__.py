"""Who can cover which load, with nobody counted twice.

`supply` writes people's hours into a linear model. `cuts` answers for one load by LP, and keeps
the dual prices as cuts. `skill_group` and `augmenting` answer for thousands of loads by network
flow, and `cover` puts the groups together as a firm.
"""
