"""A grid of text to a raw table: its headers, blocks, totals, groups and wide columns."""
