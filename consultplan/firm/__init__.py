"""The one picture of the firm that every model starts from.

`reading.read_firm` turns an instance into a `firm.Firm`; a model with no demand to lay out uses
its base, `facts.FirmFacts`. `building` has the steps in their order. `time/` has the calendar and
attendance; `staff/` people, grades, kinds of work, rates and rules; `work/` projects, links, demand
and bookings; `progress/` hours worked and work left; `sizes/` the distributions of uncertain work.
`what_if/` edits the tables before they are read, and defines a hire and a trainee. `plans/` lays
an earlier plan on the firm. `coverage/` says who can cover which load, and `futures/` samples it.
"""
