"""From a plan to the result: checked figures, tables, charts and the summary."""
