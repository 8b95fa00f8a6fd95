"""Which table a sample is, by the meanings of its columns and by its name."""

from datetime import date, timedelta
from statistics import median

from consultplan import catalogue
from consultplan.intake.cells.currencies import has_currency
from consultplan.intake.layouts import layouts, recognise
from consultplan.intake.names import header_key, name_key
from consultplan.intake.sheets.headings import days_named
from consultplan.intake.sheets.wide import names_projects
from consultplan.tools.survey.drafts import EFFORTS, Draft
from consultplan.tools.survey.filling import FILLERS
from consultplan.tools.survey.filling.staff import ability_matrix
from consultplan.tools.survey.filling.work import without_unit, work_matrix
from consultplan.tools.survey.meanings import (
    MOST,
    KnownNames,
    Meanings,
    figures,
    meanings_of,
    share,
)
from consultplan.tools.survey.samples import Sample
from consultplan.tools.survey.vocabulary import name_hints

_PERSON = ("person", "first_name", "staff_number", "email")
_PROJECT = ("project", "deal", "project_code")
_OF_PEOPLE = ("fte", "weekly_hours", "weekly_days", "cost_rate", "day_cost", "target_utilisation")
_OF_PROJECTS = ("fee", "recurring_fee", "probability", "stage", "billing", "close_date")
_RATES = ("bill_rate", "day_rate", "external_rate")
_MOST_HOURS = 2_000
"""A grid whose usual figure is larger holds money."""
_LONGEST_MARK = len("false")
_NOT_IN_AN_INSTANCE = ("today",)


def place(sample: Sample, known: KnownNames, week_start: date) -> list[Draft]:
    """A draft for each table that the sample can fill; none if nothing settles what it is."""
    if sample.is_calendar:
        return [Draft("leave", Meanings(sample))]
    found = meanings_of(sample, known)
    if drafts := _exports(found):
        return drafts
    if table := _ours(sample):
        return [Draft(table, found, _own_columns(sample, table, set()))]
    _name_the_rows(found)
    if _is_money_grid(found):
        return []
    worked = found.periods or (found.first("effort", "hours") and found.first("start", "date"))
    if worked and "client" in found and found.first(*_PERSON) and not found.first(*_PROJECT):
        found.guess("project", found.first("client"), "are all that names the work")
    skills = _skill_columns(found, known)
    matrix = ability_matrix(found, skills) if len(skills) > 1 and found.first(*_PERSON) else []
    table = _table_of(found, week_start)
    if needs := _needs_across(found, known):
        if not found.first(*_OF_PROJECTS, "client"):
            return needs
        table, matrix = "projects", []
    if not table or (matrix and table != "people"):
        return matrix
    draft = Draft(table, found)
    FILLERS[table](draft)
    draft.columns = _own_columns(sample, table, draft.used) | draft.columns
    return [draft, *matrix, *needs]


def why_not(sample: Sample, known: KnownNames) -> str:
    """What kept a sample from being placed."""
    found = meanings_of(sample, known)
    if _is_money_grid(found):
        return "has sums of money under its periods, not work"
    if found.periods and not found.first(*_PROJECT):
        return "has a column for each period, but none that names the project of each row"
    if found.first(*_PERSON) and found.first(*_PROJECT):
        return "names people and projects, but not both dates and an amount of work"
    headers = ", ".join(list(sample.columns)[:5])[:100]
    return f"is like none of the tables, by its headers ({headers}) or its values"


def _is_money_grid(found: Meanings) -> bool:
    cells, sample = found.grid_cells, found.sample
    called_so = "money" in name_hints(sample.title.strip() or sample.path.stem)
    sizes = figures(cells)
    large = sizes and median(sizes) > _MOST_HOURS
    return bool(cells) and bool(called_so or large or share(cells, has_currency) >= MOST)


