# Run: consultplan assign-staff configs/firm-aa-3.yaml
#
# Firm AA is a real civil-engineering firm: ten people, six projects, one year
# (Alharithi et al., 2021).
# Scenario 3: as scenario 2, but E6 also does Basic Design and E7 CAD Drafting.
format: 1
calendar:
  periods: 1                                  # the whole year is one period
people: ../data/firm-aa/people.csv            # 2,080 hours each, 80% of them bookable
skills: ../data/firm-aa/skills.csv            # what clients pay for an hour
abilities: ../data/firm-aa/abilities-3.csv    # who can do what
demand: ../data/firm-aa/demand.csv            # hours by project and skill
assign-staff:
  objective: max-profit                       # or min-cost, min-profit, balance
  margin: 10%                                 # profit as a share of the bill rate
