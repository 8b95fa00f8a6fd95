"""Who does the work: people, their skills and their rates."""
