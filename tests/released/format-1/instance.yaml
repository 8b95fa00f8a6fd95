# Invented. This file and the plans beside it are format 1 as released: never edit them.
format: 1
calendar: {unit: week, start: 2027-01-04, periods: 3}
people:
  - {person: A, hours_per_week: 40, cost_rate: 60}
  - {person: B, hours_per_week: 40, cost_rate: 80}
skills:
  - {skill: Design, bill_rate: 150, external_rate: 120}
projects:
  - {project: P, cost: 10, revenue: 100}
  - {project: Q, cost: 10, revenue: 100}
  - {project: R, cost: 500, revenue: 100}
demand:
  - {project: P, skill: Design, hours: "uniform(50, 90)"}
  - {project: Q, skill: Design, hours: 60}
  - {project: R, skill: Design, hours: 10}
robust-portfolio: {discount: 0.9}
