"""Streams by name: the same when they should be, and independent when they should not."""

from itertools import islice

import numpy as np

from consultplan.firm.futures.luck import Aspect, Luck, Purpose

LUCK = Luck(1, Purpose.PLAN, 4000)


def test_every_part_of_the_key_gives_an_independent_stream():
    streams = [
        LUCK.levels("A", Aspect.WIN),
        LUCK.levels("B", Aspect.WIN),
        LUCK.levels("A", Aspect.SLIP),
        LUCK.levels("A", Aspect.WIN, 1),
        LUCK.levels(ord("A"), Aspect.WIN),
        LUCK.levels(0),
        LUCK.levels(1),
        Luck(2, Purpose.PLAN, 4000).levels("A", Aspect.WIN),
        Luck(1, Purpose.TEST, 4000).levels("A", Aspect.WIN),
    ]
    assert np.abs(np.corrcoef(streams) - np.eye(len(streams))).max() < 0.07


def test_stratified_levels_fill_every_slice_in_an_order_of_their_own():
    first, second = (Luck(1, Purpose.PLAN, 1000, stratified=True).levels(name) for name in "AB")
    assert np.sort(first * 1000).astype(int).tolist() == list(range(1000))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.15


def test_futures_one_by_one_are_each_project_s_own_stream():
    luck = Luck(1, Purpose.TEST, 601)
    futures = np.array(list(luck.one_by_one(["B", "A"], Aspect.SETBACK)))
    assert futures[:, 1].tolist() == luck.levels("A", Aspect.SETBACK).tolist()
    assert [levels.size for levels in islice(luck.one_by_one([], Aspect.SETBACK), 2)] == [0, 0]
