"""Which kinds of work the firm has, going by its demand, templates, offers and bookings."""

import numpy as np

from consultplan.errors import raise_any
from consultplan.firm.staff.grades import Grades
from consultplan.firm.staff.kinds import Kinds
from consultplan.firm.staff.people import efficiency_by_kind, efficiency_by_skill
from consultplan.firm.work.bookings import booked_skills
from consultplan.firm.work.templates import TemplateRows
from consultplan.intake.table import Tables


def read_kinds(tables: Tables, grades: Grades, templated: TemplateRows) -> tuple[Kinds, np.ndarray]:
    """The kinds, and that of each row of demand. Demand that names no skill makes one pool."""
    demand, templates, names = tables["demand"], tables["templates"], tables.names("skills")
    skill = np.concatenate([demand.index("skill"), templates.index("skill")[templated.row]])
    grade = np.concatenate(
        [grades.ranks_in(demand, tables), grades.ranks_in(templates, tables)[templated.row]]
    )
    deciding = skill[: len(demand)] if len(demand) else skill
    if len(names) > 1 and deciding.size and (deciding < 0).all():
        names = ()
    if len(names) <= 1:
        skill = np.zeros_like(skill)
    blank = np.unique(templated.row[skill[len(demand) :] < 0]).tolist()
    raise_any(
        templates.fault(row, "skill", "is blank, though other work names one") for row in blank
    )
    kinds = Kinds.of(names, grades, skill, grade)
    if kinds.graded:
        pairs = [*zip(kinds.skill, kinds.grade, strict=True), *_offered(tables, kinds)]
        kinds = Kinds.of(names, grades, *np.array(pairs + _booked_apart(tables, kinds)).T)
    return kinds, kinds.index(skill, grade)


def _offered(tables: Tables, kinds: Kinds) -> list[tuple[int, int]]:
    """An offer names no grade, so anyone with its skill may do it."""
    if "offers" not in tables.by_name:
        return []
    return [(skill, -1) for skill in booked_skills(tables["offers"], kinds) if skill >= 0]


def _booked_apart(tables: Tables, kinds: Kinds) -> list[tuple[int, int]]:
    """A booking takes up time even at a grade at which no work is sold."""
    table, pairs = tables["bookings"], []
    able, skilled = efficiency_by_kind(tables, kinds) > 0, efficiency_by_skill(tables)
    own_grade = kinds.grades.ranks_in(tables["people"], tables)
    rows = [
        table.index("person"),
        booked_skills(table, kinds),
        kinds.grades.ranks_in(table, tables),
    ]
    for person, skill, grade in np.unique(rows, axis=1).T.tolist():
        fits = ((kinds.skill == skill) | (skill < 0)) & ((kinds.grade == grade) | (grade < 0))
        if not (able[person] & fits).any():
            best = 0 if skilled is None else int(skilled[person].argmax())
            pairs.append((best if skill < 0 else skill, own_grade[person] if grade < 0 else grade))
    return pairs
