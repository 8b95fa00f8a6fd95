"""The paper's own methods."""
