# Run: consultplan staff-projects configs/staffing-10.yaml
#
# Ten projects, ten people and ten skills over a year. The data is generated, to the recipe of
# Felberbauer, Gutjahr and Doerner (2019). Its "hours" are days: any one unit will do.
format: 1
calendar: {unit: month, periods: 12}

people: ../data/staffing-10/people.csv        # 20 days a month each
skills: ../data/staffing-10/skills.csv        # external_rate: what a day of outside help costs
abilities: ../data/staffing-10/abilities.csv  # who can do what, and how fast
projects: ../data/staffing-10/projects.csv    # each may start in one of two months
demand: ../data/staffing-10/demand.csv        # low, likely and high days, by step and skill

# Optional: outside help that gets dearer once a work package has bought in 10 days.
# tiers:
#   - {above: 10, external_rate: 1200}

# Each setting is also a flag, and the flag wins.
staff-projects:
  gap: 0.001      # stop once the plan is proven within 0.1% of the best
  # advice: yes   # also work out whom to hire or train
