"""Sizes far above real use, past which input is refused before it can exhaust the machine."""

FILE_BYTES = 200_000_000
INSTANCE_BYTES = 20_000_000
WORKBOOK_UNPACKED_BYTES = 500_000_000
ROWS = 3_000_000
COLUMNS = 16_384
CELLS = 40_000_000
PERIODS = 5_000
GRID_CELLS = 20_000_000
YAML_DEPTH = 20
YAML_VALUES = 2_000_000
SCENARIOS = 1_000_000
SWEEP_RUNS = 100_000
MAGNITUDE = 1e12

DESCRIBED = {
    "bytes in a table file": FILE_BYTES,
    "bytes in an instance file": INSTANCE_BYTES,
    "bytes in a workbook, unpacked": WORKBOOK_UNPACKED_BYTES,
    "rows in a table, also after date ranges are spread": ROWS,
    "columns in a table": COLUMNS,
    "cells in a table": CELLS,
    "periods in a calendar, and steps in a project": PERIODS,
    "people × periods, people × skills or skills × periods": GRID_CELLS,
    "levels of YAML nesting": YAML_DEPTH,
    "YAML values, with aliases expanded": YAML_VALUES,
    "scenarios": SCENARIOS,
    "runs in a sweep": SWEEP_RUNS,
    "size of any number": MAGNITUDE,
}
