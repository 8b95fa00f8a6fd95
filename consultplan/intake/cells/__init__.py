"""Text to values: numbers, dates, amounts of work, and the kinds of cell built on them."""
