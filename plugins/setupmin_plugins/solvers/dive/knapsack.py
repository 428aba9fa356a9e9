"""The most profitable station, by dynamic programming over the room left. All in integers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._shared.compilation.arrays import Ints, ints, kernel, step, zeros

IMPOSSIBLE = -(2**60)
_PAID, _UNPAID = range(2)

Column = tuple[int, ...]
"""A station's classes, each once for every operation of it."""


class Copies(NamedTuple):
    """The operations that one station could take, colour by colour. A class's are adjacent."""

    sizes: Ints
    values: Ints
    costs: Ints
    """What the copy's colour costs."""
    ends_colour: Ints
    """1 for the last copy of a colour, else 0."""


@step
def fill_table(copies: Copies, is_taken: Ints, slack: int, table: Ints) -> None:
    """By copy, by whether its colour is paid, and by room: the best profit from that copy on."""
    last, rooms = len(copies.sizes), table.shape[2]
    for room in range(rooms):
        table[last, _PAID, room] = table[last, _UNPAID, room] = 0 if room <= slack else IMPOSSIBLE
    for copy in range(last - 1, -1, -1):
        size = rooms if is_taken[copy] else min(rooms, copies.sizes[copy])
        value, cost = copies.values[copy], copies.costs[copy]
        later, later_unpaid = table[copy + 1, copies.ends_colour[copy]], table[copy + 1, _UNPAID]
        paid, unpaid = table[copy, _PAID], table[copy, _UNPAID]
        for room in range(size):
            paid[room], unpaid[room] = later[room], later_unpaid[room]
        # Slices let the compiler see that no index is negative, and so use vector instructions.
        paid, unpaid, skipped, skipped_unpaid = (
            paid[size:],
            unpaid[size:],
            later[size:],
            later_unpaid[size:],
        )
        for room in range(rooms - size):
            paid[room] = max(skipped[room], later[room] + value)
            unpaid[room] = max(skipped_unpaid[room], later[room] + value - cost)


@kernel
def best_station(copies: Copies, is_taken: Ints, slack: int, table: Ints, chosen: Ints) -> int:
    """The best profit with at most `slack` room left. `chosen` gets its copies, and then -1."""
    fill_table(copies, is_taken, slack, table)
    state, room, count = _UNPAID, table.shape[2] - 1, 0
    for copy in range(len(copies.sizes)):
        skipped = max(state, copies.ends_colour[copy])
        if table[copy, state, room] == table[copy + 1, skipped, room]:
            state = skipped
        else:
            state, room = copies.ends_colour[copy], room - copies.sizes[copy]
            chosen[count] = copy
            count += 1
    chosen[count] = -1
    return int(table[0, _UNPAID, -1])


class Knapsack:
    """`by_colour` lists the classes of each colour. A station leaves at most `slack` unused."""

    def __init__(
        self,
        by_colour: Sequence[Sequence[int]],
        sizes: Sequence[int],
        counts: Sequence[int],
        capacity: int,
        slack: int,
    ) -> None:
        pairs = [
            (colour, group)
            for colour, classes in enumerate(by_colour)
            for group in classes
            for _ in range(min(counts[group], capacity // sizes[group]))
        ]
        self.colours, self.classes = (ints(pair[side] for pair in pairs) for side in (0, 1))
        self.sizes = ints(sizes)[self.classes]
        self.capacity, self.slack = capacity, min(slack, capacity)
        self.cells = len(pairs) * capacity
        self._ends = ints(np.diff(self.colours, append=-1) != 0)
        self._table = np.empty((len(pairs) + 1, 2, capacity + 1), np.int64)
        self._chosen = zeros(len(pairs) + 1)

    def best(self, values: Ints, costs: Ints) -> Iterator[tuple[int, Column]]:
        """The best (profit, column), then the best of the classes that are left, and so on."""
        copies, is_taken = self._copies(values, costs), zeros(len(self.sizes))
        while True:
            profit = best_station(copies, is_taken, self.slack, self._table, self._chosen)
            if profit < IMPOSSIBLE // 2:
                return
            chosen = self._chosen[: (self._chosen < 0).argmax()]
            yield profit, tuple(self.classes[chosen].tolist())
            if not len(chosen):
                return
            for group in self.classes[chosen]:
                is_taken[self.classes == group] = 1

    def every(self, values: Ints, costs: Ints, least: int) -> Iterator[Column]:
        """All columns with at least that profit."""
        copies, table = self._copies(values, costs), self._table
        best_station(copies, zeros(len(self.sizes)), self.slack, table, self._chosen)
        is_first = np.diff(self.classes, prepend=-1) != 0
        stack: list[tuple[Column, int, int, int]] = [((), -1, self.capacity, 0)]
        while stack:
            column, last, room, profit = stack.pop()
            if column and room <= self.slack and profit >= least:
                yield column
            later = np.arange(last + 1, len(self.sizes))
            later = later[(self.sizes[later] <= room) & (is_first[later] | (later == last + 1))]
            is_new = self.colours[later] != (self.colours[last] if column else -1)
            profits = profit + copies.values[later] - np.where(is_new, copies.costs[later], 0)
            rooms = room - self.sizes[later]
            for at in np.flatnonzero(profits + table[later + 1, self._ends[later], rooms] >= least):
                longer = (*column, int(self.classes[later[at]]))
                stack.append((longer, int(later[at]), int(rooms[at]), int(profits[at])))

    def _copies(self, values: Ints, costs: Ints) -> Copies:
        return Copies(self.sizes, values[self.classes], costs[self.colours], self._ends)
