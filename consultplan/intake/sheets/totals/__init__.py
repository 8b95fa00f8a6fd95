"""Totals and averages among the data: their labels, their arithmetic and their rows."""
