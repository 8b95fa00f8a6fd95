"""Staffing a fixed schedule, one LP a period, and what more staff would save on it."""
