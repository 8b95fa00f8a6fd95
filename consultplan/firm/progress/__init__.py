"""How far the work has got.

`past_starts` finds when work with a window began, and `planned_pace` how an earlier plan spread it.
`timesheets` shares the hours worked among the rows of demand. `work_left` says what each row
still needs, and lays that on the dates that are left. Whoever can judge the work left better
gives `with_work_left` other figures.
"""
