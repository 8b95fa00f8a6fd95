"""What the plans of all models share: their rows, and how one is handed to the next."""