def _skill_columns(found: Meanings, known: KnownNames) -> list[str]:
    """Headers that are known skills; in a sheet called after skills, any with only marks below."""
    sample = found.sample
    marked = [
        header
        for header in sample.columns
        if "abilities" in sample.hints
        and header not in found.headers.values()
        and all(len(cell) <= _LONGEST_MARK for cell in sample.filled(header))
    ]
    return [h for h in sample.columns if name_key(h) in known.skills or h in marked]


def _needs_across(found: Meanings, known: KnownNames) -> list[Draft]:
    """Projects down the side, and grades, skills or people across the top, over figures."""
    sample = found.sample
    sized = [h for h in sample.columns if share(sample.filled(h), lambda v: v[0].isdigit()) >= MOST]
    across = {
        "grade": [h for h in sized if name_key(without_unit(h)) in known.grades],
        "skill": [h for h in sized if name_key(without_unit(h)) in known.skills],
        "person": [h for h in sized if known.people.knows(h) and found.first("start", "week")],
    }
    for column, headers in across.items():
        if len(headers) > 1 and found.first(*_PROJECT) and not found.periods:
            found.headers = {m: h for m, h in found.headers.items() if h not in headers}
            return work_matrix(found, column, headers)
    return []


def _exports(found: Meanings) -> list[Draft]:
    tables = dict.fromkeys(layout.table for layout in layouts())
    among = ([layout for layout in layouts() if layout.table == table] for table in tables)
    fitting = filter(None, (recognise(group, [found.sample.header]) for group in among))
    return [
        Draft(layout.table, found, keys={"layout": layout.name})
        for layout in fitting
        if layout.table != "history"  # Done `tasks` teach the same, and must not count twice.
    ]


def _ours(sample: Sample) -> str:
    """The table whose own headers the sample has, for those that have no other wording."""
    keys = set(map(header_key, sample.columns))
    name = header_key(sample.sheet or sample.path.stem)
    for table, schema in catalogue.tables().items():
        required = {header_key(column.name) for column in schema.columns if column.required}
        named = name == header_key(table) and table not in _NOT_IN_AN_INSTANCE
        own = set(map(header_key, schema.column_names))
        if named and required <= keys and (keys <= own if table in FILLERS else keys & own):
            exact = all(header in schema.column_names for header in sample.columns)
            return table if exact or table not in FILLERS else ""
    return ""


def _own_columns(sample: Sample, table: str, used: set[str]) -> dict[str, str]:
    ours = {header_key(name): name for name in catalogue.tables()[table].column_names}
    return {
        ours[key]: h for h in sample.columns if (key := header_key(h)) in ours and h not in used
    }


def _name_the_rows(found: Meanings) -> None:
    """Settle whether a bare `Name`, or an unknown first column, names people or projects."""
    hints = found.sample.hints
    header = found.first("name")
    if not header and not found.first(*_PERSON, *_PROJECT) and found.sample.columns:
        free = [h for h in found.sample.columns if h not in found.headers.values()]
        texts = [h for h in free if any(c[0].isalpha() for c in found.sample.filled(h))]
        first = next(iter(found.sample.columns))
        sold = "fee" in found and "start" in found and found.first("end", "due")
        names = found.sample.filled(first)
        if sold and first in (*texts, found.first("client")) and len(set(names)) == len(names):
            found.guess("project", first, "are the names in a list of fees and dates")
        elif "demand" in hints and "skill" in found and "end" in found:
            return
        elif texts and found.first("weekly_hours", "fte") and found.first(*_RATES[:2], "cost_rate"):
            header = texts[0]
            found.by_value[header] = "are the first names in a list of hours and rates"
        elif texts and hints & {"people", "projects", "deals"} and not found.first(*_RATES[2:]):
            header = texts[0]
            found.by_value[header] = "are the first names in a file so called"
    if not header or "first_name" in found:
        return
    coded = "project_code" in found and not found.first(*EFFORTS) and not found.periods
    about_projects = found.first(*_OF_PROJECTS, "client") or hints & {"projects", "deals"} or coded
    # Beside a fee, `Cost` is the project's and no rate of anybody's.
    personal = [m for m in _OF_PEOPLE if m != "cost_rate" or "fee" not in found]
    if about_projects and not found.first("project", "deal", *personal, "person"):
        meaning = "project"
    elif "person" in found or ("holidays" in hints and "date" in found and len(found.headers) < 3):
        return
    else:
        meaning = "person"
    found.headers = {m: h for m, h in found.headers.items() if h != header} | {meaning: header}


