"""Rounds of growing work: split the colours into groups, pour each group, and level it.

Pouring fixes which colours each station may hold, and with that the cost. Levelling then only has
to make the operations fit.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from setupmin_cp.plugin import Request, Search

from .._shared.compilation.arrays import ints, zeros
from .._shared.exact.stages import to_beat
from .._shared.reductions.items import items_of
from .._shared.reductions.rounding import bits
from . import kernels
from .splits import Splits

_WORK_PER_SECOND = 250_000_000
_WORK_PER_CALL = 5_000_000
_FIRST_WORK_PER_ITEM = 4_000
_GROWTH = 1.5
_ORDERS = 12
_GUMBEL = -np.log(-np.log(np.linspace(0, 1, 258)[1:-1]))
_COLDEST, _HOTTEST = 0.08, 0.2
_RESOLUTION = 500
"""Temperatures are in this part of the capacity, or in units of size if those are larger."""

Stations = list[list[int]]


@dataclass(frozen=True)
class _Slice:
    """What one colour is to have of one station."""

    colour: int
    station: int
    volume: float


class Pouring:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.items = items_of(request.instance)
        self.classes = self.items.by_colour()
        self.splits = Splits(self.items)
        self.random = Random(request.seed)
        self.rng = np.array([self.random.getrandbits(63)], np.uint64)
        self.work_left = (request.effort or math.inf) * _WORK_PER_SECOND
        self._packed: dict[tuple[int, int], Stations] = {}
        """The cheapest packing of a group on so many stations."""

    def run(self) -> None:
        search, work = self.search, float(_FIRST_WORK_PER_ITEM)
        while not self._is_over():
            stations = search.station_bound
            bound = self.splits.bound(stations, 1 if self.request.budget else stations)
            search.report_value_bound(stations, bound)
            stations = min(stations, sum(self.items.counts))
            most = self.splits.most_groups(stations)
            for groups in range(1, most + 1):
                self._try(self.splits.draw(groups, stations, self.random), stations, work)
            if to_beat(search) == math.inf and not self._is_over():
                self._shorten(work)
            # Much depends on the draw, so most rounds stay short.
            work = min(work * _GROWTH, 1e6) if self.random.random() < 0.5 else work
            self.work_left -= _WORK_PER_CALL / 10

    def _try(self, split: list[int], stations: int, work: float) -> None:
        lengths = {group: self.splits.need(group) for group in split}
        spare = stations - sum(lengths.values())
        for _ in range(0 if self.request.budget and self.random.random() < 0.5 else spare):
            lengths[max(split, key=lambda group: self.splits.volume(group) / lengths[group])] += 1
        poured = {key: self._pour(*key) for key in lengths.items()}
        costs = {key: sum(self.items.costs[s.colour] for s in poured[key]) for key in poured}
        known = {key: self._cost(self._packed[key]) for key in poured if key in self._packed}
        if sum(min(costs[key], known.get(key, math.inf)) for key in costs) >= to_beat(self.search):
            return
        for key, slices in poured.items():
            if costs[key] < known.get(key, math.inf):
                spans = {s.colour: (s.station, s.station) for s in reversed(slices)}
                spans = {s.colour: (spans[s.colour][0], s.station) for s in slices}
                if packed := self._level(slices, spans, work):
                    self._packed[key] = packed
            if key not in self._packed:
                return
        self.search.report_plan(self.items.layout(s for key in poured for s in self._packed[key]))

    def _shorten(self, work: float) -> None:
        """Any plan on fewer stations, with every colour allowed everywhere."""
        best, least = self.search.best, self.search.station_bound
        lengths = (
            {least, (least + best.stations) // 2} if best else {least, least + least // 50 + 1}
        )
        for length in sorted(lengths):
            slices = self._pour(self.splits.everything, length)
            spans = dict.fromkeys(range(len(self.classes)), (0, length - 1))
            if packed := self._level(slices, spans, work):
                self.search.report_plan(self.items.layout(packed))
                return

    def _pour(self, group: int, stations: int) -> list[_Slice]:
        """The cheapest of some random orders. A slice too thin for any operation counts twice."""
        items = self.items

        def merit(slices: list[_Slice]) -> tuple[float, float]:
            shares = [s.volume / items.sizes[self.classes[s.colour][-1]] for s in slices]
            costs = (
                items.costs[s.colour] * (2 if n < 1 else 1)
                for s, n in zip(slices, shares, strict=True)
            )
            return -sum(costs), min(shares)

        orders = (
            self.random.sample([*bits(group)], group.bit_count())
            for _ in range(self.random.randint(1, _ORDERS))
        )
        return max((list(self._slices(order, stations)) for order in orders), key=merit)

    def _slices(self, order: list[int], stations: int) -> Iterator[_Slice]:
        """Volumes are multiplied by the stations here, which keeps them whole."""
        level, start = sum(self.splits.volumes[colour] for colour in order), 0
        for colour in order:
            end = start + self.splits.volumes[colour] * stations
            for station in range(start // level, (end - 1) // level + 1):
                inside = min(end, (station + 1) * level) - max(start, station * level)
                yield _Slice(colour, station, inside / stations)
            start = end

    def _level(
        self, slices: list[_Slice], spans: dict[int, tuple[int, int]], work: float
    ) -> Stations | None:
        items, placed = self.items, list(self._largest_first(slices))
        classes, stations = [group for group, _ in placed], slices[-1].station + 1
        fullest = int(np.bincount([station for _, station in placed]).max())
        packing = kernels.Packing(
            ints(items.sizes[group] for group in classes),
            ints(spans[items.colours[group]][0] for group in classes),
            ints(spans[items.colours[group]][1] for group in classes),
            zeros(stations, 2 * fullest + 2 * kernels.MOST_MOVERS),
            zeros(stations),
            zeros(stations),
        )
        for item, (group, station) in enumerate(placed):
            packing.members[station, packing.fill[station]] = item
            packing.fill[station] += 1
            packing.load[station] += items.sizes[group]
        temperature = self.random.uniform(_COLDEST, _HOTTEST) * max(1, items.capacity / _RESOLUTION)
        slacks, movers = temperature * _GUMBEL, zeros(kernels.MOST_MOVERS + 1)
        for left in range(int(work * len(placed)), 0, -_WORK_PER_CALL):
            self.work_left -= (batch := min(left, _WORK_PER_CALL))
            if kernels.level(packing, items.capacity, movers, slacks, self.rng, batch):
                rows = zip(packing.members.tolist(), packing.fill.tolist(), strict=True)
                return [[classes[item] for item in row[:fill]] for row, fill in rows]
            if self._is_over():
                break
        return None

    def _largest_first(self, slices: list[_Slice]) -> Iterator[tuple[int, int]]:
        """(class, station) for each operation, which goes to its colour's emptiest slice."""
        rooms: dict[int, list[tuple[float, int]]] = {}
        for part in slices:
            heapq.heappush(rooms.setdefault(part.colour, []), (-part.volume, part.station))
        for colour, heap in rooms.items():
            for group in self.classes[colour]:
                for _ in range(self.items.counts[group]):
                    used, station = heap[0]
                    heapq.heapreplace(heap, (used + self.items.sizes[group], station))
                    yield group, station

    def _cost(self, stations: Stations) -> int:
        return sum(map(self.items.cost_of, stations))

    def _is_over(self) -> bool:
        return self.work_left <= 0 or self.search.stopped
