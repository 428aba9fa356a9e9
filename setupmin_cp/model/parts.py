"""What a problem is made of: part types, operations, resources and rules, each valid on its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .._util.exact import Exact
from .._util.frozen import FrozenDict
from .._util.text import quote, show
from ..errors import InputError
from . import notation, values
from .data import NO_DATA, Data
from .data import parse as parse_data
from .values import Faults, Number

Time = Exact | Mapping[str, Exact]
"""One time for all of an operation's part types, or a time for each."""
GivenTime = Number | Mapping[str, Number]

_ZERO, _ONE = Decimal(0), Decimal(1)
_UNSET, _set = object(), object.__setattr__
_side = values.one_of("left", "right", "either")


def set_fields(target: object, **fields: object) -> None:
    """Of a frozen object that is being built."""
    for key, value in fields.items():
        object.__setattr__(target, key, value)


def assign(target: object, faults: Faults, **fields: tuple[Callable[[Any], Any], object]) -> None:
    """Set the fields of a frozen object, each through its parser."""
    for key, (parse, value) in fields.items():
        _set(target, key, faults.take(parse, value, key))


@dataclass(frozen=True, init=False, slots=True)
class PartType:
    """A product of the line.

    Args:
        name: What operations call it by.
        setup_cost: What it pays on every station that holds one of its operations.
        setup_time: What its setup takes out of the cycle on each of those stations.
        cycle_time: Its own cycle time, which replaces the problem's.
        demand: How many are needed in the problem's available time.
        data: Your own values, by name, for rules and objectives to read.
        changeover_time: The time that each of its stations loses once for each batch.
        batch_size: The parts in a batch. It goes together with a changeover time.

    Raises:
        InputError: A value is invalid.
    """

    name: str
    setup_cost: Exact
    setup_time: Exact
    cycle_time: Exact | None
    demand: Exact | None
    data: Data
    changeover_time: Exact | None
    batch_size: int | None

    def __init__(
        self,
        name: str,
        setup_cost: Number = 1,
        *,
        setup_time: Number = 0,
        cycle_time: Number | None = None,
        demand: Number | None = None,
        data: Data = NO_DATA,
        changeover_time: Number | None = None,
        batch_size: int | None = None,
    ) -> None:
        faults = Faults()
        assign(
            self,
            faults,
            name=(values.name, name),
            setup_cost=(values.amount, setup_cost),
            setup_time=(values.amount, setup_time),
            cycle_time=(values.optional(values.amount), cycle_time),
            demand=(values.optional(values.amount), demand),
            changeover_time=(values.optional(values.amount), changeover_time),
            batch_size=(values.optional(values.positive), batch_size),
            data=(parse_data, data),
        )
        faults.raise_any()


