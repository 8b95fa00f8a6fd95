"""Schedules where staff or spending are tight: annealing beside the plain model."""
