"""Leaves out rows of totals, and keeps the people and projects that only look like one.

A total needs a label and figures that add up. The surer the label, the less the figures must
prove: `Alpha Total` may repeat one row, but `Sum` must add up two, and a name that merely holds
the word must do so in two columns. What is left in doubt is said.
"""

from collections import defaultdict
from functools import cached_property

import numpy as np

from consultplan.errors import Fault, quoted
from consultplan.intake.cells.kinds import STEP, When
from consultplan.intake.files.headers import IGNORE
from consultplan.intake.sheets.sheet import Sheet
from consultplan.intake.sheets.totals.labels import (
    Sureness,
    TotalLabel,
    has_total_word,
    read_label,
    words_of,
)
from consultplan.intake.sheets.totals.sums import Match, Sums, figures_in

_SAMPLE_ROWS = 200
"""Enough of a column that we do not read to tell whether it holds names or figures."""


def drop_totals(sheet: Sheet) -> None:
    """Leave out each row that sums or averages its neighbours and is labelled so, or not at all."""
    if len(sheet) > 1 and (search := _Search(sheet)).texts:
        search.run()


class _Search:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.names = sheet, sheet.column_names
        kinds = {column.name: column.kind for column in sheet.headers.schema.columns}
        self.keys = [
            at
            for at, name in enumerate(self.names)
            if name in kinds
            and (
                kinds[name].dtype is object or isinstance(kinds[name], When) or kinds[name] is STEP
            )
        ]
        """The columns that say who, what and when, as against how much."""
        self.others = [at for at in range(len(self.names)) if at not in self.keys]
        self.worded = [
            at for at in self.others if self.names[at] not in kinds and self._is_text(at)
        ]
        self.keys = self.keys or [at for at in self.worded if self.names[at] != IGNORE][:1]
        self.texts = self._labels() if self.keys else {}
        """For each row that may be a total: the column of its label, and the label."""

    def _is_text(self, at: int) -> bool:
        cells = [cell for cell in self.sheet.columns[at][:_SAMPLE_ROWS] if cell]
        return 2 * sum(cell[0].isalpha() for cell in cells) >= len(cells)

    def _labels(self) -> dict[int, tuple[int, str]]:
        columns = self.sheet.columns
        found: dict[int, tuple[int, str]] = {}
        nameless = [] if all(columns[self.keys[0]]) else self._nameless()
        for at in reversed(self.keys):
            if labels := set(filter(has_total_word, set(columns[at]))):
                found |= {row: (at, text) for row, text in enumerate(columns[at]) if text in labels}
        for row in nameless:
            beside = ((at, columns[at][row]) for at in self.others)
            found[row] = next(((at, t) for at, t in beside if has_total_word(t)), (-1, ""))
        return dict(sorted(found.items()))

    def _nameless(self) -> list[int]:
        keys = zip(*(self.sheet.columns[at] for at in self.keys), strict=True)
        return [row for row, cells in enumerate(keys) if not any(cells)]

    @cached_property
    def _rows_naming(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for at in self.keys + self.worded:
            words = {text: words_of(text) for text in set(self.sheet.columns[at])}
            for row, text in enumerate(self.sheet.columns[at]):
                if words[text]:
                    rows[words[text]].append(row)
        return dict(rows)

    @cached_property
    def _usual_keys(self) -> list[int]:
        """The key columns that every plain row fills."""
        plain = [row for row in range(min(len(self.sheet), _SAMPLE_ROWS)) if row not in self.texts]
        return [at for at in self.keys if all(self.sheet.columns[at][row] for row in plain)]

    def _is_dressed(self, row: int) -> bool:
        """The row says as much about itself as plain rows do, beside its label."""
        others = [at for at in self._usual_keys if at != self.texts[row][0]]
        return bool(others) and all(self.sheet.columns[at][row] for at in others)

    def run(self) -> None:
        sheet = self.sheet
        columns = (sheet.columns[at] for at in self.keys + self.worded)
        names = {words_of(text) for column in columns for text in set(column)} - {""}
        known = {text: read_label(text, names) for _, text in set(self.texts.values())}
        labels = {row: known[text] for row, (_, text) in self.texts.items()}
        unsure = [
            row
            for row, label in labels.items()
            if label.sureness < Sureness.BARE and self.texts[row][1]
        ]
        real = {row for row in unsure if self._is_dressed(row) and not labels[row].of}
        if len(real) == len(labels):
            return
        stated = [at for at in self.others if any(sheet.columns[at][row] for row in labels)]
        figures = [figures_in(sheet.columns[at], sheet.style) for at in stated]
        table = np.column_stack([np.full(len(sheet), np.nan), *figures])
        totals: list[int] = []
        # A name that turns out to be real counts towards the totals that are judged after it.
        for rows in (set(unsure) - real, labels.keys() - set(unsure)):
            sums = self._sums(table, labels.keys() - real)
            matches = {row: self._match(sums, row, labels[row]) for row in sorted(rows)}
            found = self._judge(sums, matches, labels)
            totals, real = totals + found, real | (rows - set(found))
        sheet.drop(totals, "totals")

    def _sums(self, figures: np.ndarray, apart: set[int]) -> Sums:
        is_data = np.ones(len(self.sheet), dtype=bool)
        is_data[list(apart)] = False
        breaks = np.flatnonzero(np.isin(self.sheet.lines, list(self.sheet.breaks))).tolist()
        return Sums(figures, is_data, [*apart, *breaks])

    def _match(self, sums: Sums, row: int, label: TotalLabel) -> Match:
        at, _ = self.texts[row]
        named = [self.sheet.columns[key][row] for key in self.keys if key != at]
        groups = [
            self._rows_naming.get(name, []) for name in (label.of, *map(words_of, named)) if name
        ]
        group = np.array(sorted(set(groups[0]).intersection(*groups[1:])), int) if groups else None
        return sums.match(row, label.averages, group)

    def _judge(
        self, sums: Sums, matches: dict[int, Match], labels: dict[int, TotalLabel]
    ) -> list[int]:
        alike = defaultdict(list)
        for row, match in matches.items():
            alike[self.texts[row][1]].append(match)
        proven = {text: all(m.rows for m in ms) and max(ms).rows > 1 for text, ms in alike.items()}
        # Two such names that each add up are no coincidence: `Total North`, `Total South`.
        several = sum(match.rows > 0 for match in matches.values()) > 1 and any(proven.values())
        totals = []
        for row, match in matches.items():
            (at, text), sureness = self.texts[row], labels[row].sureness
            if not text:
                is_total = match.rows > 1 or (match.rows == 1 == len(self.sheet) - 1)
            elif sureness is Sureness.PART_OF_NAME:
                is_total = self._settle_name(row, match, several)
            elif sureness is Sureness.ALSO_A_NAME:
                is_total = match.rows > (not labels[row].of)
            elif sureness is Sureness.BARE and at == self.keys[0] and self._is_dressed(row):
                is_total = proven[text]
            else:
                is_total = bool(match.rows) or self._settle_misfit(row, sureness, sums)
            totals += [row] * is_total
        return totals

    def _settle_name(self, row: int, match: Match, several: bool) -> bool:
        """A name that holds a total's word, and whose figures happen to add up."""
        text, line = self.texts[row][1], self.sheet.lines[row]
        if (match.rows and several) or min(match) > 1:
            self.sheet.warn(
                f"took {quoted(text)} on line {line} for a total, as its figures add up"
            )
            return True
        if match.rows > 1:
            self.sheet.warn(f"kept {quoted(text)} on line {line}; remove it if it is a total")
        return False

    def _settle_misfit(self, row: int, sureness: Sureness, sums: Sums) -> bool:
        """A plain label over figures that do not add up. Returns whether the row is left out."""
        sheet, (at, text), stated = self.sheet, self.texts[row], sums.figures[row]
        if self._is_dressed(row):
            if sureness is Sureness.PLAIN and at == self.keys[0]:
                sheet.warn(
                    f"kept {quoted(text)} on line {sheet.lines[row]}; remove it if it is a total"
                )
            return False
        empty = not np.nan_to_num(stated).any()
        formulas = any(cell.startswith(("=", "#FORMULA")) for cell in sheet.row(row))
        if formulas or (empty and (sureness is Sureness.PLAIN or len(self._usual_keys) > 1)):
            return True
        largest = np.nan_to_num(sums.figures[sums.is_data]).max(axis=0, initial=0)
        too_small = not empty and not (stated >= largest).any()
        rule = "looks like a row of totals, but is not the sum of its neighbours; remove it"
        if row + 1 == len(sheet) and not (too_small and sureness is Sureness.BARE):
            rule += " (or move it up, if it is a real name)" * (sureness is Sureness.BARE)
            sheet.faults.append(Fault(rule, sheet.source, sheet.lines[row], value=text))
            return True
        if sureness is Sureness.PLAIN:
            sheet.doubt(rule, sheet.lines[row], text)
        else:
            sheet.warn(
                f"kept {quoted(text)} on line {sheet.lines[row]}; remove it if it is a total"
            )
        return False
