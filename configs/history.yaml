# Run: consultplan markov-eta configs/history.yaml --backtest
#
# Finish dates learnt from a plain list of past tasks. The firm is invented and its
# history is generated.
format: 1
calendar: {unit: day, start: 2027-03-01}   # with a start, answers are working dates

# One row a past task: its kind, the days it took, and whether it is finished.
# `person`, `start` and `estimate` may be left out. No profiles are given: they are learnt.
history: ../data/history/history.csv

people: ../data/history/people.csv         # one works four days a week, one joins later
abilities: ../data/history/abilities.csv
leave: ../data/history/leave.csv
projects: ../data/history/projects.csv     # an open deal is left out; try --win Retailer
tasks: ../data/history/tasks.csv

# In the evening, record the day and get tomorrow's tasks.csv and plan:
#   --advance data/history/today.csv
