"""The firm and the settings, read into a checked `Problem`."""
