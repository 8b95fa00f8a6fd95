"""The packing step of `steady` for a large firm, in compiled code.

It is the ruin and recreate of `steady/annealing.py` on a plainer problem, and about a hundred times
as fast. `flat` lays the roles out as arrays, `loops` searches, and `chains` runs it and reads the
outcome, which the caller then fits to the rules in full.
"""
