"""The four constraints that rules lower themselves to, and that solvers know.

A rule states them over operation names; a solver sees them over operation indices.
`rule` is filled in by the core, to say in messages where a primitive came from.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from .text import listing

Op = TypeVar("Op", bound=str | int, covariant=True)
Other = TypeVar("Other", bound=str | int)


@dataclass(frozen=True)
class Order(Generic[Op]):
    """`after` is at least `gap` stations past `before`. A gap of 0 lets them share one."""

    before: Op
    after: Op
    gap: int = 0
    rule: str = field(default="", kw_only=True, compare=False)

    @property
    def operations(self) -> tuple[Op, ...]:
        return self.before, self.after

    def renamed(self, new: Callable[[Op], Other], rule: str = "") -> Order[Other]:
        return Order(new(self.before), new(self.after), self.gap, rule=rule or self.rule)

    def holds(self, station: Mapping[Op, int]) -> bool:
        return station[self.after] - station[self.before] >= self.gap

    def sentence(self, name: Callable[[Op], str]) -> str:
        before, after = name(self.before), name(self.after)
        if self.gap == 0:
            return f"{after} must be on the same station as {before} or a later one"
        if self.gap == 1:
            return f"{after} must be on a later station than {before}"
        return f"{after} must be at least {self.gap} stations after {before}"


@dataclass(frozen=True)
class Together(Generic[Op]):
    """All of `operations` are on one station."""

    operations: tuple[Op, ...]
    rule: str = field(default="", kw_only=True, compare=False)

    def renamed(self, new: Callable[[Op], Other], rule: str = "") -> Together[Other]:
        return Together(tuple(map(new, self.operations)), rule=rule or self.rule)

    def holds(self, station: Mapping[Op, int]) -> bool:
        return len({station[op] for op in self.operations}) <= 1

    def sentence(self, name: Callable[[Op], str]) -> str:
        return f"{listing(map(name, self.operations))} must share a station"


@dataclass(frozen=True)
class AtMost(Generic[Op]):
    """No station holds more than `limit` of `operations`.

    A limit of all but one says "not all on one station"; a limit of 1 says "no two".
    """

    operations: tuple[Op, ...]
    limit: int
    rule: str = field(default="", kw_only=True, compare=False)

    def renamed(self, new: Callable[[Op], Other], rule: str = "") -> AtMost[Other]:
        return AtMost(tuple(map(new, self.operations)), self.limit, rule=rule or self.rule)

    def holds(self, station: Mapping[Op, int]) -> bool:
        used = sorted(station[op] for op in self.operations)
        return all(first != last for first, last in zip(used, used[self.limit :], strict=False))

    def sentence(self, name: Callable[[Op], str]) -> str:
        names = listing(map(name, self.operations))
        if self.limit == 1:
            return f"{names} must be on different stations"
        if self.limit == len(self.operations) - 1:
            return f"{names} must not all share a station"
        return f"a station may hold at most {self.limit} of {names}"


@dataclass(frozen=True)
class Allowed(Generic[Op]):
    """`operation` is on one of `stations`, which are numbered from 1."""

    operation: Op
    stations: tuple[int, ...]
    rule: str = field(default="", kw_only=True, compare=False)

    @property
    def operations(self) -> tuple[Op, ...]:
        return (self.operation,)

    def renamed(self, new: Callable[[Op], Other], rule: str = "") -> Allowed[Other]:
        return Allowed(new(self.operation), self.stations, rule=rule or self.rule)

    def holds(self, station: Mapping[Op, int]) -> bool:
        return station[self.operation] in self.stations

    def sentence(self, name: Callable[[Op], str]) -> str:
        numbers = listing(map(str, self.stations), "or")
        return f"{name(self.operation)} must be on station {numbers}"


Primitive = Order[Op] | Together[Op] | AtMost[Op] | Allowed[Op]
