"""A small firm on disk, its schedule, and a planner's hands."""

import openpyxl

import consultplan

INSTANCE = """\
format: 2  # a comment
calendar: {unit: week, start: 2027-01-04, periods: 4}
grades: [Manager, Senior, Junior]
people:
  - {person: Ana, hours_per_week: 40, grade: Senior, skills: Design, cost_rate: 50}
  - {person: Zoë, hours_per_week: 40, grade: Senior, skills: Design; Build, cost_rate: 60}
  - {person: Cy, hours_per_week: 40, grade: Senior, skills: Design, cost_rate: 70, aliases: C3}
  - {person: Di, hours_per_week: 40, grade: Junior, skills: Design, cost_rate: 40}
projects: [{project: Pier, lead: Ana}, {project: Quay}, {project: Old, status: done}]
demand:
  - {project: Pier, skill: Design, grade: Senior, from: 1, to: 4, hours: 24 h/week}
  - {project: Quay, skill: Build, grade: Senior, from: 1, to: 4, hours: 16 h/week}
assign-staff: {allow_shortfall: true, solver: highs, effort: 0.02}
"""
PLANNED = {("Ana", "Pier"): [24] * 4, ("Zoë", "Quay"): [16] * 4}
"""Ana is on row 2 of People and Zoë on row 3. The weeks are columns F to I."""


class Office:
    def __init__(self, folder, more="", workbook=None, instance=INSTANCE):
        self.folder, self.path = folder, folder / "firm.yaml"
        self.book = folder / "out" / "schedule.xlsx"
        self.path.write_text(instance + more, "utf-8")
        if workbook:
            self.book.parent.mkdir(exist_ok=True)
            self.book.write_bytes(workbook)

    def send(self, **settings):
        result = consultplan.solve("assign-staff", self.path, **settings)
        consultplan.save(result, self.book.parent, schedule=True)
        return self

    def edit(self, sheet="People", add=(), then=None, **cells):
        book = openpyxl.load_workbook(self.book)
        for cell, value in cells.items():
            book[sheet][cell] = value
        if add:
            book[sheet].append(add)
        if then:
            then(book[sheet])
        book.save(self.book)
        return self

    def accept(self, **options):
        return consultplan.accept(self.path, self.book, **options).summary

    def plan(self, **settings):
        rows = consultplan.solve("assign-staff", self.path, **settings).main_table
        hours = {}
        for row in rows.itertuples():
            hours.setdefault((row.person, row.project), [0] * 4)[row.period - 1] += row.hours
        return hours

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}
