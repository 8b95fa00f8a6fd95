# Run: consultplan robust-portfolio configs/portfolio-10.yaml
#
# Which of ten projects should we start, and when? The data is generated.
# J0 to J3 are groundwork that earns little; the others earn, but depend on it.
format: 1

calendar:
  unit: month
  periods: 36            # a project must be planned to end by then

# cost, revenue and duration; what a delay adds; the chances of failure and delay.
projects: ../data/portfolio-10/projects.csv

# requires (all of the others), requires_any (one of them) or not_with (never at the same time).
links: ../data/portfolio-10/links.csv

robust-portfolio:
  discount: 0.99         # money a month later is worth 99% as much
  bad_luck: 5            # bits: survive any events whose chances multiply to 1 in 2^5 or more
  # spending_limit: 5    # the most that the projects starting in one month may cost
