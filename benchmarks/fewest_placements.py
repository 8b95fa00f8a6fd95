"""A lower bound on firm-90's placements that counts the roles' competition for people.

python benchmarks/fewest_placements.py

It is column generation. An LP picks a mix of teams for each role within people's hours, and its
prices of an hour choose the teams to add. Every set of prices gives a valid Lagrangian bound on a
plan with full cover. The team rules are mostly left out, which can only lower it. It takes a
minute, so the command itself reports the weaker bound of each role alone.
"""

import math
from itertools import combinations

import highspy
import numpy as np
from assignment import COMMAND, FIRM

from consultplan import api, assignment, catalogue
from consultplan.assignment.input.work import Shifts
from consultplan.assignment.steady.book import role_book
from consultplan.assignment.steady.role import Role
from consultplan.assignment.steady.roster import RoleBook, RoleTeam, Roster

MOST_RECRUITS = 3
"""Teams up to this size are listed. A larger one is charged as if it had everybody."""
NO_TEAM = 20.0  # the LP's cost of a role that has no team yet


class Teams:
    """Every small team that could cover one role, if no other role needed its people."""

    def __init__(self, role: Role, room: np.ndarray) -> None:
        self.role, self.supply = role, room * role.speed[:, None]
        self.need = np.maximum(RoleTeam.fixed(role).left.by_period - role.terms.forgiven, 0)
        self.booked = list(role.fixed)
        others = [member for member in range(len(room)) if member not in self.booked]
        sizes = range(not self.booked, min(MOST_RECRUITS, len(others)) + 1)
        listed = (np.array([[*self.booked, *c] for c in combinations(others, n)]) for n in sizes)
        able = (
            own[(self.supply[own].sum(axis=1) > self.need - 1e-7).all(axis=1)] for own in listed
        )
        self.by_size = [teams for teams in able if len(teams)]

    def priced(self, teams: np.ndarray, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each team's least bill, and its hours: in each period the cheapest member goes first."""
        role = self.role
        price = (prices[role.people, role.span] / role.speed[:, None])[teams]
        order = np.argsort(price, axis=1)
        supply = np.take_along_axis(self.supply[teams], order, axis=1)
        work = np.zeros_like(supply)
        left = self.need - (supply.cumsum(axis=1) - supply)
        np.put_along_axis(work, order, np.clip(left, 0, supply), axis=1)
        return (work * price).sum(axis=(1, 2)), work / role.speed[teams][:, :, None]


def lower_bound(book: RoleBook) -> float:
    empty, count = Roster(book), len(book.roles)
    choices = [Teams(role, empty.room_for(role)) for role in book.roles]
    hour_rows = count + np.arange(book.room.size, dtype=np.int32).reshape(book.room.shape)
    master, best = highspy.Highs(), 0.0
    master.setOptionValue("output_flag", False)
    master.addRows(count, np.ones(count), np.ones(count), 0, [], [], [])
    master.addRows(
        book.room.size, np.full(book.room.size, -np.inf), book.room.ravel(), 0, [], [], []
    )
    for number in range(count):
        master.addCol(NO_TEAM, 0, np.inf, 1, [number], [1.0])
    columns = 0
    while columns < (columns := master.getNumCol()):
        master.run()
        duals = np.array(master.getSolution().row_dual)
        prices = np.maximum(-duals[hour_rows], 0)
        bound = -(prices * book.room).sum()
        for number, own in enumerate(choices):
            everybody = np.arange(own.role.people.size)[None]
            least = len(own.booked) + MOST_RECRUITS + 1 + own.priced(everybody, prices)[0][0]
            for teams in own.by_size:
                if (size := teams.shape[1]) >= least:
                    break
                bills, hours = own.priced(teams, prices)
                least = min(least, size + bills[cheapest := bills.argmin()])
                if size + bills[cheapest] < duals[number] - 1e-6:
                    rows = [
                        number,
                        *hour_rows[own.role.people[teams[cheapest]], own.role.span].flat,
                    ]
                    master.addCol(size, 0, np.inf, len(rows), rows, [1.0, *hours[cheapest].flat])
            bound += least
        best = max(best, bound)
    return best


if __name__ == "__main__":
    spec, flags = catalogue.model(COMMAND), {"objective": "steady"}
    problem = assignment.build_problem(*api.prepare(spec, FIRM, flags, {}))
    bound = lower_bound(role_book(problem, Shifts.joined([])))
    print(f"No plan of firm-90 has fewer than {math.ceil(bound - 1e-6)} placements ({bound:.2f}).")
