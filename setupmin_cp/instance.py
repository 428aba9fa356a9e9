"""The problem in integers and indices, as solvers and objectives see it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, wraps
from typing import TYPE_CHECKING, TypeVar

from .primitives import Allowed, AtMost, Order, Primitive, Together

if TYPE_CHECKING:
    from .contracts import CheckedRule
    from .problem import Problem

Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class Instance:
    """Operations and part types are indices from 0; stations are numbered from 1.

    Operations that no part type needs are gone. A cost is so many `cost_unit`, a time so many
    `time_unit`. `problem` and `names` are for messages: keep them out of models.
    """

    problem: Problem = field(repr=False)

    capacity: int | None
    cost_unit: Decimal
    time_unit: Decimal

    # By part type.
    setup_costs: tuple[int, ...]
    setup_times: tuple[int, ...]
    cycle_times: tuple[int | None, ...]

    # By operation. `times[op]` runs parallel to `types[op]`, and is 0 without a cycle time.
    names: tuple[str, ...]
    types: tuple[tuple[int, ...], ...]
    times: tuple[tuple[int, ...], ...]
    sizes: tuple[int, ...]
    counts: tuple[int, ...]

    primitives: tuple[Primitive[int], ...] = ()
    checked_rules: tuple[tuple[str, CheckedRule], ...] = ()
    """The rules that do not lower, each with its plugin's name."""

    @property
    def operations(self) -> range:
        return range(len(self.names))

    @property
    def part_types(self) -> range:
        return range(len(self.setup_costs))

    @cached_property
    def index(self) -> Mapping[str, int]:
        """The index of each operation, by name."""
        return {name: op for op, name in enumerate(self.names)}

    @cached_property
    def total_count(self) -> int:
        return sum(self.counts)

    @cached_property
    def masks(self) -> tuple[int, ...]:
        """Each operation's part types as a bit set."""
        return tuple(sum(1 << part for part in types) for types in self.types)

    @cached_property
    def orders(self) -> tuple[Order[int], ...]:
        return tuple(p for p in self.primitives if isinstance(p, Order))

    @cached_property
    def together(self) -> tuple[Together[int], ...]:
        return tuple(p for p in self.primitives if isinstance(p, Together))

    @cached_property
    def at_most(self) -> tuple[AtMost[int], ...]:
        return tuple(p for p in self.primitives if isinstance(p, AtMost))

    @cached_property
    def allowed(self) -> Mapping[int, frozenset[int]]:
        """The stations left to each operation that some `Allowed` names."""
        allowed: dict[int, frozenset[int]] = {}
        for p in self.primitives:
            if isinstance(p, Allowed):
                stations = frozenset(p.stations)
                allowed[p.operation] = allowed.get(p.operation, stations) & stations
        return allowed

    @property
    def has_rules(self) -> bool:
        return bool(self.primitives or self.checked_rules)

    @cached_property
    def has_cycle_time(self) -> bool:
        return any(cycle is not None for cycle in self.cycle_times)

    @cached_property
    def has_sizes(self) -> bool:
        return any(size > 1 for size in self.sizes)

    @property
    def is_sequenced(self) -> bool:
        """Whether a station's place in the line may matter to a rule."""
        return bool(self.orders or self.allowed or self.checked_rules)

    @property
    def limits(self) -> tuple[int, ...]:
        """Capacity, cycle times and `AtMost` as one vector; see `demands`."""
        return self._packing[0]

    @property
    def demands(self) -> Sequence[tuple[tuple[int, int], ...]]:
        """For each operation, (index into `limits`, amount) pairs.

        A station is within capacity, cycle times and every `AtMost` exactly if its demands add
        up to no more than the limits, given that each of its operations fits a station alone.
        Limits that the whole line's work would not reach are left out.
        """
        return self._packing[1]

    @cached_property
    def most_stations(self) -> int | None:
        """If any plan exists, one has no more stations than this. None if that is not known."""
        if not all(getattr(r, "ignores_empty_stations", False) for _, r in self.checked_rules):
            return None
        # Past the last station that a rule numbers, only a gap can call for an empty one.
        numbered = max((max(stations, default=0) for stations in self.allowed.values()), default=0)
        return numbered + self.total_count + sum(max(0, order.gap - 1) for order in self.orders)

    def busy_times(self, held: Mapping[int, int]) -> dict[int, int]:
        """For each part type set up on a station, its setup time plus its operations' times."""
        busy: dict[int, int] = {}
        for op, count in held.items():
            for part, time in zip(self.types[op], self.times[op], strict=True):
                busy[part] = busy.get(part, self.setup_times[part]) + time * count
        return busy

    def size_of(self, held: Mapping[int, int]) -> int:
        """The capacity that a station's operations use."""
        return sum(self.sizes[op] * count for op, count in held.items())

    @cached_property
    def _packing(self) -> tuple[tuple[int, ...], list[tuple[tuple[int, int], ...]]]:
        columns: list[tuple[int, Iterable[tuple[int, int]]]] = []
        if self.capacity is not None:
            columns.append((self.capacity, enumerate(self.sizes)))
        if self.has_cycle_time:
            timed: list[list[tuple[int, int]]] = [[] for _ in self.part_types]
            for op in self.operations:
                for part, time in zip(self.types[op], self.times[op], strict=True):
                    timed[part].append((op, time))
            # A part type takes time only where it is set up, so its setup just shortens the cycle.
            for part, cycle in enumerate(self.cycle_times):
                if cycle is not None:
                    columns.append((max(0, cycle - self.setup_times[part]), timed[part]))
        columns += [(p.limit, Counter(p.operations).items()) for p in self.at_most]

        limits: list[int] = []
        demands: list[list[tuple[int, int]]] = [[] for _ in self.operations]
        for limit, column in columns:
            users = [(op, amount) for op, amount in column if amount]
            if sum(amount * self.counts[op] for op, amount in users) > limit:
                for op, amount in users:
                    demands[op].append((len(limits), amount))
                limits.append(limit)
        return tuple(limits), [tuple(demand) for demand in demands]


def once_per_instance(derive: Callable[[Instance], Derived]) -> Callable[[Instance], Derived]:
    """Keep a function's result on the instance, so that it also travels to worker processes."""
    key = f"{derive.__module__}.{derive.__qualname__}"

    @wraps(derive)
    def cached(instance: Instance) -> Derived:
        store = vars(instance)
        if key not in store:
            store[key] = derive(instance)
        result: Derived = store[key]
        return result

    return cached


def restricted(instance: Instance, kept: Iterable[int]) -> Instance:
    """The instance on some of its operations, less the rules that name others: a relaxation."""
    new = {op: index for index, op in enumerate(sorted(kept))}
    primitives: list[Primitive[int]] = []
    for primitive in instance.primitives:
        inside = tuple(op for op in primitive.operations if op in new)
        if len(inside) == len(primitive.operations):
            primitives.append(primitive.renamed(new.__getitem__))
        elif isinstance(primitive, AtMost) and len(inside) > primitive.limit:
            primitives.append(replace(primitive, operations=inside).renamed(new.__getitem__))
    return replace(
        instance,
        names=tuple(instance.names[op] for op in new),
        types=tuple(instance.types[op] for op in new),
        times=tuple(instance.times[op] for op in new),
        sizes=tuple(instance.sizes[op] for op in new),
        counts=tuple(instance.counts[op] for op in new),
        primitives=tuple(primitives),
        checked_rules=(),
    )
