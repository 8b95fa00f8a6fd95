"""Outcomes as figures, tables, charts and words."""
