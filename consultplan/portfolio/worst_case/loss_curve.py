"""The Pareto front of loss against bits: the stories that no likelier story outdoes."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from consultplan.portfolio.input.luck import SLACK
from consultplan.portfolio.input.problem import LuckStory


class LossPoint(NamedTuple):
    """A story, with the bits that it takes and the NPV that it loses."""

    bits: float
    loss: float
    story: LuckStory


class LossCurve:
    """Points in order of bits, each with a greater loss than the one before."""

    def __init__(self, points: Iterable[LossPoint] = ()) -> None:
        self.points = [LossPoint(0.0, 0.0, ())]
        for point in sorted(points):
            self.add(point)

    def within(self, bits: float) -> LossPoint:
        """The greatest loss that these bits can buy."""
        return self.points[max(self._count_within(bits) - 1, 0)]

    def add(self, point: LossPoint) -> None:
        """Keep a point unless it is dominated, and drop those that it dominates."""
        place = bisect_right(self.points, point.bits, key=_bits)
        if point.loss > self.points[place - 1].loss * (1 + SLACK):
            self.points[place:] = [point, *(p for p in self.points[place:] if p.loss > point.loss)]

    def plus(self, other: LossCurve, budget: float) -> LossCurve:
        """The curve of two independent groups that share one budget: a knapsack."""
        pairs = sorted(
            (a.bits + b.bits, -a.loss - b.loss, a.story, b.story)
            for a in self.points
            for b in other.points[: other._count_within(budget - a.bits)]
        )
        both = LossCurve()
        for bits, gain, first, second in pairs:
            if -gain > both.points[-1].loss * (1 + SLACK):
                both.points.append(LossPoint(bits, -gain, tuple(sorted(first + second))))
        return both

    def _count_within(self, bits: float) -> int:
        return bisect_right(self.points, bits + SLACK, key=_bits)


def _bits(point: LossPoint) -> float:
    return point.bits
