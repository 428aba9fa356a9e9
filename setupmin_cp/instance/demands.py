"""The limits of a station as one vector, and what each operation demands of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Demand = tuple[tuple[int, int], ...]
"""(limit, amount) pairs."""
Column = tuple[int, Iterable[tuple[int, int]]]
"""A limit, and its (operation, amount) pairs."""
Work = tuple[int, tuple[int, ...], tuple[int, ...]]
"""An operation's size, part types and times."""


class Vector(NamedTuple):
    limits: tuple[int, ...]
    demands: list[Demand]
    """By operation."""


def vector(
    works: Sequence[Work],
    counts: Sequence[int],
    capacity: int | None,
    rooms: dict[int, int],
    of_rules: Iterable[Column],
) -> Vector:
    """`works` are by operation, and `rooms` is the time of each part type that has a limit."""
    # A large line has few different operations, and those that are alike share their demands.
    alike = Counter[Work]()
    for (work, count), operations in Counter(zip(works, counts, strict=True)).items():
        alike[work] += count * operations
    timed: dict[int, list[tuple[int, int]]] = {part: [] for part in rooms}
    for kind, (_, types, times) in enumerate(alike if rooms else ()):
        for part, time in zip(types, times, strict=True):
            if part in timed:
                timed[part].append((kind, time))
    columns: list[Column] = [(room, timed[part]) for part, room in rooms.items()]
    if capacity is not None:
        columns.insert(0, (capacity, enumerate(size for size, _, _ in alike)))

    limits: list[int] = []
    own = _demands(columns, list(alike.values()), limits)
    by_work = {work: tuple(own.get(kind, ())) for kind, work in enumerate(alike)}
    demands = list(map(by_work.__getitem__, works))
    for op, further in _demands(of_rules, counts, limits).items():
        demands[op] += tuple(further)
    return Vector(tuple(limits), demands)


def _demands(
    columns: Iterable[Column], counts: Sequence[int], limits: list[int]
) -> dict[int, list[tuple[int, int]]]:
    """Of the limits that all the work together exceeds, which are added to `limits`."""
    demands: dict[int, list[tuple[int, int]]] = {}
    for limit, column in columns:
        users = [(user, amount) for user, amount in column if amount]
        if sum(amount * counts[user] for user, amount in users) > limit:
            for user, amount in users:
                demands.setdefault(user, []).append((len(limits), amount))
            limits.append(limit)
    return demands
