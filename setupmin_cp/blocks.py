"""Contract the operations that must share a station into blocks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from .instance import Instance, once_per_instance
from .plan import Layout, Station
from .primitives import Allowed, AtMost, Order, Primitive


@dataclass(frozen=True)
class Blocks:
    """An instance whose operations are blocks, numbered so that every order points forward.

    It has no `Together` and no checked rule, and an `AtMost` lists a block once for each
    operation that it names there. An order inside a block is dropped, so it is
    equivalent to the original only once `clashes.find` has found nothing.
    """

    instance: Instance
    members: Sequence[Sequence[int]]
    block_of: Sequence[int]

    def expand(self, layout: Layout) -> Layout:
        """From blocks to operations."""
        return [
            Station({op: n for b, n in s.operations.items() for op in self.members[b]}, s.repeat)
            for s in layout
        ]

    def compress(self, layout: Layout) -> Layout:
        """From the operations of a valid layout to blocks."""
        return [
            Station({self.block_of[op]: n for op, n in s.operations.items()}, s.repeat)
            for s in layout
        ]


@once_per_instance
def contract(instance: Instance) -> Blocks:
    """An inclusion also takes in whatever precedence puts between two of its operations."""
    if not instance.orders and not instance.together:
        same = replace(instance, checked_rules=()) if instance.checked_rules else instance
        return Blocks(same, [(op,) for op in instance.operations], instance.operations)

    members = _components(instance)
    block_of = [0] * len(instance.names)
    times: list[dict[int, int]] = []
    for block, operations in enumerate(members):
        times.append({})
        for op in operations:
            block_of[op] = block
            for part, time in zip(instance.types[op], instance.times[op], strict=True):
                times[block][part] = times[block].get(part, 0) + time
    types = [tuple(sorted(by_type)) for by_type in times]
    contracted = replace(
        instance,
        names=tuple(instance.names[operations[0]] for operations in members),
        types=tuple(types),
        times=tuple(
            tuple(map(t.__getitem__, parts)) for t, parts in zip(times, types, strict=True)
        ),
        sizes=tuple(sum(instance.sizes[op] for op in operations) for operations in members),
        counts=tuple(instance.counts[operations[0]] for operations in members),
        primitives=_between_blocks(instance, block_of),
        checked_rules=(),
    )
    return Blocks(contracted, members, block_of)


def _components(instance: Instance) -> list[list[int]]:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(instance.operations)
    graph.add_edges_from((order.before, order.after) for order in instance.orders)
    if not instance.together:
        return [[op] for op in nx.topological_sort(graph)]
    for group in instance.together:
        graph.add_edges_from(pairwise(group.operations + group.operations[:1]))
    condensed = nx.condensation(graph)
    return [sorted(condensed.nodes[node]["members"]) for node in nx.topological_sort(condensed)]


def _between_blocks(instance: Instance, block_of: Sequence[int]) -> tuple[Primitive[int], ...]:
    gaps: dict[tuple[int, int], int] = {}
    for order in instance.orders:
        pair = block_of[order.before], block_of[order.after]
        if pair[0] != pair[1]:
            gaps[pair] = max(order.gap, gaps.get(pair, 0))
    others = (p for p in instance.primitives if isinstance(p, AtMost | Allowed))
    return (
        *(Order(before, after, gap) for (before, after), gap in sorted(gaps.items())),
        *(primitive.renamed(block_of.__getitem__) for primitive in others),
    )
