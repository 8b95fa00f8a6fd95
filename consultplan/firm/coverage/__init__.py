"""Who can cover which load."""
