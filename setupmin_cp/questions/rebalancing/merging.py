"""A first plan with fewer staffed stations, in which only those that close lose operations."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from ...instance.instance import Instance
from ...instance.limits import excesses
from ...instance.naming import in_working_order, with_legs
from ...model.plan import Layout, Station, staffed_machines


def merged(instance: Instance, layout: Layout, staffed: int) -> Layout | None:
    """Stations join a neighbour that has room, the emptiest first. It has yet to be verified."""
    if instance.shape == "two-sided":
        return None
    line, excess = list(layout), staffed_machines(layout) - staffed
    while excess > 0:
        held = [n for n, station in enumerate(line) if station.operations and station.repeat == 1]
        pairs = [pair for a, b in pairwise(held) for pair in ((a, b), (b, a))]
        changed: set[int] = set()
        for source, target in sorted(pairs, key=lambda p: sum(line[p[0]].operations.values())):
            if excess > 0 and changed.isdisjoint((source, target)):
                joined = replace(line[target], operations=_both(line, source, target))
                if not any(excesses(instance, [joined])):
                    excess -= line[source].machines
                    line[source], line[target] = Station({}), joined
                    changed |= {source, target}
        if not changed:
            return None
    return in_working_order(instance, with_legs(instance, line))


def _both(line: Layout, first: int, second: int) -> dict[int, int]:
    earlier, later = (line[entry].operations for entry in sorted((first, second)))
    return dict(earlier) | {op: count + earlier.get(op, 0) for op, count in later.items()}
