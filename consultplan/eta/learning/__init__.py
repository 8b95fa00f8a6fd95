"""Profiles and speeds learnt from past work."""
