# Run: consultplan assign-staff configs/small-firm.yaml
#
# An invented firm of eight people and six projects, with a generated history. This one file
# feeds every model, in format 1.
format: 1
calendar: {unit: week, start: 2027-01-04, periods: 13}

# The firm: part time, a four-day week, a joiner and a leaver; leave and office holidays.
people: ../data/small-firm/people.csv
leave: ../data/small-firm/leave.csv
skills: ../data/small-firm/skills.csv
abilities: ../data/small-firm/abilities.csv

# The work: four signed projects and two open deals. Demand has a column for each week of a project.
projects: ../data/small-firm/projects.csv
demand: ../data/small-firm/demand.csv
bookings: ../data/small-firm/bookings.csv
variables:
  migration: "triangular(40, 50, 90)"   # one draw: if it is hard, it is hard in both its weeks

# For robust-portfolio: what depends on what.
links: ../data/small-firm/links.csv

# For markov-eta: each project's tasks, and how many days such tasks have taken before.
tasks: ../data/small-firm/tasks.csv
history: ../data/small-firm/history.csv

# Settings stand under their command's name. Each is also a flag, and the flag wins.
robust-portfolio:
  discount: 0.998   # a week
  bad_luck: 4       # bits: survive any events whose chances multiply to 1 in 16 or more
assign-staff:
  min_booking: 4
  max_projects_per_person: 2
  allow_shortfall: true
schedule-improvements:
  risk: 10%
markov-eta:
  unit: day
