"""A folder, with any subfolders, that always holds one whole plan.

`publishing` takes the `lock`, works out the `changes` from the folder's `summary`, and has
`handover` make them as one.
"""

from consultplan.output.folder.checks import (
    cannot_write,
    check_writable,
    is_input,
    refuse_overwriting,
)
from consultplan.output.folder.names import portable_names
from consultplan.output.folder.publishing import SavedFolder, publish
from consultplan.output.folder.summary import INFEASIBLE, SUMMARY, with_summary

__all__ = [
    "INFEASIBLE",
    "SUMMARY",
    "SavedFolder",
    "cannot_write",
    "check_writable",
    "is_input",
    "portable_names",
    "publish",
    "refuse_overwriting",
    "with_summary",
]
