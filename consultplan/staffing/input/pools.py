"""Who may serve which work.

What this package calls a *skill* is a pool of work that the same people can do. Each of the firm's
kinds of work (a skill at a grade) is one. Work from which a `never` rule bars somebody has a pool
of its own, in which that person's efficiency is 0, so no stage of the method can break the rule.
"""

from dataclasses import dataclass

import numpy as np

from consultplan.firm.firm import Firm


@dataclass(frozen=True)
class Pools:
    """First the firm's kinds of work, in its order, and then those with a bar."""

    kind: np.ndarray
    barred: np.ndarray
    """By person and pool."""
    _pool: np.ndarray
    """By project and kind."""

    @classmethod
    def of(cls, firm: Firm, project: np.ndarray, kind: np.ndarray) -> "Pools":
        """The pools for these projects' work. Projects that bar the same people share one."""
        kinds = list(range(len(firm.skills)))
        barred = [np.zeros(len(firm.people), dtype=bool)] * len(kinds)
        pool = np.tile(kinds, (len(firm.projects), 1))
        known: dict[tuple[int, bytes], int] = {}
        roles = np.unique(np.c_[project, kind], axis=0).tolist() if firm.rules.any_never else []
        for owner, wanted in roles:
            if (bars := firm.rules.never[:, owner, wanted]).any():
                pool[owner, wanted] = known.setdefault((wanted, bars.tobytes()), len(kinds))
                if pool[owner, wanted] == len(kinds):
                    kinds.append(wanted)
                    barred.append(bars)
        return cls(np.array(kinds), np.array(barred).T, pool)

    def find(self, project: np.ndarray, kind: np.ndarray) -> np.ndarray:
        """The pool of each project's work of each kind."""
        return self._pool[project, kind]

    def open_to(self, efficiency: np.ndarray) -> np.ndarray:
        """The staff's efficiency by pool, from that by kind of work."""
        return np.where(self.barred, 0.0, efficiency[:, self.kind])

    def best_by_kind(self, prices: np.ndarray) -> np.ndarray:
        """What somebody with no bar could earn in each kind of work, at prices by pool."""
        best = np.zeros((self._pool.shape[1], prices.shape[1]))
        np.maximum.at(best, self.kind, prices)
        return best
