# Run: consultplan markov-eta configs/dispatch.yaml
#
# Who works on what today? The three projects and two people of Bishop's thesis (1996).
format: 1
calendar: {unit: day}

people: ../data/dispatch/people.csv
abilities: ../data/dispatch/abilities.csv   # efficiency 1.2 does 6 days' work in 5
projects: ../data/dispatch/projects.csv     # due in days; late_cost for each day past it
tasks: ../data/dispatch/tasks.csv           # fixed lengths, done in `order`

markov-eta:
  objective: profit-rate   # the thesis's measure; the default is late-cost
