"""Past work, from the forms in which firms record it, as past tasks to learn from."""
