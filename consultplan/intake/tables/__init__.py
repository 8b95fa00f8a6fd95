"""The firm's tables: their columns, the rules across cells, and how text becomes checked rows."""
