"""The checked input of `schedule-improvements`."""
