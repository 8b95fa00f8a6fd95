"""Bytes to checked tables: YAML, CSV, Excel, cell values and column schemas."""
