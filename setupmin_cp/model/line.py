"""A line's plain data, in the user's own names and numbers. `Problem` builds on it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Protocol, TypeVar

from .._util import limits
from .._util.exact import Exact, exact, quotient
from .._util.frozen import FrozenDict
from .._util.text import quote, suggest
from ..errors import Fault, InputError
from . import data as user_data
from . import fields
from .data import CURRENT_STATION, Data
from .parts import Operation, PartType, Resource, Rule
from .reading import Reading
from .station_names import StationNames, position_and_side
from .values import Faults

Kind = TypeVar("Kind")

NO_LIMIT = (
    "nothing limits a station; give a capacity or a cycle time, "
    "in the file or with --capacity or --cycle-time"
)


class _Entry(Protocol):
    @property
    def repeat(self) -> int: ...
    @property
    def position(self) -> int | None: ...
    @property
    def today(self) -> int | None: ...


@dataclass(frozen=True, init=False)
class LineData:
    """The fields of a `Problem`, and what follows from them without its rules."""

    part_types: tuple[PartType, ...]
    operations: tuple[Operation, ...]
    capacity: int | None
    cycle_time: Exact | None
    rules: tuple[Rule, ...]
    name: str
    available_time: Exact | None
    demand: Exact | None
    data: Data
    pacing: str
    peak: Exact | None
    oee: Exact
    max_machines: int | None
    staffed_by: str
    resources: tuple[Resource, ...]
    layout: str
    station_names: tuple[str, ...]
    needs_limit: bool = field(compare=False, repr=False)
    warnings: tuple[str, ...] = field(init=False, compare=False, repr=False)
    overrides: Mapping[str, Any] = field(init=False, compare=False, repr=False)
    reading: Reading = field(init=False, compare=False, repr=False)

    def cycle_time_of(self, part_type: PartType) -> Exact | None:
        """Return the cycle time that applies to a part type.

        Args:
            part_type: One of `part_types`.

        Returns:
            Its own cycle time, or else the problem's, or else the takt, or else None.
        """
        times = part_type.cycle_time, self.cycle_time, self.takt
        return next((time for time in times if time is not None), None)

    @cached_property
    def total_demand(self) -> Exact:
        """The problem's demand, or else the sum of the part types' demands."""
        if self.demand is not None:
            return self.demand
        return exact(sum(Fraction(part.demand or 0) for part in self.part_types))

    @cached_property
    def takt(self) -> Exact | None:
        """The available time divided by the total demand, if both are known."""
        if self.available_time is None or not self.total_demand:
            return None
        return quotient(self.available_time, self.total_demand)

    @property
    def has_limit(self) -> bool:
        """Whether a capacity or any cycle time limits a station."""
        cycles = (self.cycle_time_of(part) for part in self.part_types)
        return self.capacity is not None or any(cycle is not None for cycle in cycles)

    def station_name(self, number: int, repeat: int = 1, plan: Sequence[_Entry] = ()) -> str:
        """Return what outputs call a station, or a run of them.

        Args:
            number: The station's number, as `numbered` gives it.
            repeat: The stations in the run.
            plan: The plan that it is in. Where that inserts stations, the others keep their names.

        Returns:
            Text such as "3", "4-9", the line's own "OP20" or, on a two-sided line, "3L".
        """
        if repeat > 1:
            return "-".join(self.station_name(n, plan=plan) for n in (number, number + repeat - 1))
        has_sides = self.layout == "two-sided"
        place, side = ((number + 1) // 2, "RL"[number % 2]) if has_sides else (number, "")
        today = _place_today(plan, number, has_sides) if self._names else place
        name = f"new {place}" if today is None else self._names.name(today)
        return f"{name} {side}" if side and not name[-1].isdigit() else name + side

    def station_number(self, station: int | str) -> int:
        """Return the number that a station's name stands for.

        Args:
            station: A name or a number. On a two-sided line, it is that of a position.

        Returns:
            The number.

        Raises:
            InputError: The line has no such station.
        """
        number = self._names.number(station)
        if number is None:
            remedy = suggest(str(station), self._names.given) if self._names else "give its number"
            raise InputError(f"there is no station {quote(str(station))}; {remedy}")
        return number

    def operation_data(self, name: str, kind: type[Kind]) -> Mapping[str, Kind]:
        """Return the user's data of one name for every operation that has it.

        Args:
            name: The data's name. Letter case and a unit in brackets do not matter.
            kind: The type to give each value: `Fraction`, `Decimal`, `float`, `int`, `bool`,
                `str`, or a list such as `tuple[str, ...]`.

        Returns:
            The values by operation name. Operations without one are left out.

        Raises:
            InputError: No operation has such data, or a value is not of that kind.
        """
        return self._data_of("operations", name, kind)

    def part_type_data(self, name: str, kind: type[Kind]) -> Mapping[str, Kind]:
        """Return the user's data of one name for every part type that has it.

        Args:
            name: The data's name, as for `operation_data`.
            kind: The type to give each value, as for `operation_data`.

        Returns:
            The values by part type name.

        Raises:
            InputError: No part type has such data, or a value is not of that kind.
        """
        return self._data_of("part_types", name, kind)

    def line_data(self, name: str, kind: type[Kind], default: Kind | None = None) -> Kind:
        """Return one value or table of the problem's own data.

        Args:
            name: The data's name, as for `operation_data`.
            kind: The type to give it. For a table, that is one such as `dict[str, Fraction]`.
            default: What to return if there is no such data.

        Returns:
            The value.

        Raises:
            InputError: There is no such data and no default, or it is not of that kind.
        """
        if default is not None and not user_data.matches(name, self.data):
            return default
        key = user_data.find(name, self.data, "the problem")
        return _typed(self.data[key], kind, f"the data {quote(key)}")

    @cached_property
    def current_stations(self) -> Mapping[str, Mapping[int, int]]:
        """Today's line: for each operation that is on it, its units on each station."""
        names = dict.fromkeys(key for op in self.operations for key in op.data)
        if not user_data.matches(CURRENT_STATION, names):
            return FrozenDict()
        key = user_data.find(CURRENT_STATION, names, "the operations")
        found: dict[str, Mapping[int, int]] = {}
        known: dict[object, Mapping[int, int]] = {}
        for op in self.operations:
            if key in op.data:
                if (cell := (repr(op.data[key]), op.count)) not in known:
                    known[cell] = _homes(self, op, key)
                found[op.name] = known[cell]
        return FrozenDict(found)

    @cached_property
    def _names(self) -> StationNames:
        """The stated names, then those that only today's line or a rule uses."""
        return StationNames(_named_stations(self))

    @cached_property
    def _typed_data(self) -> dict[object, Any]:
        """A rule that does not lower asks at every step of a search."""
        return {}

    def _data_of(self, owners: str, name: str, kind: type[Kind]) -> Mapping[str, Kind]:
        found: dict[object, Mapping[str, Kind]] = self._typed_data
        if (owners, name, kind) not in found:
            items: Sequence[Operation | PartType] = getattr(self, owners)
            names = dict.fromkeys(key for item in items for key in item.data)
            key = user_data.find(name, names, f"the {owners.replace('_', ' ')}")
            faults = Faults()
            typed: dict[str, Any] = {
                item.name: faults.take(
                    partial(_typed, kind=kind, place=_place(key, item)), item.data[key]
                )
                for item in items
                if key in item.data
            }
            faults.raise_any()
            found[owners, name, kind] = FrozenDict(typed)
        return found[owners, name, kind]


