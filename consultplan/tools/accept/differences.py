"""The rows of `bookings` and `rules` that would make the next plan keep the edits.

Rows are only ever added. An `exact` booking replaces what was booked before and stops a plan from
adding to it, so one kind of row raises, lowers or clears a cell. Somebody who is left with no hours
on a project, or in one of its skills, gets a `never` rule. What the firm's tables say already is
left out, so a second run finds nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from consultplan.firm.firm import Firm
from consultplan.firm.plans.allocations import SAME_HOURS
from consultplan.tools.accept.edits import CellEdit, GridEdits, PostPeriod
from consultplan.tools.accept.naming import Post


class Veto(NamedTuple):
    """A `never` rule."""

    person: int
    project: int
    skill: int
    """Among the named skills, or -1 for any."""


class PlanDifferences:
    """The edits, weighed against what the firm has booked and barred."""

    def __init__(self, firm: Firm, edits: GridEdits) -> None:
        self.firm, self.edits, rows = firm, edits, firm.bookings
        self.booked: dict[PostPeriod, float] = defaultdict(float)
        columns = (rows.person, rows.project, rows.skill, rows.period, rows.hours)
        for person, project, kind, period, hours in zip(
            *(c.tolist() for c in columns), strict=True
        ):
            self.booked[Post(person, project, kind), period] += hours

    def is_settled(self, post: Post, period: int) -> bool:
        """Whether the firm's tables leave a plan no choice of these hours."""
        return (post.person, post.project, period) in self.firm.exact or self.firm.rules.never[post]

    @cached_property
    def pending(self) -> dict[PostPeriod, CellEdit]:
        """The edits that the firm's tables do not hold yet."""
        return {
            key: edit
            for key, edit in sorted(self.edits.changed.items())
            if not self.is_settled(*key) or abs(self.booked.get(key, 0) - edit.after) > SAME_HOURS
        }

    @cached_property
    def hours(self) -> dict[PostPeriod, float]:
        """The edited plan, with anything that has been booked or barred since it was made."""
        hours = dict(self.booked)
        for key, planned in self.edits.planned.items():
            if not self.is_settled(*key):
                hours[key] = max(planned, hours.get(key, 0.0))
        return hours | {key: edit.after for key, edit in self.edits.changed.items()}

    @cached_property
    def vetoes(self) -> list[Veto]:
        """The `never` rules to add."""
        kept = {v for (post, _), hours in self.hours.items() if hours for v in self._bars(post)}
        cleared = (post for post, _ in self.edits.changed if not self.firm.rules.never[post])
        widest = (next((v for v in self._bars(post) if v not in kept), None) for post in cleared)
        return sorted({veto for veto in widest if veto})

    @cached_property
    def bookings(self) -> dict[PostPeriod, float]:
        """The exact bookings to add.

        One speaks for all of a person's roles on the project then, so their others are booked too.
        """
        vetoes = set(self.vetoes)
        needed = {
            (post, period)
            for post, period in self.pending
            if (post, period) in self.booked or vetoes.isdisjoint(self._bars(post))
        }
        closing = {(post.person, post.project, period) for post, period in needed} - self.firm.exact
        return {
            (post, period): hours
            for (post, period), hours in sorted(self.hours.items())
            if (post, period) in needed or (hours and (*post[:2], period) in closing)
        }

    def _bars(self, post: Post) -> Iterator[Veto]:
        """The rules that would bar a post, the wider first."""
        yield Veto(post.person, post.project, -1)
        yield Veto(post.person, post.project, int(self.firm.kinds.skill[post.kind]))
