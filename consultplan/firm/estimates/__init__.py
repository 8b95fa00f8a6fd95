"""What finished work teaches about the work ahead.

`history` is the finished work, which `gathering` takes from the tables and `doubts` looks over.
A `lesson` joins three things learnt from it: `ratios` of actual to estimate by size, the `effects`
of a skill or a project, and the `dependence` between rows. `typical` stands in for a firm with no
history. `work_left` is for work that has begun, and `sizes` lays all this on the demand.
"""
