"""New stations between today's, as a line with room between today's numbers."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, combinations_with_replacement

from ...instance.relaxation import relaxed
from ...instance.renumbering import Numbers
from ...model.plan import Layout, numbered
from ..alignment import is_staffed, places
from .criteria import RunningLine

_LONGEST_LINE = 20_000


@dataclass(frozen=True)
class Numbering:
    length: int
    numbers: Numbers | None = None
    """None where every station keeps its number."""
    has_spare_room: bool = False
    """Whether a new station that stays empty is no part of the line."""


class Insertion:
    def __init__(self, line: RunningLine) -> None:
        self.line, instance = line, line.instance
        width = 2 if instance.shape == "two-sided" else 1
        named = [n for allowed in instance.allowed.values() for n in allowed]
        named += [(stay.station + width - 1) // width for stay in line.objective.instance.stays]
        self.known = max([line.length, *named])
        """The stations that have a number today, in a rule or in the objective."""
        held = Counter[int]()
        for stay in line.moves.instance.stays:
            held[stay.station] += stay.units
        self._closing_costs = list(accumulate(sorted(held.values()), initial=0))
        """The fewest moves that empty so many of today's stations."""
        self._new_operations = instance.total_count - held.total()
        self.most_new = max(1, _LONGEST_LINE // (self.known + 1))
        """Each gap has room for all new stations, so more make the line too long to search."""
        self._empty = sum(max(0, order.gap - 1) for order in instance.orders)
        self._may_leave_room = line.objective.is_lowered and not (
            instance.checked_rules or self._empty
        )
        """Whether a new station that stays empty changes nothing."""

    def fewest_needed(self, staffed: int) -> int:
        """A number of new stations that mostly suffices."""
        return min(self.most_needed(staffed, None), self.most_new, max(1, self._lacking(staffed)))

    def likely(self, staffed: int) -> Numbering:
        """The stations that today's line lacks, each amid an equal share of its overload.

        It is short, and so quick to search. It holds every plan that has no new station.
        """
        gaps, overloads = [0] * (self.known + 1), list(accumulate(self._overloads()))
        lacking = min(self._lacking(staffed), _LONGEST_LINE) if self._may_leave_room else 0
        for new in range(lacking):
            middle = overloads[-1] * (new + 0.5) / lacking
            gaps[1 + bisect_left(overloads, middle) if middle else self.known] += 1
        return self._numbering(gaps, self._may_leave_room)

    def most_needed(self, staffed: int, moves: int | None) -> int:
        """No plan within these limits has a use for more new stations."""
        costs = self._closing_costs
        moves = costs[-1] if moves is None else moves
        kept = len(costs) - sum(cost <= moves for cost in costs)
        return max(0, min(staffed - kept, moves + self._new_operations)) + self._empty

    def moves_beyond(self, staffed: int, new: int) -> float:
        """The fewest moves of a plan that has more new stations than so many."""
        counts = range(self._closing_costs[-1] + 1)
        at = bisect_right(counts, new, key=lambda moves: self.most_needed(staffed, moves))
        return at if at in counts else math.inf

    def numberings(self, new: int) -> Iterator[Numbering]:
        """Lines that between them hold every plan with at most so many new stations."""
        gaps = range(self.known + 1)
        if self._may_leave_room:
            yield self._numbering([new] * len(gaps), has_spare_room=True)
            return
        # Empty stations or the numbers themselves may count, so each choice is a line of its own.
        for count in range(new + 1):
            for chosen in map(Counter, combinations_with_replacement(gaps, count)):
                yield self._numbering([chosen[gap] for gap in gaps], has_spare_room=False)

    def identified(self, numbering: Numbering, layout: Layout) -> Layout:
        """The plan in which each of today's stations says which it is."""
        instance = self.line.instance
        was = {new: old for old, new in (numbering.numbers or {}).items()}
        kept = [
            (was.get(number), place)
            for number, place in enumerate(places(instance, layout), 1)
            if number in was or is_staffed(place) or not numbering.has_spare_room
        ]
        while (
            numbering.has_spare_room
            and not is_staffed(kept[-1][1])
            and (kept[-1][0] or 0) > self.line.length
        ):
            kept.pop()
        return [replace(station, today=today) for today, place in kept for station in place]

    def _lacking(self, staffed: int) -> int:
        return staffed + 1 - len(self._closing_costs)

    def _overloads(self) -> list[float]:
        """By station or position, the share of its limits by which today's line exceeds them."""
        line, overloads = relaxed(self.line.instance), [0.0] * self.known
        width = 2 if self.line.instance.shape == "two-sided" else 1
        for number, station in numbered(self.line.today):
            loads = Counter[int]()
            for op, count in station.operations.items():
                for limit, amount in line.demands[op]:
                    loads[limit] += amount * count
            shares = (load / max(1, line.limits[limit]) for limit, load in loads.items())
            overloads[(number - 1) // width] += max([1, *shares]) - 1
        return overloads

    def _numbering(self, gaps: list[int], has_spare_room: bool) -> Numbering:
        before = list(accumulate(gaps))
        numbers = {old: old + before[old - 1] for old in range(1, self.known + 1)}
        return Numbering(self.known + before[-1], numbers, has_spare_room)
