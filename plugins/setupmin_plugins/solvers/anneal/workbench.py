"""From a plan to the arrays that the kernels work on, and back."""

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
_MOST_CELLS = 20_000_000
_COPIES = 3
"""Of a repeated station, so many take part; the others stay as they are."""
_SMOOTHING = P("W", 0.7)
_ALIKE = P("ALIKE", 24)
_COMPARED_AT_ONCE = 1_500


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
        self.stations = len(slots)

    def ledgers(self, station: Ints) -> tuple[Seats, Setups, Loads, Orders]:
        """The ledgers of the plan that puts each item on `station[item]`."""
        seats = _seats(station, self.stations)
        return seats, self._setups(seats), self._loads(station), self._orders()

    def layout(self, station: Ints, keep_empty: bool) -> Layout:
        slots: list[Counter[int]] = [Counter() for _ in range(self.stations)]
        for group, slot in zip(self.group_of, station.tolist(), strict=True):
            slots[slot][group] += 1
        return self.grouping.expand([*self.fixed, *(Station(h) for h in slots if h or keep_empty)])

    def _slots(self, instance: Instance, layout: Layout) -> list[dict[int, int]]:
        if instance.has_rules:
            return [dict(station.operations) for station in layout for _ in range(station.repeat)]
        slots = []
        items_left = min(_MOST_ITEMS, _MOST_CELLS // len(instance.part_types))
        # A stretch of neighbours, which in a greedy plan are alike and so have most to exchange.
        first = int(self.random.integers(len(layout)))
        for station in (*layout[first:], *layout[:first]):
            items = sum(station.operations.values())
            copies = min(station.repeat, _COPIES, items_left // items) if items else min(station.repeat, _MOST_ITEMS // 20)
            items_left -= copies * items
            slots += [dict(station.operations)] * copies
            if copies < station.repeat:
                self.fixed.append(Station(station.operations, station.repeat - copies))
        return slots

    def _setups(self, seats: Seats) -> Setups:
        groups = self.groups
        types = plain_lists(groups.types[group] for group in self.group_of)
        needs = incidence(groups.types, len(groups.part_types))[self.group_of]
        # In units of a typical setup cost, so that one temperature suits every line.
        costs = np.array(groups.setup_costs, np.float64)
        costs /= costs[needs.any(axis=0)].mean() or 1
        users = np.zeros((self.stations, len(costs)), np.int32)
        np.add.at(users, (seats.station.repeat(np.diff(types.start)), types.item), 1)
        shape = _shape(seats.members.shape[1], seats.fill[seats.fill > 0].mean())
        return Setups(types, needs, costs, shape, users)

    def _loads(self, station: Ints) -> Loads:
        demands = lists(self.groups.demands[group] for group in self.group_of)
        limits = ints(self.groups.limits)
        load = zeros(self.stations, len(limits))
        np.add.at(load, (station.repeat(np.diff(demands.start)), demands.item), demands.amount)
        # One typical item too many counts for 1, whichever limit it is.
        users = np.bincount(demands.item, minlength=len(limits))
        severity = np.maximum(users, 1) / np.maximum(load.sum(axis=0), 1)
        excesses = (load > limits).sum(axis=1)
        return Loads(demands, limits, severity, load, ints([*excesses, excesses.sum()]))

    def _orders(self) -> Orders:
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
        kinds: dict[int, int] = {}
        kind = ints(kinds.setdefault(self.groups.masks[g], len(kinds)) for g in self.group_of)
        return _alike(setups.needs, setups.costs, kind, self.random)


def _seats(station: Ints, stations: int) -> Seats:
    fill = ints(np.bincount(station, minlength=stations))
    by_station = np.argsort(station, kind="stable")
    position = zeros(len(station))
    position[by_station] = np.arange(len(station)) - (np.cumsum(fill) - fill).repeat(fill)
    members = zeros(stations, 3 * int(fill.max()) + 4)
    members[station, position] = np.arange(len(station))
    return Seats(station.copy(), members, fill, position)


def _shape(width: int, typical: float) -> Floats:
    """The true cost is flat until a type's last item leaves; this one slopes toward that."""
    share = np.minimum(np.arange(width + 2) / max(1.0, typical), 1)
    shape: Floats = (1 - _SMOOTHING) * (share > 0) + _SMOOTHING * (1 - (1 - share) ** P("POW", 2.0))
    return shape


def _alike(needs: Flags, costs: Floats, kind: Ints, random: np.random.Generator) -> Ints:
    """For each item, random items of the kinds whose part types differ from its own the least."""
    by_kind = np.argsort(kind, kind="stable")
    counts = np.bincount(kind)
    starts = np.cumsum(counts) - counts
    kinds = needs[by_kind[starts]]
    nearest = zeros(len(kinds), _ALIKE)
    # Comparing all with all is quadratic, so many kinds are compared in sorted batches.
    order = np.lexsort(kinds.T[np.argsort(costs)])
    for batch in np.array_split(order, 1 + len(order) // _COMPARED_AT_ONCE):
        rows = kinds[batch].astype(np.float32)
        paid = rows * costs.astype(np.float32)
        distance = paid.sum(axis=1) - 2 * paid @ rows.T  # But for a constant in each row.
        nearest[batch] = batch[np.argsort(distance, axis=1)[:, np.arange(_ALIKE) % len(batch)]]
    chosen = nearest[kind]
    return ints(by_kind[starts[chosen] + random.integers(counts[chosen])].ravel()).reshape(chosen.shape)
