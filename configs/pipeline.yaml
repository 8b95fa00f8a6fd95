# Run: consultplan schedule-improvements configs/pipeline.yaml
#
# An invented team of six with a sales pipeline. Which discounted offers should it sell, and when?
format: 1
calendar: {unit: week, start: 2027-01-04, periods: 10}
people: ../data/pipeline/people.csv
abilities: ../data/pipeline/abilities.csv    # two people have a second skill, at a slower pace
leave:
  - {person: A2, from: 2027-02-01, to: 2027-02-05}

# A deal is won or lost whole, with its stage's chance.
stages:
  - {stage: Signed, win_probability: 100%}
  - {stage: Negotiation, win_probability: 70%}
  - {stage: Proposal, win_probability: 30%}
  - {stage: Lead, win_probability: 10%}
# `slip` moves a start and `overrun` repeats the last step, by a number of weeks or a distribution.
projects: ../data/pipeline/projects.csv
demand: ../data/pipeline/demand.csv          # wide: one column for each week of a project

# Each offer is sold whole, at its `price`, or not at all.
# Remove this line to get the hours that could be sold freely instead.
offers: ../data/pipeline/offers.csv

schedule-improvements:
  risk: 0.2
