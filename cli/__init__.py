"""The command line: flags in, a summary out. All planning is in `consultplan`."""

import time

BEGAN = time.monotonic()
"""When the program started: the time limit covers the whole run, imports included."""
