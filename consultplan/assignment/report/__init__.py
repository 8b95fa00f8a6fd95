"""A checked plan as figures, tables, charts and words."""
