"""The command line: flags in, a summary out. All planning is in `consultplan`."""