def _table_of(found: Meanings, week_start: date) -> str:
    person, project = found.first(*_PERSON), found.first(*_PROJECT)
    if "estimate" in found and "actual" in found:
        return "estimates"
    if "template" in found and found.first("share", "effort") and not project:
        return "templates"
    if person and "rule" in found:
        return "rules"
    if person and project:
        return _of_people_on_projects(found, week_start)
    if project:
        return _of_projects(found)
    if person:
        return _of_people(found)
    if found.first("grade", "role") and found.first(*_RATES[:2]) and "skill" not in found:
        return "grades" if found.is_unique("grade", "role") else ""
    if "skill" in found and found.first(*_RATES) and found.is_unique("skill"):
        return "skills"
    if found.first("stage", "phase") and "probability" in found:
        return "stages"
    return "leave" if "holidays" in found.sample.hints and found.first("date", "start") else ""


def _of_people_on_projects(found: Meanings, week_start: date) -> str:
    hints, sized = found.sample.hints, found.first(*EFFORTS, "duration", "actual")
    if found.periods:
        return "" if "timesheets" in hints else "bookings"
    if found.first(*_OF_PROJECTS) and found.is_unique(*_PROJECT) and not sized:
        return "projects"
    if "start" in found and "end" in found and "timesheets" not in hints:
        return "bookings" if sized or "bookings" in hints else ""
    if "start" in found and "duration" in found and found.first(*EFFORTS):
        return "timesheets" if "timesheets" in hints else "bookings"
    if not sized or not (days := found.values("date", "week", "start")):
        return ""
    if "timesheets" in hints or "bookings" in hints:
        return "timesheets" if "timesheets" in hints else "bookings"
    next_week = week_start + timedelta(days=7)
    readings = ([days_named(text, order) for order in (True, False)] for text in set(days))
    past = all(any(span and span[0] < next_week for span in spans) for spans in readings)
    return "timesheets" if past or "date" in found else "bookings"


def _of_projects(found: Meanings) -> str:
    listed = found.is_unique(*_PROJECT)
    staffed = "headcount" in found and found.first("skill", "grade", "role")
    if found.periods or found.first(*EFFORTS) or staffed:
        if "timesheets" in found.sample.hints and "date" in found:
            return "timesheets"
        roles = found.first("skill", "grade", "role", "week") or "demand" in found.sample.hints
        if found.periods or not listed or (roles and not found.first(*_OF_PROJECTS)):
            return "demand"
    described = found.first(*_OF_PROJECTS, "client", "status", "start", "end", "due", "lead")
    if found.sample.hints & {"projects", "deals"} and (listed or found.first(*_OF_PROJECTS)):
        return "projects"
    return "projects" if listed and described and "date" not in found else ""


def _of_people(found: Meanings) -> str:
    hints = found.sample.hints
    described = found.first(*_OF_PEOPLE, *_RATES, "work_days", "salary")
    if found.periods:
        return "leave" if "leave" in hints else "bookings" * names_projects(found.grid_cells)
    if found.first("start", "date") and not described:
        spans = "end" in found and len(found.values("end")) >= 0.9 * len(found.values("start"))
        plain_span = spans and not found.first("grade", "role", "skill") and "people" not in hints
        if "leave" in hints or "leave_type" in found or (plain_span and "days" in found):
            return "leave"
    if "skill" in found and not described and not found.is_unique(*_PERSON):
        return "abilities"
    if "date" in found and not found.is_unique(*_PERSON):
        return ""
    if described or found.first("skill", "grade") or ("people" in hints and "leave" not in hints):
        return "people"
    return ""
