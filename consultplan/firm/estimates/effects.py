"""How much of an overrun a group shares, and which way each group leans: a random-effects model.

It works on normal scores, which say where a ratio stands among those of its size. A group's mean
score is shrunk towards 0 by how little there is to go on, so one bad task damns no skill.
"""

from dataclasses import dataclass

import numpy as np

_PRIOR_GROUPS = 10.0  # As many groups of the firm's own weigh as much as the usual share.
MOST_SHARE = 0.3  # So that rows keep some luck of their own beside three factors.


@dataclass(frozen=True)
class GroupEffects:
    """The effect of each named group. A blank or unknown name has none."""

    share: float
    """The intraclass correlation: the part of a score's variance that lies between groups."""
    names: np.ndarray
    """Sorted."""
    shift: np.ndarray
    explained: np.ndarray
    """The variance that knowing the group's `shift` takes away."""

    @classmethod
    def fit(cls, scores: np.ndarray, labels: np.ndarray, usual: float) -> "GroupEffects":
        """By analysis of variance, drawn towards the `usual` share while groups are few."""
        scores, labels = scores[labels != ""], labels[labels != ""]
        names, group, members = np.unique(labels, return_inverse=True, return_counts=True)
        if names.size < 2 or scores.size == names.size or scores.var() < 1e-9:
            return cls(usual, names, np.zeros(names.size), np.zeros(names.size))
        means = np.bincount(group, scores) / members - scores.mean()
        within = ((scores - scores.mean() - means[group]) ** 2).sum() / (scores.size - names.size)
        between = (members * means**2).sum() / (names.size - 1)
        usual_members = (scores.size - (members**2).sum() / scores.size) / (names.size - 1)
        shared = max(between - within, 0.0) / usual_members
        weight = (members > 1).sum() / ((members > 1).sum() + _PRIOR_GROUPS)
        share = float(min(weight * shared / (shared + within) + (1 - weight) * usual, MOST_SHARE))
        trust = members * share / (members * share + 1 - share)
        return cls(share, names, trust * means, trust * min(shared, 2 * MOST_SHARE))

    def of(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each label's `shift` and `explained`."""
        at = np.searchsorted(self.names, labels)
        at = np.where(np.append(self.names, "")[at] == labels, at, self.names.size)
        return np.append(self.shift, 0.0)[at], np.append(self.explained, 0.0)[at]
