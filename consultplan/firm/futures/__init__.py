"""Sampled futures: which deals are won, when they start, and what they take.

`luck` gives random numbers by name, `sampler` turns them into a firm's futures, and `timing` lays
a project that has slipped or overrun onto the calendar. `knock_on` passes delays along links.
"""
