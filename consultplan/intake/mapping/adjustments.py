"""What exports need besides: half days, headcounts, currencies, deals of one name, placeholders."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from math import ceil

from consultplan.errors import Fault
from consultplan.intake.cells.dates import date_orders, parse_date
from consultplan.intake.cells.effort import Money, multiplied
from consultplan.intake.cells.kinds import NOT_NEGATIVE, POSITIVE, YES_NO
from consultplan.intake.cells.numbers import PLAIN_STYLE, CellError, Style
from consultplan.intake.cells.units import Measure
from consultplan.intake.mapping.directory import Directory
from consultplan.intake.mapping.recipe import CARRIED
from consultplan.intake.names import name_key
from consultplan.intake.raw import RawTable
from consultplan.wording import some

_HALVES = (f"{CARRIED}half_first", f"{CARRIED}half_last")
_BACK = f"{CARRIED}back"
_CURRENCY = f"{CARRIED}currency"
_HEADCOUNT = f"{CARRIED}headcount"
_WEEKS = f"{CARRIED}weeks"
_DAY = timedelta(days=1)


def with_last_days(raw: RawTable) -> RawTable:
    """Leave that gives the first day back at work ends on the day before it."""
    if _BACK not in raw.cells:
        return raw
    backs, lasts = raw.cells[_BACK], {"": ""}
    orders = date_orders("\n".join(backs))
    day_first = orders == {"dmy"} if orders else raw.styles.get("from", PLAIN_STYLE).day_first
    for text in set(backs) - {""}:
        try:
            lasts[text] = str(parse_date(text, day_first) - _DAY)
        except CellError:
            lasts[text] = f"before {text}"  # Typing the column will name the fault.
    cells = [last or lasts[back] for last, back in zip(raw.column("to"), backs, strict=True)]
    return replace(raw, cells={**raw.cells, "to": cells})


def with_lengths(raw: RawTable) -> RawTable:
    """Work that gives its first day and a number of weeks ends when they are up."""
    if _WEEKS not in raw.cells:
        return raw
    pairs = list(zip(raw.column("from"), raw.cells[_WEEKS], strict=True))
    day_first, lasts = raw.styles.get("from", PLAIN_STYLE).day_first, {}
    for first, weeks in set(pairs):
        try:
            days = ceil(7 * POSITIVE.parse(weeks, _counting(raw)))
            lasts[first, weeks] = str(parse_date(first, day_first) + (days - 1) * _DAY)
        except (CellError, OverflowError):
            # Typing the column will name the fault.
            lasts[first, weeks] = f"{weeks} weeks from {first or 'no date'}" if weeks else ""
    cells = [last or lasts[pair] for last, pair in zip(raw.column("to"), pairs, strict=True)]
    return replace(raw, cells={**raw.cells, "to": cells})


def _counting(raw: RawTable) -> Style:
    """The style of a plain count: the decimal mark of the hours, without their unit."""
    return replace(raw.styles.get("hours", PLAIN_STYLE), measure=Measure())


def with_half_days(raw: RawTable) -> RawTable:
    """Leave that begins or ends with half a day, as a row for each half and one for the rest."""
    if not raw.cells.keys() & set(_HALVES):
        return raw
    rows: list[tuple[int, tuple[str, ...]]] = []
    faults = list(raw.faults)
    for row in range(len(raw)):
        cells, halves = raw.row(row), []
        for column in _HALVES:
            try:
                halves.append(YES_NO.parse(cells.get(column) or "no"))
            except CellError as error:
                place = raw.source, raw.lines[row], raw.headers.get(column, ""), cells[column]
                faults.append(Fault(str(error), *place))
                halves.append(False)
        rows += [(row, piece) for piece in _pieces(raw, cells, *halves)]
    split = raw.keeping(row for row, _ in rows)
    new = {name: [piece[at] for _, piece in rows] for at, name in enumerate(("from", "to", "days"))}
    return replace(split, cells={**split.cells, **new}, faults=faults)


def _pieces(
    raw: RawTable, cells: Mapping[str, str], half_first: bool, half_last: bool
) -> list[tuple[str, ...]]:
    whole = tuple(cells.get(name, "") for name in ("from", "to", "days"))
    sized = any(cells.get(name) for name in ("days", "hours", "total_hours"))
    if sized or not (half_first or half_last):
        return [whole]
    try:
        first = parse_date(whole[0], raw.styles.get("from", PLAIN_STYLE).day_first)
        last = parse_date(whole[1] or whole[0], raw.styles.get("to", PLAIN_STYLE).day_first)
    except CellError:
        return [whole]  # Typing the column will name the fault.
    if last < first:
        return [whole]
    halves = sorted({day for day, half in ((first, half_first), (last, half_last)) if half})
    first, last = first + _DAY * half_first, last - _DAY * half_last
    rest = [(str(first), str(last), "")] if first <= last else []
    return [*((str(day), str(day), "0.5") for day in halves), *rest]


def for_all_heads(raw: RawTable) -> RawTable:
    """Work that is given for each person, times the number of people. A blank is one person."""
    if _HEADCOUNT not in raw.cells:
        return raw
    counts, faults, factors = raw.cells[_HEADCOUNT], list(raw.faults), {}
    for text in dict.fromkeys(counts):
        try:
            factors[text] = NOT_NEGATIVE.parse(text or "1", _counting(raw))
        except CellError as error:
            line, header = raw.lines[counts.index(text)], raw.headers.get(_HEADCOUNT, "")
            faults.append(Fault(str(error), raw.source, line, header, text))
    cells = dict(raw.cells)
    for column in cells.keys() & {"hours", "low", "high", "remaining"}:
        pairs = list(zip(cells[column], counts, strict=True))
        style = raw.styles.get(column, PLAIN_STYLE)
        changed = {
            (work, heads): multiplied(work, factors[heads], style)
            for work, heads in set(pairs)
            if work and factors.get(heads, 1) != 1
        }
        cells[column] = [changed.get(pair, pair[0]) for pair in pairs]
    return replace(raw, cells=cells, faults=faults)


def in_one_currency(raw: RawTable, exchange: Mapping[str, float]) -> RawTable:
    """Fees times their currency's rate. A foreign fee with no rate is unknown, never added."""
    codes = [code.upper() for code in raw.column(_CURRENCY)]
    fees, states = raw.column("revenue"), raw.column("status")
    live = [row for row, code in enumerate(codes) if code and fees[row] and states[row] != "lost"]
    unrated = Counter(codes[row] for row in live if codes[row] not in exchange)
    home = next((code for code, rate in exchange.items() if rate == 1), None)
    home = home or max(unrated, key=unrated.__getitem__, default="")
    raw = _scaled(raw, "revenue", [exchange.get(code, 1.0) for code in codes])
    foreign = [row for row in live if codes[row] != home and codes[row] not in exchange]
    if not foreign:
        return raw
    rates = ", ".join(f"{code}: RATE" for code in unrated if code != home)
    said = (
        f"{raw.source}: the fees of {some([raw.column('project')[row] for row in foreign])} are "
        f"not in {home}, so they are left blank; add `exchange: {{{home}: 1, {rates}}}` to it"
    )
    return replace(raw.with_cells(foreign, "revenue", ""), warnings=[*raw.warnings, said])


