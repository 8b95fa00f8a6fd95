"""Half a year of Mondays: `consultplan.plan` beside a spreadsheet rule, under the same luck.

`firms` draws a firm and all of its luck beforehand, and `world` turns each week's plan into hours
and money. A policy sees only what `known` shows it: `spreadsheet` is one, and `product` the other.
`living` runs the weeks, and `scores` measures them. See docs/mondays-benchmark.md.
"""
