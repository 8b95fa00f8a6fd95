"""The decision on a bid as figures, tables and words."""
