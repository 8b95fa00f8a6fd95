"""The `profiles` table, checked and turned into chains."""

from collections.abc import Iterator

import numpy as np

from consultplan.errors import Fault
from consultplan.eta.completion.profile import Profile
from consultplan.eta.schemas import LONGEST_TASK
from consultplan.intake.table import Table

ROUNDING = 1e-9
_OF_THE_WHOLE = {
    "estimate": 0.0,
    "steps_a_period": 1.0,
    "size_power": 1.0,
    "smallest": 0.0,
    "largest": np.inf,
}
"""Columns with one value a profile, and what a blank stands for."""


def read_profiles(table: Table, faults: list[Fault]) -> dict[str, Profile]:
    """The sound profiles by name. What is wrong with the others is added to `faults`."""
    groups: dict[str, list[int]] = {}
    for row in np.lexsort((table["step"], table.index("profile"))).tolist() if len(table) else ():
        groups.setdefault(table["profile"][row], []).append(row)
    faults += _row_faults(table)
    profiles = {}
    for name, members in groups.items():
        rows = np.array(members)
        if fault := next(_profile_faults(table, rows), None):
            faults.append(fault)
        elif (profile := _profile(table, rows)).longest > LONGEST_TASK:
            rule = f"all but never ends: a task could expect over {LONGEST_TASK:,} periods to go"
            faults.append(table.fault(members[-1], "profile", rule))
        else:
            profiles[name] = profile
    return profiles


def _row_faults(table: Table) -> Iterator[Fault]:
    total = table["p_hold"] + table["p_done"]
    for row in np.flatnonzero(total > 1 + ROUNDING).tolist():
        rule = f"and `p_hold` sum to {total[row]:.10g}; these probabilities cannot sum past 1"
        yield table.fault(row, "p_done", rule)
    yield from table.faults(table["largest"] < table["smallest"], "largest", "is below `smallest`")
    too_short = (table["p_hold"] > 0) & (table["hold_length"] < 1)
    yield from table.faults(
        too_short, "hold_length", "must be at least 1: holds last whole periods"
    )


def _profile_faults(table: Table, rows: np.ndarray) -> Iterator[Fault]:
    steps, p_done = table["step"][rows], table["p_done"][rows]
    if (skipped := np.flatnonzero(steps != np.arange(1, len(rows) + 1))).size:
        yield table.fault(rows[skipped[0]], "profile", f"has no step {skipped[0] + 1}")
    if p_done[-1] == 0 and p_done.max() < 1:
        rule = "never ends: its last step repeats for ever, so that step's `p_done` must be above 0"
        yield table.fault(rows[-1], "profile", rule)
    for column in _OF_THE_WHOLE:
        if len(set(table[column][rows[table.filled(column)[rows]]].tolist())) > 1:
            yield table.fault(rows[-1], "profile", f"has more than one `{column}`")


def _profile(table: Table, rows: np.ndarray) -> Profile:
    stated = (float(np.fmax.reduce(table[column][rows])) for column in _OF_THE_WHOLE)
    size, steps, power, smallest, largest = (
        blank if np.isnan(value) else value
        for value, blank in zip(stated, _OF_THE_WHOLE.values(), strict=True)
    )
    if table["p_done"][rows[-1]] == 0:
        # Nothing gets past a certain finish, so an endless tail behind one does no harm.
        rows = rows[: np.flatnonzero(table["p_done"][rows] == 1)[-1] + 1]
    p_done = table["p_done"][rows]
    p_hold = np.minimum(table["p_hold"][rows], 1 - p_done)
    lengths = np.maximum(table["hold_length"][rows], 1)
    return Profile(p_done, p_hold, lengths, size or None, int(steps), power, (smallest, largest))
