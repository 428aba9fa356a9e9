"""From a plan to the ledgers that the kernels work on, and back."""

from __future__ import annotations

from collections import Counter

import numpy as np

from setupmin_cp.blocks import Blocks, contract
from setupmin_cp.plugin import Instance, Layout, Station

from ...classes import Classes, classify
from ..compiled import Flags, Floats, Ints, incidence, ints, lists, plain_lists, zeros
from .ledgers import Loads, Orders, Seats, Setups

import os
def P(k, d): return type(d)(os.environ.get(k, d))

_MOST_ITEMS = 20_000
_MOST_CELLS = 4_000_000
_COPIES = 3
"""Of a repeated station, so many take part; the others stay as they are."""
_ALIKE = P("ALIKE", 12)
_COMPARED_AT_ONCE = 1_000


class Workbench:
    """The stations of a plan that take part in one cycle. Under rules, that is all of them."""

    def __init__(self, instance: Instance, layout: Layout, random: np.random.Generator) -> None:
        self.random = random
        self.grouping: Blocks | Classes = contract(instance) if instance.has_rules else classify(instance)
        self.groups = self.grouping.instance
        self.fixed: list[Station[int]] = []
        slots = self._slots(instance, self.grouping.compress(layout))
        pairs = sorted((g, slot) for slot, held in enumerate(slots) for g, n in held.items() for _ in range(n))
        self.group_of = [group for group, _ in pairs]
        self.start = ints(slot for _, slot in pairs)
        """By item, its station."""
        self.stations = len(slots)

    def drop_station(self) -> bool:
        """Join two light neighbours, which overloads them. False if no two may be joined."""
        if self.groups.allowed:
            return False
        weights = np.bincount(self.start, minlength=self.stations) * self.random.uniform(1, 1.5, self.stations)
        joined = weights[:-1] + weights[1:]
        station_of = dict(zip(self.group_of, self.start.tolist(), strict=True))
        for order in self.groups.orders:
            if order.gap and station_of[order.after] - station_of[order.before] == order.gap:
                joined[station_of[order.before] : station_of[order.after]] = np.inf
        if joined.min() == np.inf:
            return False
        self.start -= self.start > joined.argmin()
        self.stations -= 1
        return True

    def layout(self, station: Ints) -> Layout:
        slots: list[Counter[int]] = [Counter() for _ in range(self.stations)]
        for group, slot in zip(self.group_of, station.tolist(), strict=True):
            slots[slot][group] += 1
        needs_empty = self.groups.allowed or any(order.gap > 1 for order in self.groups.orders)
        return self.grouping.expand([*self.fixed, *(Station(held) for held in slots if held or needs_empty)])

    def seats(self) -> Seats:
        station = self.start
        fill = ints(np.bincount(station, minlength=self.stations))
        position = zeros(len(station))
        position[np.argsort(station, kind="stable")] = np.arange(len(station)) - (np.cumsum(fill) - fill).repeat(fill)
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
        demands = lists(self.groups.demands[group] for group in self.group_of)
        limits = ints(self.groups.limits)
        load = zeros(self.stations, len(limits))
        np.add.at(load, (self.start.repeat(np.diff(demands.start)), demands.item), demands.amount)
        # One typical item too many costs 1, whichever limit it is.
        users = np.bincount(demands.item, minlength=len(limits))
        penalties = np.tile(np.maximum(users, 1) / np.maximum(load.sum(axis=0), 1), (self.stations, 1))
        excesses = (load > limits).sum(axis=1)
        return Loads(demands, limits, load, penalties, ints([*excesses, excesses.sum()]))

    def orders(self) -> Orders:
        item_of = {group: item for item, group in enumerate(self.group_of)}
        links: list[list[tuple[int, int]]] = [[] for _ in self.group_of]
        for order in self.groups.orders:
            links[item_of[order.after]].append((item_of[order.before], order.gap))
            links[item_of[order.before]].append((item_of[order.after], -1 - order.gap))
        pins = self.groups.allowed
        rows = {stations: row for row, stations in enumerate(dict.fromkeys(pins.values()), 1)}
        allowed = np.ones((len(rows) + 1, self.stations), np.bool_)
        for stations, row in rows.items():
            allowed[row] = np.isin(np.arange(1, self.stations + 1), list(stations))
        return Orders(lists(links), ints(rows[pins[g]] if g in pins else 0 for g in self.group_of), allowed)

    def alike(self, setups: Setups) -> Ints:
        """For each item, random items among those whose part types differ from its own the least."""
        kinds: dict[int, int] = {}
        kind = ints(kinds.setdefault(self.groups.masks[g], len(kinds)) for g in self.group_of)
        by_kind, counts = np.argsort(kind, kind="stable"), np.bincount(kind)
        starts = np.cumsum(counts) - counts
        chosen = _nearest(setups.needs[by_kind[starts]], setups.costs)[kind]
        return by_kind[starts[chosen] + self.random.integers(counts[chosen])].astype(np.int64)

    def _slots(self, instance: Instance, layout: Layout) -> list[dict[int, int]]:
        if instance.has_rules:
            return [dict(station.operations) for station in layout for _ in range(station.repeat)]
        slots = []
        items_left = min(_MOST_ITEMS, _MOST_CELLS // len(instance.part_types))
        # A stretch of neighbours, which in a greedy plan are alike and so have most to exchange.
        first = int(self.random.integers(len(layout)))
        for station in (*layout[first:], *layout[:first]):
            items = sum(station.operations.values())
            copies = min(station.repeat, _COPIES, items_left // items) if items else min(station.repeat, len(layout))
            items_left -= copies * items
            slots += [dict(station.operations)] * copies
            if items and copies < station.repeat:
                self.fixed.append(Station(station.operations, station.repeat - copies))
        return slots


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
