"""The result: summary figures, tables, charts and the worst case in words."""
