"""How much work there may be: the distributions of uncertain sizes."""
