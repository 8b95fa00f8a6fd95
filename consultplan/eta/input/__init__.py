"""The tables, checked and turned into projects, tasks and people on one timeline."""
