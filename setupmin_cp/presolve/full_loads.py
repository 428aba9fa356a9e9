"""An order of the blocks in which they fill the stations well, after Hoffmann (1963).

Each station in turn gets the fullest load that a short search finds among the blocks that are
ready. Only the tightest limits count here, so next fit still has to place the blocks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from ..instance.instance import Instance

_CANDIDATES = 20
_MOST_LIMITS = 32
_LARGEST_LOAD = 200
_STATIONS_BETWEEN_LOOKS = 50


def in_full_loads(
    instance: Instance, blocks: Sequence[Sequence[int]], tries: int, stopped: Callable[[], bool]
) -> list[Sequence[int]]:
    """`blocks` keep precedence. A station may have so many `tries`. Empty once it is stopped."""
    search, order = _LoadSearch(instance, blocks), list[int]()
    ready = [block for block, waiting in enumerate(search.waiting) if not waiting]
    for station in range(len(blocks)):
        if not ready:
            break
        if not station % _STATIONS_BETWEEN_LOOKS and stopped():
            return []
        oldest = [heappop(ready) for _ in range(min(_CANDIDATES, len(ready)))]
        load = search.fullest(oldest, tries) or oldest[:1]
        order += load
        released = [after for b in load for gap in (0, 1) for after in search.released_by(b, gap)]
        for block in {*oldest, *released}.difference(load):
            heappush(ready, block)
    return [blocks[block] for block in order]


class _LoadSearch:
    """The limits are fields of one integer. Too large a load clears the top bit of a field."""

    def __init__(self, instance: Instance, blocks: Sequence[Sequence[int]]) -> None:
        limits, totals = instance.limits, instance.total_demands
        width = max((totals[n] + limits[n]).bit_length() for n in instance.tightest_limits) + 1
        shift = {
            n: width * field for field, n in enumerate(instance.tightest_limits[:_MOST_LIMITS])
        }
        self.top_bits = sum(1 << own + width - 1 for own in shift.values())
        self.empty = self.top_bits + sum(limits[n] << own for n, own in shift.items())
        # A limit weighs as much as the stations that it calls for, squared.
        weights = {n: (totals[n] / max(1, limits[n])) ** 2 for n in shift}
        known = {
            demand: (
                sum(amount << shift[n] for n, amount in demand if n in shift),
                sum(amount / max(1, limits[n]) * weights[n] for n, amount in demand if n in shift),
            )
            for demand in set(instance.demands)
        }
        self.demands, self.worths = [0] * len(blocks), [1e-9] * len(blocks)
        block_of = [0] * len(instance.names)
        for block, operations in enumerate(blocks):
            for op in operations:
                demand, worth = known[instance.demands[op]]
                block_of[op] = block
                self.demands[block] += demand
                self.worths[block] += worth
        self.waiting = [0] * len(blocks)
        self.successors: tuple[dict[int, list[int]], dict[int, list[int]]] = {}, {}
        """Those that may share a block's station, and those that may not."""
        for order in instance.orders:
            before, after = block_of[order.before], block_of[order.after]
            if before != after:
                self.waiting[after] += 1
                self.successors[min(order.gap, 1)].setdefault(before, []).append(after)

    def released_by(self, block: int, gap: int) -> list[int]:
        """Count a block as done, for its successors with a gap or without one."""
        released, waiting = [], self.waiting
        for after in self.successors[gap].get(block, ()):
            waiting[after] -= 1
            if not waiting[after]:
                released.append(after)
        return released

    def fullest(self, ready: list[int], tries: int) -> list[int]:
        demands, worths, top_bits = self.demands, self.worths, self.top_bits
        best, most, load = list[int](), 0.0, list[int]()

        def extend(candidates: list[int], room: int, worth: float) -> None:
            nonlocal best, most, tries
            if worth > most:
                best, most = load.copy(), worth
            for place, block in enumerate(candidates if len(load) < _LARGEST_LOAD else (), 1):
                if (left := room - demands[block]) & top_bits == top_bits:
                    tries -= 1
                    load.append(block)
                    later = candidates[place:] + self.released_by(block, 0)
                    extend(later, left, worth + worths[block])
                    for after in self.successors[0].get(load.pop(), ()):
                        self.waiting[after] += 1
                    if tries <= 0:
                        return

        extend(sorted(ready, key=worths.__getitem__, reverse=True), self.empty, 0.0)
        return best
