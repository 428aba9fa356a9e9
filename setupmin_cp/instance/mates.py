"""The two stations of a position on a two-sided line, and the order in which they can work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby, permutations

from ..model.plan import Layout, numbered
from ..model.primitives import Order


class Mates:
    def __init__(self, orders: Iterable[Order[int]]) -> None:
        self.before: dict[int, list[int]] = {}
        for order in orders:
            self.before.setdefault(order.after, []).append(order.before)

    def are_linked(self, mates: Layout) -> bool:
        """Whether precedence leads from one side to the other."""
        return any(
            before in other.operations
            for station, other in permutations(mates, 2)
            for op in station.operations
            for before in self.before.get(op, ())
        )

    def interleaved(self, mates: Layout) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """(side, operation) pairs in an order that keeps precedence, and the first deadlock."""
        queues = [list(station.operations)[::-1] for station in mates]
        left = {op for queue in queues for op in queue}
        order: list[tuple[int, int]] = []
        blocked: list[tuple[int, int]] = []
        while sides := [side for side, queue in enumerate(queues) if queue]:
            nexts = [queues[side][-1] for side in sides]
            awaited = [[b for b in self.before.get(op, ()) if b in left] for op in nexts]
            if all(awaited):
                blocked = blocked or [(op, own[0]) for op, own in zip(nexts, awaited, strict=True)]
            side = sides[awaited.index([]) if [] in awaited else 0]
            order.append((side, queues[side].pop()))
            left.discard(order[-1][1])
        return order, blocked


def positions(layout: Layout) -> Iterator[list[int]]:
    """The entries of each position."""
    staffed = ((n, entry) for entry, (n, s) in enumerate(numbered(layout)) if s.operations)
    for _, entries in groupby(staffed, key=lambda pair: (pair[0] + 1) // 2):
        yield [entry for _, entry in entries]
