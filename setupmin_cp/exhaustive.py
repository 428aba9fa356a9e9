"""Tiny random problems, and their optimum by trying every plan. It shares nothing with a solver."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from random import Random

from . import verify
from .instance import Instance
from .parts import Operation, PartType, Rule
from .plan import Station, layout_of, length
from .pricing import Pricer
from .problem import Problem

Placed = list[tuple[int, int]]
"""(operation, station) pairs."""


def assignments(instance: Instance, stations: int) -> Iterator[Placed]:
    """Every valid plan on at most so many stations."""
    units = [op for op in instance.operations for _ in range(instance.counts[op])]

    def extend(placed: Placed) -> Iterator[Placed]:
        if len(placed) == len(units):
            if not any(verify.violations(instance, layout_of(placed))):
                yield placed
            return
        op = units[len(placed)]
        first = placed[-1][1] if placed and placed[-1][0] == op else 1
        for station in range(first, stations + 1):
            longer = [*placed, (op, station)]
            station_of = dict(longer)
            held = Counter(other for other, number in longer if number == station)
            settled = (p for p in instance.primitives if max(p.operations) == op)
            if not any(verify.overloads(instance, held)) and all(
                primitive.holds(station_of) for primitive in settled
            ):
                yield from extend(longer)

    return extend([])


def optimum(pricer: Pricer, budget: int | None = None) -> tuple[int, Decimal] | None:
    """(stations, value), or None if there is no plan."""
    instance = pricer.instance
    most = instance.most_stations or 2 * instance.total_count
    for stations in [budget] if budget else range(1, most + 1):
        layouts = (layout_of(placed) for placed in assignments(instance, stations))
        values = [
            pricer.price([*layout, *[Station[int]({})] * (stations - length(layout))])
            for layout in layouts
        ]
        if values:
            return stations, min(values)
    return None


def random_problem(random: Random, plain: bool = False, most_operations: int = 6) -> Problem:
    """If not `plain`, it mixes sizes, times and every built-in rule, and may have no plan."""
    is_timed = not plain and random.random() < 0.5
    largest = 1 if plain else random.choice([1, 2, 3])
    parts = [
        PartType(
            name,
            Decimal(random.randint(0, 18)) / 2,
            setup_time=random.randint(0, 2) * is_timed,
            cycle_time=random.choice([None, None, 9]) if is_timed else None,
        )
        for name in "ABCDE"[: random.randint(2, 5)]
    ]
    operations: list[Operation] = []
    left = random.randint(3, most_operations)
    while left:
        types = [part.name for part in random.sample(parts, random.choice([1, 1, 2, len(parts)]))]
        count = min(left, random.choice([1, 1, 2, 3] if plain else [1] * 7 + [2]))
        time = {name: random.randint(0, 6) * is_timed for name in types}
        name, size = f"op{len(operations) + 1}", random.randint(1, largest)
        operations.append(Operation(name, types, size=size, count=count, time=time))
        left -= count
    singles = [operation.name for operation in operations if operation.count == 1]
    rules = [
        _random_rule(random, singles) for _ in range(random.randint(0, 4) * (len(singles) > 1))
    ]
    return Problem(
        parts,
        operations,
        capacity=None if is_timed and random.random() < 0.3 else random.randint(2, 2 + largest),
        cycle_time=random.randint(7, 12) if is_timed else None,
        rules=() if plain else rules,
    )


def _random_rule(random: Random, names: list[str]) -> Rule:
    kind = random.choice(
        ["precedence", "precedence", "inclusion", "exclusion", "apart", "stations"]
    )
    some = random.sample(names, random.randint(2, min(3, len(names))))
    if kind == "precedence":
        pairs = list(combinations(names, 2))
        pairs = random.sample(pairs, random.randint(1, min(3, len(pairs))))
        return Rule(kind, pairs=pairs, strict=random.random() < 0.4)
    if kind == "stations":
        return Rule(
            kind, operations=some[1:], allowed=random.sample(range(1, 5), random.randint(1, 2))
        )
    return Rule(kind, operations=some)
