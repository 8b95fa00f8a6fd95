"""What one week's plan leaves for the next.

`digest` is the outline from which the next briefing tells what changed. `book` keeps record.csv:
`forecasts` adds this week's ranges, and `outcomes` settles earlier ones from the timesheets.
"""
