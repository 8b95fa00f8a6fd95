"""What a run found, as figures, tables, charts and words."""
