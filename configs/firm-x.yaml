# Run: consultplan schedule-improvements configs/firm-x.yaml
#
# Firm X, from de Gouveia (2021): five people, five projects and twelve months.
# How many idle hours can it sell at a discount without risking full-price work?
format: 1
calendar: {unit: month, periods: 12}
people: ../data/firm-x/people.csv    # 160 hours a month each, all in one pool
demand: ../data/firm-x/demand.csv    # hours by project and month: a number or a variable

# A variable is drawn once for each scenario, and every cell that names it gets that draw.
variables:
  z1: uniform(50, 75)
  z2: uniform(250, 300)
  z3: uniform(100, 150)
  z4: uniform(50, 100)

schedule-improvements:
  method: quantile           # `risk` holds in each month; `joint` holds it for the whole year
  risk: 0.2                  # the chance of overbooking that you accept
  target_utilisation: 0.8    # reported if missed, never reached by taking more risk
