# An invented firm, small and overbooked, in which each column has a chance to matter.
format: 2
calendar: {unit: week, start: 2027-01-04, periods: 6}
assign-staff: {allow_shortfall: true, min_win: 0.5}
people:
  - {person: A, hours_per_week: 40, cost_rate: 90, grade: Senior, office: North, bill_rate: 210}
  - {person: B, fte: 0.8, cost_rate: 60, grade: Junior, aliases: B7, target_utilisation: 0.5}
  - {person: C, hours: 24, cost_rate: 70, grade: Junior, skills: Build; Test, bill_rate: 120}
grades: [{grade: Senior, bill_rate: 200}, {grade: Junior, bill_rate: 130}]
skills:
  - {skill: Design, bill_rate: 150, external_rate: 140}
  - {skill: Build, bill_rate: 110, external_rate: 100}
  - {skill: Test, external_rate: 80}
abilities:
  - {person: A, skill: Design}
  - {person: B, skill: Design, efficiency: 0.5}
  - {person: A, skill: Build, efficiency: 0.8}
  - {person: B, skill: Build}
leave:
  - {person: North, from: 2027-01-08}
  - {person: B7, from: 2, to: 2}
stages: [{stage: Offer, win_probability: 0.6}, {stage: Lead, win_probability: 0.2}]
projects:
  - {project: P, client: X, revenue: 30000, cost: 9000, earliest_start: 1, latest_start: 3, due: 2, late_cost: 900, p_delay: 0.4, overrun_duration: 1}
  - {project: Q, client: Y, revenue: 20000, cost: 6000, earliest_start: 1, latest_start: 4, p_fail: 0.1}
  - {project: R, revenue: 9000, cost: 3000, start: 1, end: 3, aliases: R9, lead: A}
  - {project: S, revenue: 7000, cost: 2000, start: -1, end: 2}
  - {project: W, revenue: 5000, cost: 1000, earliest_start: 3, latest_start: 5}
  - {project: Deal, revenue: 6000, cost: 2000, stage: Offer, template: Study, duration: 2, close_date: 1}
demand:
  - {project: P, skill: Design, grade: Senior, step: 1, hours: 20, low: 10, high: 40}
  - {project: P, skill: Build, step: 2, hours: 30, grade: Junior, task: Core}
  - {project: Q, skill: Build, step: 1, hours: 30}
  - {project: Q, skill: Test, step: 2, hours: 10}
  - {project: R9, skill: Build, from: 1, to: 3, hours: 45}
  - {project: R, skill: Design, period: 2, hours: 12}
  - {project: S, skill: Build, task: Draft, hours: 30}
  - {project: S, skill: Build, task: Final, from: -1, to: 1, hours: 9}
  - {project: S, skill: Test, hours: 20}
  - {project: W, skill: Build, step: 1, hours: 5}
  - {project: W, skill: Build, step: 2, hours: 9}
timesheets:
  - {date: 2026-12-22, person: A, project: S, skill: Build, task: Draft, hours: 7}
  - {date: 2026-12-29, person: C, project: S, hours: 3}
bookings:
  - {person: B, project: R, skill: Build, period: 1, hours: 6}
  - {person: A, project: R, from: 2, to: 3, skill: Build, hours: 8}
  - {person: C, project: W, skill: Build, period: 4, hours: 4}
  - {person: B, project: R, skill: Build, period: 1, hours: 2}
links: [{project: Q, rule: requires, others: P; R}]
rules:
  - {person: C, project: P, rule: never}
  - {person: A, client: Y, rule: never}
templates:
  - {template: Study, skill: Build, grade: Junior, share: 0.5}
  - {template: Study, skill: Test, share: 0.2}
  - {template: Audit, skill: Design, share: 1}
tiers: [{skill: Build, above: 5, external_rate: 160}]
offers: [{offer: Review, skill: Design, hours: 10, price: 2000}]
spending: [{period: 1, limit: 12500}]
profiles:
  - {profile: Usual, step: 1, p_hold: 0.2, p_done: 0.5, estimate: 1}
  - {profile: Usual, step: 2, p_done: 1, estimate: 1}
  - {profile: Short, step: 1, p_done: 1}
tasks:
  - {project: P, order: 1, skill: Design, profile: Usual, estimate: 2}
  - {project: P, order: 2, skill: Build, periods: 1}
  - {project: Q, order: 1, skill: Build, profile: Usual, state: hold}
  - {project: R, order: 1, skill: Build, periods: 2}
  - {project: Deal, order: 1, skill: Build, profile: Short, estimate: 2}
  - {project: R9, order: 2, skill: Build, periods: 1}
history:
  - {profile: Usual, periods: 2, person: A, skill: Build, estimate: 2, start: 2026-11-02}
  - {profile: Usual, periods: 3, person: B, skill: Build, estimate: 1, start: 2026-11-09}
  - {profile: Usual, project: Old, date: 2026-10-05, state: working}
  - {profile: Usual, project: Old, date: 2026-10-19, state: done}
