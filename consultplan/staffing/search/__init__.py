"""From prices to a good schedule: best responses, then simulated annealing."""
