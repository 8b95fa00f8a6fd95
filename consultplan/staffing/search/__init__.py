"""From prices to a good schedule: best responses, then iterated tabu search."""
