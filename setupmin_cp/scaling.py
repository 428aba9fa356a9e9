"""From names and decimals to indices and integers, and back."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from math import gcd

from .instance import Instance
from .lowering import Lowered
from .plan import Layout, Plan, Station
from .problem import Problem
from .text import number
from .values import EXACT, places


def scale(problem: Problem, lowered: Lowered) -> Instance:
    """Python's integers cannot overflow; a solver with narrower ones refuses what is too large."""
    parts = problem.part_types
    operations = [operation for operation in problem.operations if operation.types]
    part_index = {part.name: index for index, part in enumerate(parts)}
    types = [tuple(sorted(part_index[name] for name in op.types)) for op in operations]

    zero = Decimal(0)
    cycles = [problem.cycle_time_of(part) for part in parts]
    setups = [zero if c is None else part.setup_time for part, c in zip(parts, cycles, strict=True)]
    times = [
        [zero if cycles[part] is None else op.time_for(parts[part].name) for part in needed]
        for op, needed in zip(operations, types, strict=True)
    ]
    cost_unit, costs = _in_units(part.setup_cost for part in parts)
    time_unit, ticks = _in_units(
        [*filter(None, cycles), *setups, *(t for row in times for t in row)]
    )

    index = {operation.name: op for op, operation in enumerate(operations)}
    return Instance(
        problem=problem,
        capacity=problem.capacity,
        cost_unit=cost_unit,
        time_unit=time_unit,
        setup_costs=tuple(costs[part.setup_cost] for part in parts),
        setup_times=tuple(ticks[setup] for setup in setups),
        cycle_times=tuple(None if cycle is None else ticks[cycle] for cycle in cycles),
        names=tuple(index),
        types=tuple(types),
        times=tuple(tuple(ticks[time] for time in row) for row in times),
        sizes=tuple(operation.size for operation in operations),
        counts=tuple(operation.count for operation in operations),
        primitives=tuple(p.renamed(index.__getitem__) for p in lowered.primitives),
        checked_rules=lowered.checked,
    )


def unscale(value: int, unit: Decimal) -> Decimal:
    """So many units as an exact decimal, with no trailing zeros."""
    return Decimal(number(EXACT.multiply(value, unit)))


def to_plan(instance: Instance, layout: Layout) -> Plan:
    """Operations get their names back, in the order of the problem."""
    return tuple(
        Station({instance.names[op]: n for op, n in sorted(entry.operations.items())}, entry.repeat)
        for entry in layout
    )


def to_layout(instance: Instance, plan: Plan) -> Layout:
    """Names that the instance does not have are skipped."""
    index = instance.index
    return tuple(
        Station({index[op]: n for op, n in entry.operations.items() if op in index}, entry.repeat)
        for entry in plan
    )


def _in_units(amounts: Iterable[Decimal]) -> tuple[Decimal, dict[Decimal, int]]:
    """The largest unit that divides every amount, and each amount in it."""
    distinct = {Decimal(0), *amounts}
    shift = max(map(places, distinct))
    whole = {amount: int(amount.scaleb(shift, EXACT)) for amount in distinct}
    divisor = gcd(*whole.values()) or 1
    unit = Decimal(divisor).scaleb(-shift, EXACT)
    return unit, {amount: value // divisor for amount, value in whole.items()}
