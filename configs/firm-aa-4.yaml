# Run: consultplan assign-staff configs/firm-aa-4.yaml
#
# Firm AA is a real civil-engineering firm: ten people, six projects, one year
# (Alharithi et al., 2021).
# Scenario 4: scenario 3 at the least profit. The abilities carry the paper's profit
# table, whose blank cells were read as 0; they are the only cause of the lower figure.
format: 1
calendar:
  periods: 1                                  # the whole year is one period
people: ../data/firm-aa/people.csv            # 2,080 hours each, 80% of them bookable
skills: ../data/firm-aa/skills.csv            # what clients pay for an hour
abilities: ../data/firm-aa/abilities-4.csv    # who can do what
demand: ../data/firm-aa/demand.csv            # hours by project and skill
assign-staff:
  objective: min-profit