@dataclass(frozen=True, init=False, slots=True)
class Operation:
    """A piece of work that goes on exactly one station.

    Args:
        name: What rules and plans call it by.
        types: The names of the part types that need it.
        size: What it uses of a station's capacity.
        count: It stands for so many identical operations, which may spread over stations.
        time: One number for all of its part types, or a number for each.
        description: Any text, which reports show.
        parallel: It is done on so many machines side by side, which divides its time by that.
        data: Your own values, by name, for rules and objectives to read.
        take_rate: The share of parts that need it, which counts in the average of "mix" pacing.
        by: The resources that can do it in its `time`, or each one's own time. By default, any can.
        side: On a two-sided line, "left", "right" or "either".

    Raises:
        InputError: A value is invalid.
    """

    name: str
    types: tuple[str, ...]
    size: int
    count: int
    time: Time
    description: str
    parallel: int
    data: Data
    take_rate: Exact
    by: tuple[str, ...] | Mapping[str, Time] | None
    side: str

    def __init__(
        self,
        name: str,
        types: Iterable[str],
        *,
        size: int = 1,
        count: int = 1,
        time: GivenTime = _ZERO,
        description: str = "",
        parallel: int = 1,
        data: Data = NO_DATA,
        take_rate: Number = _ONE,
        by: Iterable[str] | Mapping[str, GivenTime] | None = None,
        side: str = "either",
    ) -> None:
        faults = Faults()
        # A line may list very many operations, and most of their fields are the defaults.
        for key, parse, value, default in (
            ("name", values.name, name, _UNSET),
            ("types", _distinct_names, types, _UNSET),
            ("size", values.positive, size, 1),
            ("count", values.positive, count, 1),
            ("time", self._parse_time, time, _ZERO),
            ("description", values.text, description, ""),
            ("parallel", values.positive, parallel, 1),
            ("data", parse_data, data, NO_DATA),
            ("take_rate", _take_rate, take_rate, _ONE),
            ("by", self._parse_by, by, None),
            ("side", _side, side, "either"),
        ):
            _set(self, key, value if value is default else faults.take(parse, value, key))
        faults.raise_any()

    def time_for(self, part_type: str, resource: str | None = None) -> Exact:
        """Return the time that one of these operations takes on one machine.

        Args:
            part_type: A part type's name.
            resource: Who does it. Without one that has a time of its own, it is the `time` or,
                where each resource has its own, the least of those.

        Returns:
            The time, or 0 if that type does not need the operation.
        """
        if part_type not in self.types:
            return _ZERO
        time = self.time
        if isinstance(self.by, dict) and self.by:
            if resource not in self.by:
                return min(self.time_for(part_type, other) for other in self.by)
            time = self.by[resource]
        return time if isinstance(time, (Decimal, Fraction)) else time[part_type]

    def _parse_by(self, by: object) -> tuple[str, ...] | Mapping[str, Time] | None:
        if by is None:
            return None
        if not isinstance(by, Mapping):
            return _distinct_names(by)
        faults = Faults()
        times = {
            faults.take(values.name, name): faults.take(self._parse_time, time, str(name))
            for name, time in by.items()
        }
        faults.raise_any()
        return FrozenDict(times) if times else ()

    def _parse_time(self, time: object) -> Time:
        if type(time) is Decimal or not isinstance(time, (dict, Mapping)):
            return values.amount(time)
        if time and tuple(time) == self.types and len(set(map(id, time.values()))) == 1:
            with suppress(InputError):
                return values.amount(time[self.types[0]])
        faults = Faults()
        times = dict.fromkeys(self.types or (), _ZERO)
        for part_type, value in time.items():
            if self.types is not None and part_type not in times:
                faults.add(f"{show(part_type)} has a time but is not in its types; add it there")
            times[part_type] = faults.take(values.amount, value, str(part_type))
        faults.raise_any()
        # One normal form, so that equal operations compare equal.
        distinct = set(times.values())
        return FrozenDict(times) if len(distinct) > 1 else next(iter(distinct), _ZERO)


def _take_rate(value: object) -> Exact:
    return values.share(value, "take rate")


@dataclass(frozen=True, init=False, slots=True)
class Resource:
    """What can staff a station: a kind of machine, or a person.

    Args:
        name: What operations and plans call it by.
        available: How many there are, which is 1 for a person. By default, any number.
        price: What each of them costs, for the objective "investment".

    Raises:
        InputError: A value is invalid.
    """

    name: str
    available: int | None
    price: Exact | None

    def __init__(
        self, name: str, *, available: int | None = None, price: Number | None = None
    ) -> None:
        faults = Faults()
        assign(
            self,
            faults,
            name=(values.name, name),
            available=(values.optional(values.count), available),
            price=(values.optional(values.amount), price),
        )
        faults.raise_any()


def _distinct_names(value: object) -> tuple[str, ...]:
    names = values.each(values.name, value)
    if len(set(names)) < len(names):
        raise InputError(f"{quote(first_repeat(names))} is listed twice; remove one")
    return names


def first_repeat(names: Iterable[str]) -> str:
    """The first name that stands twice, or "" if none does."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return ""


@dataclass(frozen=True, init=False, slots=True)
class Rule:
    """A rule of a problem, as in `Rule("apart", operations=["a", "b"])`.

    `str(rule)` gives the text that `Rule.parse` reads. The problem validates the fields.

    Args:
        name: A rule plugin's name.
        **fields: The fields of that plugin.
    """

    name: str
    fields: Mapping[str, Any]

    def __init__(self, name: str, /, **fields: Any) -> None:
        object.__setattr__(self, "name", values.name(name))
        object.__setattr__(self, "fields", FrozenDict(fields))

    @staticmethod
    def parse(text: str) -> Rule:
        """Read a rule as the flag `--rule` takes it.

        Args:
            text: A name and its fields, as in "limit of=power at_most=20".

        Returns:
            The rule.

        Raises:
            InputError: The text has another form.
        """
        (name, fields), *others = notation.parse_sum(text)
        if others:
            raise InputError(f"{show(text)} adds rules up; give each rule by itself")
        return Rule(name, **fields)

    def __str__(self) -> str:
        return notation.spell(self.name, self.fields)
