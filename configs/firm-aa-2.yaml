# Run: consultplan assign-staff configs/firm-aa-2.yaml # exit 3
#
# Firm AA is a real civil-engineering firm: ten people, six projects, one year
# (Alharithi et al., 2021).
# Scenario 2: people go at most one grade down. The work cannot be covered, so the
# run explains why and ranks the remedies.
format: 1
calendar:
  periods: 1                                  # the whole year is one period
people: ../data/firm-aa/people.csv            # 2,080 hours each, 80% of them bookable
skills: ../data/firm-aa/skills.csv            # what clients pay for an hour
abilities: ../data/firm-aa/abilities-2.csv    # who can do what
demand: ../data/firm-aa/demand.csv            # hours by project and skill
assign-staff:
  objective: max-profit                       # or min-cost, min-profit, balance
  margin: 10%                                 # profit as a share of the bill rate
  # allow_shortfall: yes                      # write the best partial plan instead
