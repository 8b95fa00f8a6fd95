"""The real reader tests every guess. One that most of a column's cells refute is taken back."""

from collections import defaultdict

from consultplan import catalogue
from consultplan.errors import MOST_FAULTS_KEPT, Fault, InputError
from consultplan.intake.files.headers import IGNORE
from consultplan.intake.schema import Need
from consultplan.tools.survey.drafts import Draft
from consultplan.tools.survey.proposal import Proposal

MOST_ROUNDS = 4
_ESSENTIAL = ("from", "to", "period", "hours_per_week", "fte", "end", "start")
"""Without these a row would mean something else, so a fault in them is the user's to mend."""
_CORE = ("people", "projects", "demand")


def try_out(proposal: Proposal) -> None:
    """Read and correct the drafts until the faults that are left are in the files themselves."""
    for _ in range(MOST_ROUNDS):
        try:
            instance = proposal.instance()
            instance.read(*map(Need, instance.outline.sources))
            return
        except InputError as error:
            faults = [fault for fault in error.faults if "is ambiguous" not in fault.rule]
        changed = [_correct(proposal, draft, faults) for draft in list(proposal.drafts)]
        if not any(changed):
            return


def _correct(proposal: Proposal, draft: Draft, faults: list[Fault]) -> bool:
    by_header, before = defaultdict(list), dict(draft.columns)
    for fault in faults:
        if _is_in(draft, fault) and fault.value:
            by_header[fault.column].append(fault)
    for fault in by_header.pop("", ()):
        if fault.value in draft.sample.columns and fault.value not in {*draft.used, *draft.columns}:
            draft.columns[fault.value] = IGNORE
            draft.guesses.append(f"{fault.value} is not read, though it may bear on the plan")
    for header, found in by_header.items():
        cells = _size(draft, header)
        if draft.table not in _CORE and len(found) >= 0.9 * cells and _is_required(draft, header):
            proposal.drop(draft, f"looks like `{draft.table}`, but {_example(found[0])}")
            if draft.table == "leave" and "layout" in draft.keys:
                proposal.needed.append(
                    f"The leave in {draft.sample.name} does not count until its people are known: "
                    "add their emails or staff numbers to the list of people, and run this again."
                )
            return True
        if len(found) >= 0.5 * cells:
            _take_back(draft, header, found[0])
    return draft.columns != before


def _is_in(draft: Draft, fault: Fault) -> bool:
    file, sheet = str(draft.sample.path), draft.sample.sheet
    return fault.source == f"{file}#{sheet}" if sheet else f"{fault.source}#".startswith(f"{file}#")


def _size(draft: Draft, header: str) -> int:
    first = header if header in draft.sample.columns else header.rpartition(" + ")[2]
    known = first in draft.sample.columns
    return min(len(draft.sample.filled(first)), MOST_FAULTS_KEPT) if known else MOST_FAULTS_KEPT


def _fed_by(draft: Draft, header: str) -> list[str]:
    return [column for column in draft.columns if " + ".join(draft.headers_of(column)) == header]


def _is_required(draft: Draft, header: str) -> bool:
    required = {c.name for c in catalogue.tables()[draft.table].columns if c.required}
    fed = _fed_by(draft, header)
    return bool(required.intersection(fed)) or ("layout" in draft.keys and not fed)


def _take_back(draft: Draft, header: str, fault: Fault) -> None:
    fed = _fed_by(draft, header)
    if fed and not _is_required(draft, header) and not set(fed) & set(_ESSENTIAL):
        draft.columns = {
            column: rule for column, rule in draft.columns.items() if column not in fed
        }
        draft.columns |= {header: IGNORE} if header in draft.sample.columns else {}
        draft.guesses = [guess for guess in draft.guesses if not guess.startswith(f"`{fed[0]}`")]
        draft.guesses.append(f"not read as `{fed[0]}`: {_example(fault)}")


def _example(fault: Fault) -> str:
    return str(Fault(fault.rule, column=fault.column, value=fault.value))
