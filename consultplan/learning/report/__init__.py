"""Figures, tables, charts and words."""
