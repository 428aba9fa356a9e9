"""The states of one length while they are collected, and what is kept of them afterwards."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._shared.compilation.arrays import Ints, zeros
from . import kernels
from .state import CHILDREN, TOO_WIDE, Frontier

_FIRST_ROOM = 256


class Trail(NamedTuple):
    """How each state of one length was reached."""

    states: Ints
    parents: NDArray[np.int32]
    staffings: NDArray[np.int32]
    orders: NDArray[np.int16]


def new_frontier(words: int, turns: int) -> Frontier:
    frontier = _allocated(words, turns, _FIRST_ROOM)
    kernels.index_states(frontier)
    return frontier


def _allocated(words: int, turns: int, room: int) -> Frontier:
    return Frontier(
        states=np.empty((room, words), np.int64),
        values=np.empty(room, np.int64),
        scores=np.empty(room),
        bonuses=np.empty(room),
        parents=np.empty(room, np.int64),
        staffings=np.empty(room, np.int64),
        orders=np.empty((room, turns), np.int16),
        table=np.empty(2 ** (2 * room - 1).bit_length(), np.int32),
        counters=zeros(4),
        least_score=np.array([-np.inf]),
    )


def best_of(frontier: Frontier, kept: Ints, width: int, words: int, spread: float) -> Ints:
    """The best of some positions. Any that are dropped cut the pass short.

    Scores compare poorly between states that differ after their first `words`, as in who is still
    free. So a state loses some `spread` for the better ones of its own kind.
    """
    if len(kept) > width:
        frontier.counters[TOO_WIDE] = 1
        scores, counters = frontier.scores[kept], frontier.states[kept, words:]
        if spread and counters.size:
            order = np.lexsort((-scores, *counters.T))
            is_first = np.append(True, np.diff(counters[order], axis=0).any(axis=1))
            places = np.arange(len(order))
            firsts = np.maximum.accumulate(np.where(is_first, places, 0))
            scores[order] -= spread * np.log1p(places - firsts)
        kept = kept[np.argpartition(-scores, width - 1)[:width]]
        frontier.least_score[0] = frontier.scores[kept].min()
    return kept


def with_room(frontier: Frontier, kept: Ints, width: int, is_stuck: bool) -> Frontier:
    """A frontier with only some of the states. It grows to thrice the width.

    It `is_stuck` if one job alone has filled it, and then grows until that job fits.
    """
    room = max(_FIRST_ROOM, min(4 * len(kept), 3 * width))
    room = max(room, len(frontier.values) * (2 if is_stuck else 1))
    grown = _allocated(frontier.states.shape[1], frontier.orders.shape[1], room)
    for name in ("states", "values", "scores", "bonuses", "parents", "staffings", "orders"):
        getattr(grown, name)[: len(kept)] = getattr(frontier, name)[kept]
    grown.counters[:], grown.least_score[:] = frontier.counters, frontier.least_score
    grown.counters[CHILDREN] = len(kept)
    kernels.index_states(grown)
    return grown


def trail_of(frontier: Frontier, kept: Ints) -> Trail:
    return Trail(
        frontier.states[kept],
        frontier.parents[kept].astype(np.int32),
        frontier.staffings[kept].astype(np.int32),
        frontier.orders[kept],
    )
