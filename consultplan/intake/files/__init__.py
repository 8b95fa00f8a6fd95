"""Bytes to a grid of text: encodings, YAML, CSV, workbooks, and where a table comes from."""
