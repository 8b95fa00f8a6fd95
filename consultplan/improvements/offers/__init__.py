"""Which whole offers to sell, and when, within the risk."""
