"""The problem in integers and indices, as solvers and objectives see it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

from .._util.exact import Exact
from .._util.text import quote
from ..model.features import LAYOUTS, PACINGS, Feature
from ..model.line import LineData
from ..model.plan import Layout, Station, line_length, machine_count
from ..model.primitives import Allowed, AtMost, Distinct, Load, Order, Primitive, Together
from ..model.terms import Ceiling, Charge, Stay, Terms
from ..model.time_primitives import ExtraTime, SequenceTime, Simultaneous, TimePrimitive
from .contracts import CheckedRule
from .demands import Column, Vector, vector
from .sharing import once_per_line
from .timing import Pacing, Skills, Timing

Derived = TypeVar("Derived")

_ALWAYS_KNOWN = (Order, Together, AtMost, Allowed)


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem in integers. Operations and part types are indices from 0.

    Stations are numbered from 1. Operations that no part type needs are gone.

    Attributes:
        problem: The problem, for messages and data. Keep its names out of models.
        capacity: The most that the sizes on a station may add up to, or None.
        cost_unit: What a setup cost of 1 is to the user.
        time_unit: What a time of 1 is to the user.
        setup_costs: By part type.
        setup_times: By part type, with its share of a changeover. They are 0 without a cycle time.
        cycle_times: By part type, what the OEE leaves of it, or None for one that has none.
        names: By operation.
        types: By operation, the part types that need it.
        times: By operation, what it takes of the cycle of each of its `types`, in their order.
            Where resources differ, it is the least.
        sizes: By operation.
        counts: By operation.
        charges: By operation, the indices of its charges. Each has at least one. Unless the
            objective lowers to other terms, these are the part types.
        charge_costs: By charge.
        stays: The stays of the objective.
        primitives: What the rules lower to.
        checked_rules: The rules that do not lower, each with its plugin's name.
        ceilings: Limits on the whole line.
        changeovers: By part type, the part of its setup time that machines do not share.
        time_primitives: What the rules of time lower to.
        pacing: How the part types share the line.
        max_machines: The most machines on a station.
        counts_machines: Whether the line's `length` is its machines, and not its stations.
        resources: By resource, its times and its number.
        prices: By resource, what the objective pays for each of its machines. It may be empty.
        shape: The problem's layout: "straight", "u" or "two-sided".
        sides: On a two-sided line, 0 for each operation that must be left, and 1 for right.
    """

    problem: LineData = field(repr=False)

    capacity: int | None
    cost_unit: Exact
    time_unit: Exact

    setup_costs: tuple[int, ...]
    setup_times: tuple[int, ...]
    cycle_times: tuple[int | None, ...]

    names: tuple[str, ...]
    types: tuple[tuple[int, ...], ...]
    times: tuple[tuple[int, ...], ...]
    sizes: tuple[int, ...]
    counts: tuple[int, ...]

    charges: tuple[tuple[int, ...], ...]
    charge_costs: tuple[int, ...]
    stays: tuple[Stay[int], ...] = ()

    primitives: tuple[Primitive[int], ...] = ()
    checked_rules: tuple[tuple[str, CheckedRule], ...] = ()
    ceilings: tuple[Ceiling, ...] = ()

    changeovers: tuple[int, ...] = ()
    time_primitives: tuple[TimePrimitive[int], ...] = ()
    pacing: Pacing = field(default_factory=Pacing)
    max_machines: int = 1
    counts_machines: bool = False
    resources: tuple[Skills, ...] = ()
    prices: tuple[int, ...] = ()
    shape: str = "straight"
    sides: Mapping[int, int] = field(default_factory=dict)

    @property
    def operations(self) -> range:
        """The indices of the operations."""
        return range(len(self.names))

    @property
    def part_types(self) -> range:
        """The indices of the part types."""
        return range(len(self.setup_costs))

    @cached_property
    @once_per_line
    def index(self) -> Mapping[str, int]:
        """The index of each operation, by name."""
        return {name: op for op, name in enumerate(self.names)}

    @cached_property
    def total_count(self) -> int:
        """The number of operations, counts included."""
        return sum(self.counts)

    @cached_property
    def masks(self) -> tuple[int, ...]:
        """Each operation's part types as a bit set."""
        return tuple(sum(1 << part for part in types) for types in self.types)

    @cached_property
    def charge_masks(self) -> tuple[int, ...]:
        """Each operation's charges as a bit set."""
        return tuple(sum(1 << charge for charge in charges) for charges in self.charges)

    @cached_property
    def terms(self) -> Terms:
        """The charges, each with its operations, the stays and the prices."""
        users: list[list[int]] = [[] for _ in self.charge_costs]
        for op, charges in enumerate(self.charges):
            for charge in charges:
                users[charge].append(op)
        return Terms(tuple(map(Charge, users, self.charge_costs)), self.stays, self.prices)

    @cached_property
    @once_per_line
    def orders(self) -> tuple[Order[int], ...]:
        """The `Order` primitives."""
        return tuple(p for p in self.primitives if isinstance(p, Order))

    @cached_property
    @once_per_line
    def together(self) -> tuple[Together[int], ...]:
        """The `Together` primitives."""
        return tuple(p for p in self.primitives if isinstance(p, Together))

    @cached_property
    @once_per_line
    def at_most(self) -> tuple[AtMost[int], ...]:
        """The `AtMost` primitives."""
        return tuple(p for p in self.primitives if isinstance(p, AtMost))

    @cached_property
    @once_per_line
    def loads(self) -> tuple[Load[int], ...]:
        """The `Load` primitives."""
        return tuple(p for p in self.primitives if isinstance(p, Load))

    @cached_property
    @once_per_line
    def distinct(self) -> tuple[Distinct[int], ...]:
        """The `Distinct` primitives. They are not among the `limits`."""
        return tuple(p for p in self.primitives if isinstance(p, Distinct))

    @cached_property
    def extra_times(self) -> tuple[ExtraTime[int], ...]:
        """The `ExtraTime` primitives."""
        return tuple(p for p in self.time_primitives if isinstance(p, ExtraTime))

    @cached_property
    def heads(self) -> tuple[Simultaneous[int], ...]:
        """The `Simultaneous` primitives."""
        return tuple(p for p in self.time_primitives if isinstance(p, Simultaneous))

    @cached_property
    def sequence_times(self) -> tuple[SequenceTime[int], ...]:
        """The `SequenceTime` primitives."""
        return tuple(p for p in self.time_primitives if isinstance(p, SequenceTime))

    @cached_property
    def features(self) -> Mapping[object, str]:
        """All that a solver must name in `accepts` to get this instance, each in words."""
        found = dict(self._special_rules)
        if self.ceilings:
            found[Ceiling] = "the ceilings that this question needs"
        others = (
            PACINGS[self.pacing.kind],
            LAYOUTS[self.shape],
            Feature.MACHINES if self.max_machines > 1 else None,
            Feature.RESOURCES if self.resources else None,
        )
        return found | {feature: feature.value for feature in others if feature}

    @cached_property
    def is_idealised(self) -> bool:
        """Whether `limits` and `demands` say all about a station's time, on a straight line."""
        return self.features.keys() <= {Load, Distinct, Ceiling}

    @property
    def has_working_order(self) -> bool:
        """Whether the order of a station's operations changes its time, and so is the solver's."""
        return bool(self.sequence_times) or self.shape == "two-sided"

    @cached_property
    @once_per_line
    def timing(self) -> Timing:
        """The loads that any layout makes, and whether they fit."""
        return Timing(
            _types=self.types,
            _times=self.times,
            _setup_times=self.setup_times,
            _changeovers=self.changeovers,
            _cycle_times=self.cycle_times,
            _pacing=self.pacing,
            _resources=self.resources,
            _extra_times=self.extra_times,
            _heads=self.heads,
            _sequence_times=self.sequence_times,
            _waits_for=self.orders if self.shape == "two-sided" else None,
        )

    def length(self, layout: Layout) -> int:
        """Count what comes first: stations, or machines, or the positions of a two-sided line.

        A solver's bounds on stations, and a request's budget, are in this unit too.

        Args:
            layout: The stations, in line order.

        Returns:
            The count. A station that is left empty counts as one machine.
        """
        if self.counts_machines:
            return machine_count(layout)
        return (line_length(layout) + 1) // 2 if self.shape == "two-sided" else line_length(layout)

    def padded(self, layout: Layout, length: int = 0) -> Layout:
        """Add empty stations to a layout.

        Args:
            layout: The stations, in line order.
            length: The `length` to reach, if the layout is shorter.

        Returns:
            The layout, in which each position of a two-sided line has both of its stations.
        """
        own = self.length(layout)
        if self.shape == "two-sided":
            missing = 2 * max(own, length) - line_length(layout)
        else:
            missing = length - own
        return (*layout, Station({}, missing)) if missing > 0 else layout

    @cached_property
    @once_per_line
    def allowed(self) -> Mapping[int, frozenset[int]]:
        """The stations, or else positions, left to each operation that some `Allowed` names."""
        allowed: dict[int, frozenset[int]] = {}
        for p in self.primitives:
            if isinstance(p, Allowed):
                stations = frozenset(p.stations)
                allowed[p.operation] = allowed.get(p.operation, stations) & stations
        return allowed

    @property
    def has_rules(self) -> bool:
        """Whether there is any primitive or checked rule."""
        return bool(self.primitives or self.checked_rules)

    @cached_property
    def has_cycle_time(self) -> bool:
        """Whether any part type has a cycle time."""
        return any(cycle is not None for cycle in self.cycle_times)

    @cached_property
    def has_sizes(self) -> bool:
        """Whether any size is above 1."""
        return any(size > 1 for size in self.sizes)

    @property
    def is_sequenced(self) -> bool:
        """Whether a station's place in the line may matter to a rule or a term."""
        has_places = self.allowed or self.has_stays or self.shape == "two-sided"
        return bool(self.orders or self.checked_rules or has_places)

    @property
    def has_stays(self) -> bool:
        """Whether the objective or a ceiling tells the stations apart by their numbers."""
        return bool(self.stays) or any(ceiling.terms.stays for ceiling in self.ceilings)

    @property
    def limits(self) -> tuple[int, ...]:
        """Capacity, cycle times, `AtMost` and `Load` as one vector; see `demands`."""
        return self._vector.limits

    @property
    def demands(self) -> Sequence[tuple[tuple[int, int], ...]]:
        """For each operation, (index into `limits`, amount) pairs.

        A station keeps all of those exactly if its demands add up to no more than the limits,
        given that each of its operations fits a station alone.
        Limits that the whole line's work would not reach are left out, and so are the cycle times
        unless the line `is_idealised`.
        """
        return self._vector.demands

    @cached_property
    @once_per_line
    def total_demands(self) -> Sequence[int]:
        """What all operations together demand of each of the `limits`."""
        totals = [0] * len(self.limits)
        for demand, count in zip(self.demands, self.counts, strict=True):
            for limit, amount in demand:
                totals[limit] += amount * count
        return totals

    @cached_property
    def tightest_limits(self) -> Sequence[int]:
        """Indices into `limits`, by the stations that each alone calls for, most first."""
        totals, limits = self.total_demands, self.limits
        return sorted(range(len(totals)), key=lambda i: -totals[i] / max(1, limits[i]))

    @cached_property
    def most_stations(self) -> int | None:
        """If any plan exists, one has at most so many stations or positions. None if not known."""
        if not all(getattr(r, "ignores_empty_stations", False) for _, r in self.checked_rules):
            return None
        # Past the last station that a rule numbers, only a gap can call for an empty one.
        numbered = max((max(stations, default=0) for stations in self.allowed.values()), default=0)
        stays = (stay.station for ceiling in self.ceilings for stay in ceiling.terms.stays)
        numbered = max([numbered, *stays])
        return numbered + self.total_count + sum(o.gap - 1 for o in self.orders if o.gap)

    @property
    def most_length(self) -> int | None:
        """The same as a `length`."""
        most = self.most_stations
        return most * self.max_machines if most and self.counts_machines else most

    @property
    def most_staffed(self) -> int:
        """The most stations that can hold something, under the ceilings on all of the work."""
        limits = (
            ceiling.most // charge.cost
            for ceiling in self.ceilings
            for charge in ceiling.terms.charges
            if charge.cost and len(charge.operations) == len(self.names)
        )
        return int(min(limits, default=self.total_count))

    def busy_times(self, held: Mapping[int, int]) -> dict[int, int]:
        """Add up the times on one station. Unless the line `is_idealised`, ask `timing` instead.

        Args:
            held: How many of each operation the station holds.

        Returns:
            For each part type that is set up there, its setup time plus its operations' times.
        """
        busy: dict[int, int] = {}
        for op, count in held.items():
            for part, time in zip(self.types[op], self.times[op], strict=True):
                busy[part] = busy.get(part, self.setup_times[part]) + time * count
        return busy

    def size_of(self, held: Mapping[int, int]) -> int:
        """Add up the sizes on one station.

        Args:
            held: How many of each operation the station holds.

        Returns:
            What they use of the capacity.
        """
        return sum(self.sizes[op] * count for op, count in held.items())

    def restricted(self, kept: Iterable[int]) -> Instance:
        """Make a relaxation on some of the operations.

        Args:
            kept: The operations to keep. They are numbered anew, in the same order.

        Returns:
            An instance without the rules that name other operations, and without checked rules,
            stays and ceilings.

        Raises:
            ValueError: The line is not idealised, where fewer operations may take longer.
        """
        if not self.is_idealised:
            raise ValueError("only an idealised line can be restricted")
        new = {op: index for index, op in enumerate(sorted(kept))}
        primitives: list[Primitive[int]] = []
        for primitive in self.primitives:
            inside = tuple(op for op in primitive.operations if op in new)
            if isinstance(primitive, Load | Distinct):
                primitives.append(primitive.renamed(new.get))
            elif len(inside) == len(primitive.operations):
                primitives.append(primitive.renamed(new.__getitem__))
            elif isinstance(primitive, AtMost) and len(inside) > primitive.limit:
                primitives.append(replace(primitive, operations=inside).renamed(new.__getitem__))
        return replace(
            self,
            names=tuple(self.names[op] for op in new),
            types=tuple(self.types[op] for op in new),
            times=tuple(self.times[op] for op in new),
            sizes=tuple(self.sizes[op] for op in new),
            counts=tuple(self.counts[op] for op in new),
            charges=tuple(self.charges[op] for op in new),
            stays=(),
            primitives=tuple(primitives),
            checked_rules=(),
            ceilings=(),
        )

    @cached_property
    @once_per_line
    def _special_rules(self) -> Mapping[object, str]:
        found: dict[object, str] = {}
        primitives: tuple[Any, ...] = (*self.primitives, *self.time_primitives)
        for primitive in primitives:
            if type(primitive) not in _ALWAYS_KNOWN:
                found.setdefault(type(primitive), f"the rule {quote(primitive.rule)}")
        return found

    @cached_property
    @once_per_line
    def _vector(self) -> Vector:
        # A part type takes time only where it is set up, so its setup just shortens the cycle.
        rooms = {
            part: max(0, cycle - self.setup_times[part])
            for part, cycle in enumerate(self.cycle_times)
            if cycle is not None and self.is_idealised
        }
        columns: list[Column] = [(p.limit, Counter(p.operations).items()) for p in self.at_most]
        columns += [(p.limit, p.weights.items()) for p in self.loads]
        works = list(zip(self.sizes, self.types, self.times, strict=True))
        return vector(works, self.counts, self.capacity, rooms, columns)


def once_per_instance(derive: Callable[[Instance], Derived]) -> Callable[[Instance], Derived]:
    """Cache a function of an instance on the instance, with which it travels to worker processes.

    Args:
        derive: A function at the top level of a module.

    Returns:
        The same function, computed once for each instance.
    """
    key = f"{derive.__module__}.{derive.__qualname__}"

    @wraps(derive)
    def cached(instance: Instance) -> Derived:
        store = vars(instance)
        if key not in store:
            store[key] = derive(instance)
        result: Derived = store[key]
        return result

    return cached
