# Run: consultplan markov-eta configs/chains.yaml
#
# How long will a task take? These are the two chains of Bishop's thesis (1996).
# There are no people, so the answer is each project's time on its own.
format: 1
calendar: {unit: day}

# After each day's work, a task is done (p_done), goes on hold (p_hold) or goes on.
profiles: ../data/chains/profiles.csv

# One task a project. Add a `worked` column for tasks that are under way.
tasks: ../data/chains/tasks.csv
