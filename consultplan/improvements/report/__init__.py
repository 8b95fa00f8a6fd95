"""A measured plan as figures, tables, charts and words."""
