# Run: consultplan plan configs/firm.yaml
#
# An invented firm of 45 people, with 15 signed projects and five deals. Its timesheets and past
# estimates are generated. For your own firm: consultplan init DIR --from FOLDER
format: 2
calendar: {unit: week, start: 2027-01-04, periods: 26}
working_week: 40
holidays: {Leeds: GB-ENG, Edinburgh: GB-SCT}

# Who works here: part-timers, a joiner and a leaver. Grades stand most senior first.
people: ../data/firm/people.csv
grades: ../data/firm/grades.csv
skills: ../data/firm/skills.csv         # what outside help costs
leave: ../data/firm/leave.csv

# Signed work and the sales pipeline are two files, read as one table.
projects:
  - file: ../data/firm/projects.csv
    columns: {aliases: Code, revenue: Fee}
  - file: ../data/firm/deals.csv
    columns:
      project: Deal
      revenue: Value
      win_probability: Chance
      status: {from: Stage, values: deal_stage}

# Work as it was sold: "a manager, three days a week", or hours for a phase.
demand:
  file: ../data/firm/roles.csv
  columns: {hours: Effort, task: Phase}
templates: ../data/firm/templates.csv   # a deal has no roles yet, so its fee sizes them

# What is agreed already.
bookings:
  file: ../data/firm/allocations.csv
  columns: {hours: Allocation}
rules: ../data/firm/rules.csv

# What really happened.
timesheets: ../data/firm/timesheets.csv
estimates: ../data/firm/estimates.csv

# Analytics is short of seniors in February and March. The plan says so, and staffs the rest.
# Try --win "Nettle cash review", which fits, and --win "Oak data platform", which does not.
assign-staff: {allow_shortfall: true}
