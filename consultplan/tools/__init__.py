"""The commands around the models: check, compare, sweep, schema and the reference."""
