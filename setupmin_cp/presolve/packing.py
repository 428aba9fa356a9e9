"""Bin-packing bounds: the stations that some operations need, whatever their order.

Each bound rescales the sizes with a dual-feasible function, one under which whatever fitted a
station still fits, and then divides the total by the limit.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

from ..instance.instance import Instance

Rescaling = Callable[[int], int]

_MOST_WORK = 40_000
_WORK_PER_SIZE = 3


def ceil_div(amount: int, limit: int) -> int:
    return -(-amount // limit)


def stations_needed(instance: Instance, operations: Iterable[int], work: int = _MOST_WORK) -> int:
    """Bound the stations that hold some operations, whatever their order.

    Args:
        instance: An instance whose operations each fit a station alone.
        operations: The operations, each with its whole count.
        work: About how many evaluations of `rescalings` to spend.

    Returns:
        A number of stations that they cannot do with fewer than.
    """
    operations = list(operations)
    needed = _by_limits(instance, operations, work)
    for rule in instance.distinct:
        # Each group is on so many stations, and a station has room for only so many groups.
        groups: dict[int, list[int]] = defaultdict(list)
        for op in operations:
            for group in rule.groups_of.get(op, ()):
                groups[group].append(op)
        visits = sum(_by_limits(instance, ops, work // len(groups)) for ops in groups.values())
        needed = max(needed, ceil_div(visits, rule.limit))
    return needed


def _by_limits(instance: Instance, operations: Sequence[int], work: int) -> int:
    demands, counts = instance.demands, instance.counts
    alike = Counter([(demands[op], counts[op]) for op in operations])
    totals: dict[int, int] = defaultdict(int)
    for (demand, count), times in alike.items():
        for limit, amount in demand:
            totals[limit] += amount * count * times
    needed = int(bool(operations))
    for index, total in totals.items():
        if total > needed * instance.limits[index]:
            needed = ceil_div(total, max(1, instance.limits[index]))
    if work < _WORK_PER_SIZE * len(totals):
        return needed

    columns: dict[int, Counter[int]] = defaultdict(Counter)
    for (demand, count), times in alike.items():
        for limit, amount in demand:
            columns[limit][amount] += count * times
    for index, sizes in columns.items():
        limit = max(1, instance.limits[index])
        for rescale in rescalings(sizes, limit, work // len(columns)):
            total = sum(rescale(size) * count for size, count in sizes.items())
            needed = max(needed, ceil_div(total, rescale(limit)))
    return needed


def rescalings(sizes: Mapping[int, int], limit: int, work: int) -> Iterator[Rescaling]:
    """List dual-feasible functions: sizes that fit a station still fit once all are rescaled.

    Args:
        sizes: How many operations have each size.
        limit: What a station can hold.
        work: About how many evaluations the caller can afford.

    Yields:
        The identity, which is `int`, and then the others.
    """
    yield int
    affordable = work // (_WORK_PER_SIZE * len(sizes))
    if max(sizes) == 1 or not affordable:
        return
    for parts in range(1, min(affordable, 12) + 1):
        yield partial(_round_to_shares, limit, parts)
    small = sorted({min(size, limit - size + 1) for size in sizes})
    small = [size for size in small if 0 < 2 * size <= limit]
    for threshold in small[:: ceil_div(len(small), affordable) or 1]:
        yield partial(_ignore_small, limit, threshold)
        yield partial(_count_pieces, limit, threshold)


def _round_to_shares(limit: int, parts: int, size: int) -> int:
    """Fekete and Schepers: a size just over 1/(parts + 1) of the limit counts as 1/parts."""
    shares, rest = divmod(size * (parts + 1), limit)
    return shares * (parts + 1) if rest else shares * parts


def _ignore_small(limit: int, threshold: int, size: int) -> int:
    """Martello and Toth: drop small sizes, and fill the station where only those would fit."""
    if size > limit - threshold:
        return limit
    return size if size >= threshold else 0


def _count_pieces(limit: int, piece: int, size: int) -> int:
    """Carlier, Clautiaux and Moukrim: count the pieces that a size holds, or leaves no room for."""
    if 2 * size > limit:
        return 2 * (limit // piece - (limit - size) // piece)
    return limit // piece if 2 * size == limit else 2 * (size // piece)
