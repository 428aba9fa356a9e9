"""New stations between today's, as a line with room between today's numbers."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, combinations_with_replacement

from ...instance.renumbering import Numbers
from ...model.plan import Layout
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

    def fewest_needed(self, staffed: int) -> int:
        """A number of new stations that mostly suffices."""
        lacking = staffed + 1 - len(self._closing_costs)
        return min(self.most_needed(staffed, None), max(1, lacking)) if lacking >= 0 else 0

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
        line, gaps = self.line, range(self.known + 1)
        if line.objective.is_lowered and not line.instance.checked_rules and not self._empty:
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

    def _numbering(self, gaps: list[int], has_spare_room: bool) -> Numbering:
        before = list(accumulate(gaps))
        numbers = {old: old + before[old - 1] for old in range(1, self.known + 1)}
        return Numbering(self.known + before[-1], numbers, has_spare_room)
