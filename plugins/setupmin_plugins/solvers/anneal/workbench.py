"""From a plan to the ledgers that the kernels work on, and back."""

from __future__ import annotations

from collections import Counter

import numpy as np

from setupmin_cp.plugin import Layout

from ..compiled import Flags, Floats, Ints, incidence, ints, lists, plain_lists, zeros
from .ledgers import Loads, Orders, Seats, Setups
from .stretch import Stretch

_ALIKE = 12
_COMPARED_AT_ONCE = 1_000


class Workbench:
    """The stations that take part in one cycle. Each operation on them is an item."""

    def __init__(self, stretch: Stretch, random: np.random.Generator) -> None:
        self.stretch = stretch
        self.groups = stretch.groups
        self.random = random
        pairs = sorted(
            (g, slot)
            for slot, held in enumerate(stretch.slots)
            for g, n in held.items()
            for _ in range(n)
        )
        self.group_of = [group for group, _ in pairs]
        self.start = ints(slot for _, slot in pairs)
        """By item, its station."""
        self.stations = len(stretch.slots)
        item_of = {group: item for item, group in enumerate(self.group_of)}
        self._orders = [
            (item_of[before], item, gap)
            for item, group in enumerate(self.group_of)
            for before, gap in stretch.predecessors[group]
            if before in item_of
        ]

    def drop_station(self) -> bool:
        """Join two light neighbours, which overloads them. False if no two may be joined."""
        if self.stretch.needs_numbers:
            return False
        weights = np.bincount(self.start, minlength=self.stations) * self.random.uniform(
            1, 1.5, self.stations
        )
        joined = weights[:-1] + weights[1:]
        for before, after, gap in self._orders:
            if gap and self.start[after] - self.start[before] == gap:
                joined[self.start[before] : self.start[after]] = np.inf
        if joined.min() == np.inf:
            return False
        self.start -= self.start > joined.argmin()
        self.stations -= 1
        return True

    def layout(self, station: Ints) -> Layout:
        slots: list[Counter[int]] = [Counter() for _ in range(self.stations)]
        for group, slot in zip(self.group_of, station.tolist(), strict=True):
            slots[slot][group] += 1
        return self.stretch.replaced(slots)

    def seats(self) -> Seats:
        station = self.start
        fill = ints(np.bincount(station, minlength=self.stations))
        position = zeros(len(station))
        position[np.argsort(station, kind="stable")] = np.arange(len(station)) - (
            np.cumsum(fill) - fill
        ).repeat(fill)
        members = zeros(self.stations, 3 * int(fill.max()) + 4)
        members[station, position] = np.arange(len(station))
        return Seats(station.copy(), members, fill, position)

    def setups(self, seats: Seats) -> Setups:
        groups = self.groups
        types = plain_lists(groups.types[group] for group in self.group_of)
        needs = incidence([groups.types[group] for group in self.group_of], len(groups.part_types))
        # In units of a typical setup cost, so that temperatures mean the same on every line.
        costs = np.array(groups.setup_costs, np.float64)
        costs /= costs[needs.any(axis=0)].mean() or 1
        users = np.zeros((self.stations, len(costs)), np.int32)
        np.add.at(users, (self.start.repeat(np.diff(types.start)), types.item), 1)
        return Setups(types, needs, costs, np.zeros(seats.members.shape[1] + 2), users)

    def loads(self) -> Loads:
        used: dict[int, int] = {}
        demands = lists(
            [
                (used.setdefault(limit, len(used)), amount)
                for limit, amount in self.groups.demands[group]
            ]
            for group in self.group_of
        )
        limits = ints(self.groups.limits[limit] for limit in used)
        load = zeros(self.stations, len(limits))
        np.add.at(load, (self.start.repeat(np.diff(demands.start)), demands.item), demands.amount)
        # One typical item too many costs 1, whichever limit it is.
        users = np.bincount(demands.item, minlength=len(limits))
        penalties = np.tile(
            np.maximum(users, 1) / np.maximum(load.sum(axis=0), 1), (self.stations, 1)
        )
        excesses = (load > limits).sum(axis=1)
        return Loads(demands, limits, load, penalties, ints([*excesses, int(excesses.sum())]))

    def orders(self) -> Orders:
        links: list[list[tuple[int, int]]] = [[] for _ in self.group_of]
        for before, after, gap in self._orders:
            links[after].append((before, gap))
            links[before].append((after, -1 - gap))
        rows = {(True,) * self.stations: 0}
        pins = {group: rows.setdefault(row, len(rows)) for group, row in self.stretch.pins()}
        return Orders(
            lists(links), ints(pins.get(g, 0) for g in self.group_of), np.array(list(rows))
        )

    def alike(self, setups: Setups) -> Ints:
        """For each item, some of those whose part types differ from its own the least."""
        kinds: dict[int, int] = {}
        kind = ints(kinds.setdefault(self.groups.masks[g], len(kinds)) for g in self.group_of)
        by_kind, counts = np.argsort(kind, kind="stable"), np.bincount(kind)
        starts = np.cumsum(counts) - counts
        chosen = _nearest(setups.needs[by_kind[starts]], setups.costs)[kind]
        return by_kind[starts[chosen] + self.random.integers(counts[chosen])].astype(np.int64)


def _nearest(kinds: Flags, costs: Floats) -> Ints:
    """For each row, those that differ from it by the least setup cost."""
    nearest = zeros(len(kinds), _ALIKE)
    # Comparing all with all is quadratic, so many rows are compared in sorted batches.
    order = np.lexsort(kinds.T[np.argsort(costs)])
    for batch in np.array_split(order, 1 + len(order) // _COMPARED_AT_ONCE):
        rows = kinds[batch].astype(np.float32)
        paid = rows * costs.astype(np.float32)
        distance = paid.sum(axis=1) - 2 * paid @ rows.T  # But for a constant in each row.
        nearest[batch] = batch[np.argsort(distance, axis=1)[:, np.arange(_ALIKE) % len(batch)]]
    return nearest
