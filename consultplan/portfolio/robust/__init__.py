"""The choice among plans: best NPV, the paper's, and best worst case (see `selection`)."""
