"""A plan in one pass, for lines so large that bounds and solvers take seconds to start."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ..instance.instance import Instance
from ..instance.naming import working_order
from ..instance.timing import Pacing
from ..model.plan import Layout, Station
from .blocks import block_members
from .full_loads import in_full_loads

NEXT_FIT = "next-fit"
KEPT_OPEN, TRIES = 12, (30, 150)
"""For the passes after the first, which need not be as quick."""

_OPERATIONS, _SKILLS = 5_000, 50_000
_BLOCKS_BETWEEN_LOOKS = 1_000

Block = Sequence[int]
Demand = Sequence[tuple[int, int]]


def is_large(instance: Instance) -> bool:
    operations = len(instance.names)
    return operations >= _OPERATIONS or operations * len(instance.resources) >= _SKILLS


def next_fit(
    instance: Instance, kept_open: int = 1, stopped: Callable[[], bool] = bool, tries: int = 0
) -> Layout | None:
    """Put each block on the first of the last few places that it fits, and else on a new one.

    With `tries` for each station, it first looks for an order of the blocks that fills them well.
    Allowed stations and checked rules are not looked at, so the layout has yet to be verified.
    """
    links = defaultdict(list)
    for order in instance.orders:
        if order.gap or kept_open > 1:
            links[order.after].append(order)
    line, blocks = _Line(instance, kept_open), list(_sequence(instance))
    if tries and can_look_ahead(instance):
        blocks = in_full_loads(instance, blocks, tries, stopped)
    for done, block in enumerate(blocks):
        earliest = 1
        for op in block if links else ():
            for order in links.get(op, ()):
                earliest = max(earliest, line.place_of.get(order.before, 0) + order.gap)
        if not line.add(block, earliest) or (not done % _BLOCKS_BETWEEN_LOOKS and stopped()):
            return None
    line.close(len(line.open))
    return line.closed or None


def can_look_ahead(instance: Instance) -> bool:
    is_listed = instance.total_count == len(instance.names)
    return is_listed and instance.is_idealised and bool(instance.limits)


@dataclass(slots=True)
class _OpenStation:
    machines: int = 1
    resource: int | None = None
    held: dict[int, int] = field(default_factory=dict)
    used: dict[int, int] = field(default_factory=dict)

    def holding(self, held: dict[int, int], repeat: int = 1) -> Station[int]:
        return Station(held, repeat, machines=self.machines, resource=self.resource)


Place = list[_OpenStation]
"""One station, or the two of a position."""


class _Line:
    """The places that are closed, and those that are being filled."""

    def __init__(self, instance: Instance, kept_open: int) -> None:
        self.instance, self.kept_open = instance, kept_open
        self.width = 2 if instance.shape == "two-sided" else 1
        # Batches fit at least where each part type keeps the cycle time on its own.
        is_batched = instance.pacing.kind == "batch"
        self.timing = (replace(instance, pacing=Pacing()) if is_batched else instance).timing
        self.staff = [math.inf if r.available is None else r.available for r in instance.resources]
        self.closed: list[Station[int]] = []
        self.open: deque[tuple[int, Place]] = deque()
        self.last = 0
        self.place_of: dict[int, int] = {}

    def add(self, block: Block, earliest: int) -> bool:
        """Place the whole count of a block. False if it does not even fit a place of its own."""
        demand, left = _demand(self.instance, block), self.instance.counts[block[0]]
        for number, place in self.open:
            if number >= earliest and not (left := self._fill(number, place, block, demand, left)):
                return True
        while left:
            if (new := self._new_place(block, earliest)) is None:
                return False
            placed = left - self._fill(self.last, new, block, demand, left)
            if not placed:
                return False
            repeat = left // placed if self.instance.is_idealised else 1
            if repeat > 1:
                self.close(len(self.open) - 1)
                self.close(1, repeat)
                self.last += repeat - 1
            left -= placed * repeat
        return True

    def close(self, places: int, repeat: int = 1) -> None:
        for _ in range(places):
            self.closed += [own.holding(own.held, repeat) for own in self.open.popleft()[1]]

    def _new_place(self, block: Block, earliest: int) -> Place | None:
        if (skipped := earliest - self.last - 1) > 0:
            self.close(len(self.open))
            self.closed.append(Station({}, skipped * self.width))
            self.last += skipped
        self.close(len(self.open) + 1 - self.kept_open)
        if self.staff or self.instance.max_machines > 1:
            if (staffed := self._staffed_for(block)) is None:
                return None
            place = [staffed]
        else:
            place = [_OpenStation() for _ in range(self.width)]
        self.last += 1
        self.open.append((self.last, place))
        return place

    def _staffed_for(self, block: Block) -> _OpenStation | None:
        """By the quickest resource that is left and, where they count, the fewest machines."""
        instance, resource, most = self.instance, None, self.instance.max_machines
        if self.staff:
            able = [
                (sum(sum(times or ()) for times in own), index)
                for index, skills in enumerate(instance.resources)
                if self.staff[index] and None not in (own := [skills.times[op] for op in block])
            ]
            if not able:
                return None
            resource = min(able)[1]
            most = int(min(most, self.staff[resource]))

        def suffice(machines: int) -> bool:
            alone = Station(dict.fromkeys(block, 1), machines=machines, resource=resource)
            return self.timing.fits([alone])

        if instance.counts_machines or instance.ceilings:
            most = 1 if suffice(1) else 1 + bisect_left(range(1, most), True, key=suffice)
        if resource is not None:
            self.staff[resource] -= most
        return _OpenStation(most, resource)

    def _fill(self, number: int, place: Place, block: Block, demand: Demand, left: int) -> int:
        """Put as many of a block on a place as fit, and return how many are left."""
        instance, limits = self.instance, self.instance.limits
        for station in place if self.width == 1 else self._sides_for(block, place):
            used, count = station.used, left
            for limit, amount in demand:
                if amount * count > (room := limits[limit] - used.get(limit, 0)):
                    count = room // amount
            if count and instance.distinct and _has_too_many_groups(instance, station.held, block):
                continue
            if count and not instance.is_idealised:
                count = self._in_time(place, station, block, count)
            if count:
                for op in block:
                    station.held[op], self.place_of[op] = count, number
                for limit, amount in demand:
                    used[limit] = used.get(limit, 0) + amount * count
                return left - count
        return left

    def _sides_for(self, block: Block, place: Place) -> Place:
        needed = {self.instance.sides.get(op) for op in block} - {None}
        able = [station for side, station in enumerate(place) if needed <= {side}]
        return sorted(able, key=lambda station: len(station.held))

    def _in_time(self, place: Place, station: _OpenStation, block: Block, most: int) -> int:
        """How many of a block the station has the skills and the time for."""
        if station.resource is not None:
            times = self.instance.resources[station.resource].times
            if any(times[op] is None for op in block):
                return 0

        def is_late(count: int) -> bool:
            held = station.held | dict.fromkeys(block, count)
            return not self.timing.fits(
                [s.holding(held if s is station else s.held) for s in place]
            )

        return bisect_left(range(1, most + 1), True, key=is_late)


def _sequence(instance: Instance) -> Iterable[Block]:
    """Where the order is free, operations with the same charges follow one another."""
    if instance.together:
        rank = working_order(instance).__getitem__
        return (sorted(block, key=rank) for block in block_members(instance))
    if instance.orders:
        return block_members(instance)
    return zip(sorted(instance.operations, key=instance.charges.__getitem__))


def _demand(instance: Instance, block: Block) -> Demand:
    if len(block) == 1:
        return instance.demands[block[0]]
    total = Counter[int]()
    for op in block:
        total.update(dict(instance.demands[op]))
    return list(total.items())


def _has_too_many_groups(instance: Instance, held: Iterable[int], block: Block) -> bool:
    operations = [*held, *block]
    return any(rule.used(operations) > rule.limit for rule in instance.distinct)
