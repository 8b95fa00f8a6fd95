"""Mappings: how another tool's export, or a firm's own sheet, becomes one of our tables."""
