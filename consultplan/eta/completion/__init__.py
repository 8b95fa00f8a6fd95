"""How long work takes on its own: each task's Markov chain, and the exact sum of several."""
