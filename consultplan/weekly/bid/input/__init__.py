"""The firm on a longer calendar, and a deal that may start in any of its periods."""
