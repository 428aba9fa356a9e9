"""Cover every class exactly with given columns, within a budget for their losses.

A column's loss is what it makes less than the most profitable one. A plan costs at least the bound
plus the losses of its stations, so a small gap leaves few combinations to try.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._shared.compilation.arrays import Ints, kernel, step, zeros
from .pricing import ItemSearch

EXHAUSTED, PAUSED, COVERED = range(3)

_UNCHOSEN, _NOTHING_LEFT, _HOPELESS = -1, -2, -3
_NEVER = 2**62


class ColumnPool(NamedTuple):
    """By column, least loss first."""

    length: Ints
    group: Ints
    """The classes of its items."""
    copy: Ints
    """For each item, how many of its class come before it in the column."""
    loss: Ints
    room: Ints


class Demand(NamedTuple):
    """By class."""

    left: Ints
    columns: Ints
    least_loss: Ints
    """For each item, if a column's loss is shared evenly."""


class Path(NamedTuple):
    """A depth-first search that can be resumed. The arrays are by depth."""

    depth: Ints
    start: Ints
    """Where the columns that still fit begin in `live`. They end where the next depth's begin."""
    live: Ints
    branch: Ints
    """The class that the next column must hold."""
    position: Ints
    loss: Ints
    slack: Ints


@step
def holds(pool: ColumnPool, column: int, group: int) -> bool:
    is_held = False
    for item in range(pool.length[column]):
        is_held |= pool.group[column, item] == group
    return is_held


@step
def fits(pool: ColumnPool, column: int, left: Ints) -> bool:
    item = 0
    while item < pool.length[column] and pool.copy[column, item] < left[pool.group[column, item]]:
        item += 1
    return bool(item == pool.length[column])


@step
def take(pool: ColumnPool, column: int, left: Ints, times: int) -> None:
    for item in range(pool.length[column]):
        left[pool.group[column, item]] -= times


@step
def scarcest(
    pool: ColumnPool, demand: Demand, live: Ints, first: int, last: int, spare: int
) -> int:
    """The class with the fewest columns, unless the rest must lose more than `spare`."""
    for group in range(len(demand.left)):
        demand.columns[group], demand.least_loss[group] = 0, _NEVER
    for position in range(first, last):
        column = live[position]
        share = pool.loss[column] // pool.length[column]
        for item in range(pool.length[column]):
            group = pool.group[column, item]
            demand.columns[group] += 1
            demand.least_loss[group] = min(demand.least_loss[group], share)
    chosen = _NOTHING_LEFT if spare >= 0 else _HOPELESS
    for group in range(len(demand.left)):
        if demand.left[group]:
            if not demand.columns[group]:
                return _HOPELESS
            spare -= demand.least_loss[group] * demand.left[group]
            if spare < 0:
                return _HOPELESS
            if chosen < 0 or demand.columns[group] < demand.columns[chosen]:
                chosen = group
    return chosen


@step
def descend(pool: ColumnPool, left: Ints, path: Path, depth: int, budget: int) -> int:
    """Take the column at this depth's position, and list those that fit beside it.

    Returns how many it looked at.
    """
    taken, end = path.position[depth], path.start[depth + 1]
    take(pool, path.live[taken], left, 1)
    path.loss[depth + 1] = path.loss[depth] + pool.loss[path.live[taken]]
    path.slack[depth + 1] = path.slack[depth] - pool.room[path.live[taken]]
    position = path.start[depth]
    while position < path.start[depth + 1]:
        column = path.live[position]
        if pool.loss[column] > budget - path.loss[depth + 1]:
            break
        # A column that was tried here before has been met in all its combinations.
        if (
            pool.room[column] <= path.slack[depth + 1]
            and fits(pool, column, left)
            and not (position < taken and holds(pool, column, path.branch[depth]))
        ):
            path.live[end] = column
            end += 1
        position += 1
    path.start[depth + 2], path.branch[depth + 1] = end, _UNCHOSEN
    return int(position - path.start[depth])


@kernel
def search_covers(pool: ColumnPool, demand: Demand, path: Path, budget: int, looks: int) -> int:
    """Go on to the next cover whose losses are within the budget, or for so many looks."""
    while looks > 0:
        depth = path.depth[0]
        first, last = path.start[depth], path.start[depth + 1]
        if path.branch[depth] == _UNCHOSEN:
            spare = budget - path.loss[depth]
            path.branch[depth] = scarcest(pool, demand, path.live, first, last, spare)
            path.position[depth] = first if path.branch[depth] >= 0 else last
            looks -= last - first + len(demand.left) // 4
            if path.branch[depth] == _NOTHING_LEFT:
                return COVERED
        while path.position[depth] < last and not holds(
            pool, path.live[path.position[depth]], path.branch[depth]
        ):
            path.position[depth] += 1
        if path.position[depth] < last:
            looks -= 1 + descend(pool, demand.left, path, depth, budget)
            path.depth[0] += 1
        elif depth:
            take(pool, path.live[path.position[depth - 1]], demand.left, -1)
            path.position[depth - 1] += 1
            path.depth[0] -= 1
        else:
            return EXHAUSTED
    return PAUSED


class Covering:
    """One search among the columns that a pricing has listed."""

    def __init__(self, pricing: ItemSearch, greatest_profit: float) -> None:
        work, (group, profits) = pricing.work, pricing.found()
        order = np.argsort(-profits, kind="stable")
        group = np.ascontiguousarray(-np.sort(-group[order], axis=1))
        is_item, copy = group >= 0, np.zeros_like(group)
        for item in range(1, group.shape[1]):
            copy[:, item] = np.where(group[:, item] == group[:, item - 1], copy[:, item - 1] + 1, 0)
        self.pool = ColumnPool(
            is_item.sum(axis=1, dtype=np.int64),
            group,
            copy,
            max(0, int(greatest_profit)) - profits[order].astype(np.int64),
            work.capacity - work.sizes[group].sum(axis=1, where=is_item),
        )
        self.demand = Demand(work.counts.copy(), *zeros(2, len(work.counts)))
        # A cover with too many columns would leave more room than the slack.
        depths = work.stations + 2
        self.path = Path(zeros(1), zeros(depths), zeros(depths * len(order)), *zeros(4, depths))
        self.path.live[: len(order)] = np.arange(len(order))
        self.path.start[1], self.path.branch[0] = len(order), _UNCHOSEN
        self.path.slack[0] = work.slack

    def advance(self, budget: int, looks: int) -> int:
        """`EXHAUSTED`, `PAUSED` or `COVERED`. The budget may shrink between calls."""
        return search_covers(self.pool, self.demand, self.path, budget, looks)

    def cover(self) -> list[list[int]]:
        """After `COVERED`, the classes of each station's items."""
        taken = self.path.live[self.path.position[: self.path.depth[0]]]
        return [self.pool.group[column, : self.pool.length[column]].tolist() for column in taken]