def _place(key: str, item: Operation | PartType) -> str:
    return f"the {quote(key)} of {quote(item.name)}"


def _typed(value: object, kind: type[Kind], place: str) -> Kind:
    try:
        typed: Kind = fields.parser(kind, True)(value)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(*(_in_data(fault, place) for fault in error.faults)) from None
    return typed


def _in_data(fault: Fault, place: str) -> str:
    """A table's key says where; the indices of a list mean nothing to the user."""
    keys = [quote(key) for key in fault.path if isinstance(key, str)]
    return f"{', '.join([place, *keys])}: {fault.message}; correct it"


def _place_today(plan: Sequence[_Entry], number: int, has_sides: bool) -> int | None:
    """None for a station that the plan inserts."""
    place, first = (number + 1) // 2 if has_sides else number, 1
    for entry in plan if any(entry.today for entry in plan) else ():
        if entry.position == place if entry.position else first <= number < first + entry.repeat:
            return entry.today
        first += entry.repeat
    return place


def _named_stations(line: LineData) -> Iterator[str]:
    yield from line.station_names
    names = dict.fromkeys(key for op in line.operations for key in op.data)
    for key in user_data.matches(CURRENT_STATION, names)[:1]:
        for value in dict.fromkeys(op.data[key] for op in line.operations if key in op.data):
            found = position_and_side(str(value)) if line.layout == "two-sided" else None
            pairs = value if isinstance(value, tuple) else ((found[0] if found else value,),)
            yield from (str(pair[0]) for pair in pairs if isinstance(pair, tuple) and pair)
    for rule in line.rules:
        yield from map(str, fields.all_of(fields.StationName, tuple(rule.fields.values())))


def _homes(line: LineData, operation: Operation, key: str) -> Mapping[int, int]:
    """A station, or (station, units) pairs, or a position and a side."""
    value = operation.data[key]
    is_a_number = type(value) is Decimal and line.layout != "two-sided" and value % 1 == 0
    if is_a_number and 1 <= (station := line.station_number(int(value))) <= limits.STATION_NUMBER:
        return FrozenDict({station: operation.count})
    place = _place(key, operation)
    if line.layout == "two-sided":
        if not (found := position_and_side(str(value))):
            raise InputError(
                Fault("on a two-sided line, give a position and a side, as in 3L", place)
            )
        value = 2 * line.station_number(found[0]) - 1 + found[1]
    pairs = value if isinstance(value, tuple) else ((value, operation.count),)
    homes: dict[int, int] = {}
    for name, units in _typed(pairs, tuple[tuple[int | str, int], ...], place):
        station = int(name) if line.layout == "two-sided" else line.station_number(name)
        if not 1 <= station <= limits.STATION_NUMBER or units < 1:
            remedy = f"use stations from 1 to {limits.STATION_NUMBER:,}, and 1 unit or more"
            raise InputError(Fault(f"this is out of range; {remedy}", place))
        homes[station] = homes.get(station, 0) + units
    if sum(homes.values()) > operation.count:
        remedy = f"its count is {operation.count:,}, so list no more"
        raise InputError(Fault(f"{sum(homes.values()):,} units are placed; {remedy}", place))
    return FrozenDict(homes)
