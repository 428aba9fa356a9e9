"""What a problem is made of: part types, operations and rules, each valid on its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from . import values
from .errors import InputError
from .frozen import FrozenDict
from .text import quote, show
from .values import Faults, Number

_ZERO = Decimal(0)


def assign(target: object, faults: Faults, **fields: tuple[Callable[[Any], Any], object]) -> None:
    """Set the fields of a frozen object, each through its parser."""
    for key, (parse, value) in fields.items():
        object.__setattr__(target, key, faults.take(parse, value, key))


@dataclass(frozen=True, init=False, slots=True)
class PartType:
    """A product of the line. Its own `cycle_time` replaces the problem's."""

    name: str
    setup_cost: Decimal
    setup_time: Decimal
    cycle_time: Decimal | None

    def __init__(
        self,
        name: str,
        setup_cost: Number = 1,
        *,
        setup_time: Number = 0,
        cycle_time: Number | None = None,
    ) -> None:
        faults = Faults()
        assign(
            self,
            faults,
            name=(values.name, name),
            setup_cost=(values.amount, setup_cost),
            setup_time=(values.amount, setup_time),
            cycle_time=(values.optional(values.amount), cycle_time),
        )
        faults.raise_any()


@dataclass(frozen=True, init=False, slots=True)
class Operation:
    """`count` identical pieces of work that the part types in `types` need.

    `time` is one number for all of those types, or a number for each.
    """

    name: str
    types: tuple[str, ...]
    size: int
    count: int
    time: Decimal | Mapping[str, Decimal]
    description: str

    def __init__(
        self,
        name: str,
        types: Iterable[str],
        *,
        size: int = 1,
        count: int = 1,
        time: Number | Mapping[str, Number] = _ZERO,
        description: str = "",
    ) -> None:
        faults = Faults()
        assign(
            self,
            faults,
            name=(values.name, name),
            types=(_distinct_names, types),
            size=(values.positive, size),
            count=(values.positive, count),
            time=(self._parse_time, time),
            description=(values.text, description),
        )
        faults.raise_any()

    def time_for(self, part_type: str) -> Decimal:
        """The time that one of these operations takes on a part of that type."""
        if part_type not in self.types:
            return _ZERO
        return self.time if isinstance(self.time, Decimal) else self.time[part_type]

    def _parse_time(self, time: object) -> Decimal | Mapping[str, Decimal]:
        if time is _ZERO:
            return _ZERO
        if not isinstance(time, Mapping):
            return values.amount(time)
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
    """A rule plugin's name and its fields, as in `Rule("apart", operations=["a", "b"])`."""

    name: str
    fields: Mapping[str, Any]

    def __init__(self, name: str, /, **fields: Any) -> None:
        object.__setattr__(self, "name", values.name(name))
        object.__setattr__(self, "fields", FrozenDict(fields))
