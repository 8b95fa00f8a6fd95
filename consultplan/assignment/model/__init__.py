"""Some periods of a problem as open choices, ranked goals and linear models."""
