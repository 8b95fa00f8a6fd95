"""The differences as rows of text, in the columns and the style of the firm's own tables."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import product

from consultplan.intake.raw import RawTable
from consultplan.intake.table import Table
from consultplan.tools.accept.differences import PlanDifferences

TextRow = dict[str, str]
_TIMES = ("period", "from", "to")
_ISO = "{0:%Y-%m-%d}"
_MOST_SAMPLES = 12  # rows at the end of a file that are looked at to tell its style
_LONG_LINE = 500  # characters


def booking_rows(differences: PlanDifferences, text: str = "") -> list[TextRow]:
    """A row for each period. Given the `text` of the table's last file, in that file's style."""
    firm, calendar = differences.firm, differences.firm.calendar
    table = firm.tables["bookings"]
    own = last_part(table.raw) if text else RawTable("")
    ranged = "from" in own.headers and "period" not in own.headers
    pattern = _date_pattern(table, text) if text else _ISO
    comma = "hours" in own.styles and own.styles["hours"].comma_groups is False
    rows = []
    for (post, period), hours in differences.bookings.items():
        number = period + calendar.rolled + 1
        first = last = str(number)
        if calendar.start and (pattern or number < 1):
            days = calendar.first_day(period), calendar.last_day(period)
            first, last = ((pattern or _ISO).format(day.item()) for day in days)
        rows.append(
            {
                "person": firm.people.names[post.person],
                "project": firm.projects.names[post.project],
                "skill": "" if firm.kinds.pooled else firm.skills[post.kind],
                "grade": firm.kinds.grade_names[post.kind],
                **({"from": first, "to": last} if ranged else {"period": first}),
                "hours": _figure(hours).replace(".", "," if comma else "."),
                "exact": "yes",
            }
        )
    return rows


def rule_rows(differences: PlanDifferences, text: str = "") -> list[TextRow]:
    """A row for each `never` rule. They hold no dates or figures, so `text` plays no part."""
    firm = differences.firm
    return [
        {
            "person": firm.people.names[veto.person],
            "project": firm.projects.names[veto.project],
            "rule": "never",
            "skill": (*firm.kinds.skill_names, "")[veto.skill],
        }
        for veto in differences.vetoes
    ]


def last_part(raw: RawTable) -> RawTable:
    """A table as its last source gave it."""
    return raw.parts[-1] if raw.parts else raw


def _figure(hours: float) -> str:
    """Never with three decimals, which some files would read as thousands."""
    text = f"{hours:.4f}".rstrip("0").rstrip(".")
    return text + "0" * (len(text.partition(".")[2]) == 3)


def _date_pattern(table: Table, text: str) -> str:
    """The format in which most of the last file's dates stand in it; blank for period numbers."""
    rows = slice(len(table) - min(len(last_part(table.raw)), _MOST_SAMPLES), None)
    days = {day for column in _TIMES for day in table.dates(column)[rows].tolist() if day}
    if not days:
        return "" if any(table.filled(column)[rows].any() for column in _TIMES) else _ISO
    # A column headed `Week` is read as the middle of each week, and not as the day that it names.
    days = {day + timedelta(days=shift) for day in days for shift in range(-3, 4)}
    end = text[-_MOST_SAMPLES * _LONG_LINE :]
    return max(_patterns(), key=lambda form: sum(form.format(day) in end for day in days))


def _patterns() -> Iterator[str]:
    yield from (
        _ISO,
        "{0:%Y/%m/%d}",
        "{0:%Y.%m.%d}",
        "{0:%b} {0.day}, {0:%Y}",
        "{0:%B} {0.day}, {0:%Y}",
    )
    years, days = ("{0:%Y}", "{0:%y}"), ("{0:%d}", "{0.day}")
    for year, mark, (day, month) in product(
        years, "/.-", zip(days, ("{0:%m}", "{0.month}"), strict=True)
    ):
        yield from (mark.join((day, month, year)), mark.join((month, day, year)))
    for year, mark, day, month in product(years, " -", days[::-1], ("{0:%b}", "{0:%B}")):
        yield mark.join((day, month, year))
