"""Seeded sheets, dressed at random, against the figures from which they were written."""

import contextlib
import random
from collections import Counter
from datetime import date

from consultplan.errors import InputError
from consultplan.intake.cells.styles import with_styles
from consultplan.intake.files.headers import Headers
from consultplan.intake.files.reading import read_grid
from consultplan.intake.habits import Habits
from consultplan.intake.sheets.shaping import table_from_grid
from consultplan.intake.tables.firm import FIRM_TABLES
from consultplan.intake.tables.work import DEMAND

NAMES = ["Oak", "Elm", "Ash 2", "Total Care", "Summit", "Media", "Société", "Page One"]
SCRAPS = [
    *("", "", "", "project", "person", "hours", "from", "week", "Hours (%)", "date", "period"),
    *("1", "2", "0", "²", "2027", "46391", "Jan", "Feb-27", "Q5 2027", "31/02/2027", "KW 60", "-"),
    *("Total", "Sum", "Oak", "Oak Total", "50%", "(days)", "1e999", "Page 1", "\x1b[0m", "4 Jan"),
]


def read_table(data, source, headers):
    return table_from_grid(read_grid(data, source, headers), headers)


def dressed_sheet(rng):
    """A demand sheet in a random dress, and its hours by project, skill and step."""
    steps, wide, grouped = range(1, rng.randint(2, 4) + 1), rng.random() < 0.5, rng.random() < 0.5
    header = ["project", "skill", *(map(str, steps) if wide else ("step", "hours"))]
    lines, hours = [["Plan for spring"], []] * rng.randint(0, 1) + [header], Counter()
    subtotals, body = rng.random() < 0.5, []

    def total(label, rows):
        sums = [sum(row[at] for row in rows) for at in range(2 if wide else 3, len(header))]
        return [label, *[""] * (len(header) - 1 - len(sums)), *sums]

    for project in rng.sample(NAMES, rng.randint(2, 5)):
        rows = []
        for skill in rng.sample(["Tax", "Law", "Data"], rng.randint(1, 3)):
            sizes = {step: rng.randint(1, 6) for step in steps}
            hours.update({(project, skill, step): size for step, size in sizes.items()})
            parts = [sizes.values()] if wide else sizes.items()
            rows += [[project, skill, *part] for part in parts]
        body += rows
        lines += [rows[0], *(["" if grouped else project, *row[1:]] for row in rows[1:])]
        lines += [total(f"{project} Total", rows)] * subtotals
        lines += rng.choice([[], [], [[]], [header], [[], ["More work"], header]])
    lines += [total(rng.choice(["Total", "Gesamt", "Totaal", ""]), body)] * rng.randint(0, 1)
    lines += [[], ["Exported on 5 January"]] * rng.randint(0, 1)
    separator = rng.choice(",;\t")
    return "\n".join(separator.join(map(str, line)) for line in lines), hours


def test_any_dress_gives_the_hours_that_were_written():
    for seed in range(150):
        text, hours = dressed_sheet(random.Random(seed))
        table = read_table(text.encode(), "d.csv", Headers(DEMAND, habits=Habits(format=2)))
        read = Counter()
        for row in map(table.row, range(len(table))):
            read[row["project"], row["skill"], int(row["step"] or 0)] += float(row["hours"])
        assert (read, list(table.faults)) == (hours, []), text


def test_any_scraps_give_a_table_or_our_own_error():
    read = 0
    for seed in range(400):
        rng = random.Random(seed)
        schema = rng.choice([DEMAND] * 6 + list(FIRM_TABLES))
        lines = [rng.choices(SCRAPS, k=rng.randint(0, 5)) for _ in range(rng.randint(1, 6))]
        rng.choice(lines[:2]).insert(0, schema.columns[0].name)
        habits = rng.choice([Habits(), Habits(2, unit="week", start=date(2027, 1, 4), periods=9)])
        with contextlib.suppress(InputError):
            text = "\n".join(map(",".join, lines))
            table = read_table(text.encode(), "t.csv", Headers(schema, habits=habits))
            table = with_styles(table, schema, "", "", habits)
            assert {len(cells) for cells in table.cells.values()} <= {len(table)}, text
            assert "\x1b" not in "".join([*table.notes, *table.warnings, *table.unknown_headers])
            read += 1
    assert read > 300
