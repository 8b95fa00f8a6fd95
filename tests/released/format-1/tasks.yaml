# Invented. This file and the plan in `today` are format 1 as released: never edit them.
format: 1
calendar: {unit: week, start: 2027-01-04, periods: 8}
people:
  - {person: A, hours_per_week: 40}
  - {person: B, hours_per_week: 40}
projects:
  - {project: P, due: 3, late_cost: 100}
  - {project: Q, due: 2, late_cost: 50}
tasks:
  - {project: P, periods: 2}
  - {project: P, periods: 1}
  - {project: Q, periods: 2}