def _scaled(raw: RawTable, column: str, factors: Sequence[float]) -> RawTable:
    """A cell that is no number stays as it is, so that typing the column names it."""
    if column not in raw.cells:
        return raw
    cells, style = list(raw.cells[column]), raw.styles.get(column, PLAIN_STYLE)
    fee = Money()
    for row, factor in enumerate(factors):
        if factor != 1 and cells[row]:
            try:
                # Six decimals cannot be taken for a group of thousands, in any style.
                cells[row] = f"{fee.value(cells[row], style) / fee.scale(style) * factor:.6f}"
            except CellError:
                continue
    return replace(raw, cells={**raw.cells, column: cells})


def without_placeholders(raw: RawTable, people: Directory, is_demand: bool) -> RawTable:
    """Bookings of names that are not people. `is_demand` says that their hours count as demand."""
    names = raw.column("person")
    unknown = [name for name in dict.fromkeys(names) if name and not people.candidates(name)]
    if not unknown or not len(people):
        return raw
    kept = raw.keeping(row for row, name in enumerate(names) if name not in unknown)
    said = f"{raw.source}: {some(unknown)}: not in `people`, so taken as placeholders, not booked"
    if is_demand:
        return replace(kept, notes=[*raw.notes, said])
    said += "; give this file as `demand` too if `demand` lacks their hours"
    return replace(kept, warnings=[*raw.warnings, said])


def with_distinct_deals(raw: RawTable) -> RawTable:
    """A CRM lets deals share a name. A lost one gives way, and the others take their client's."""
    names, states, clients = (raw.column(name) for name in ("project", "status", "client"))
    last = {name_key(name): row for row, name in enumerate(names)}
    live = Counter(name_key(n) for n, state in zip(names, states, strict=True) if state != "lost")
    renamed, kept = list(names), []
    for row, key in enumerate(map(name_key, names)):
        if states[row] != "lost" or (not live[key] and last[key] == row):
            kept.append(row)
        if live[key] > 1 and clients[row]:
            renamed[row] = f"{clients[row]}: {names[row]}"
    if len(kept) == len(raw) and renamed == list(names):
        return raw
    shared = [n for row, n in enumerate(names) if n != renamed[row] or row not in kept]
    said = (
        f"{raw.source}: several deals are called {some(list(dict.fromkeys(shared)))}; "
        "lost ones are left out, and others are named `Client: Deal`"
    )
    changed = replace(raw, cells={**raw.cells, "project": renamed}, notes=[*raw.notes, said])
    return changed.keeping(kept)
