"""Prices for an hour of each skill in each period, and the lower bound that they prove."""
