"""The built-in rules. Each lowers itself to the core's primitives."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from setupmin_cp.parts import first_repeat
from setupmin_cp.plugin import Allowed, AtMost, OperationName, Order, Together
from setupmin_cp.text import quote


@dataclass(frozen=True)
class Precedence:
    """For each pair [a, b], b is on a's station or a later one; if strict, on a later one."""

    pairs: tuple[tuple[OperationName, OperationName], ...]
    strict: bool = False

    def lower(self) -> Iterator[Order[str]]:
        for before, after in dict.fromkeys(self.pairs):
            yield Order(before, after, gap=int(self.strict))


@dataclass(frozen=True)
class _Group:
    operations: tuple[OperationName, ...]

    def __post_init__(self) -> None:
        if repeated := first_repeat(self.operations):
            raise ValueError(f"{quote(repeated)} is listed twice; remove one")


class Inclusion(_Group):
    """The operations are all on one station."""

    def lower(self) -> Iterator[Together[str]]:
        if len(self.operations) > 1:
            yield Together(self.operations)


class Exclusion(_Group):
    """The operations are not all on one station; any proper subset may share one."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.operations) < 2:
            raise ValueError("an exclusion needs two operations or more; add one or remove it")

    def lower(self) -> Iterator[AtMost[str]]:
        yield AtMost(self.operations, limit=len(self.operations) - 1)


class Apart(_Group):
    """No two of the operations are on one station."""

    def lower(self) -> Iterator[AtMost[str]]:
        if len(self.operations) > 1:
            yield AtMost(self.operations, limit=1)


@dataclass(frozen=True)
class Stations(_Group):
    """Each of the operations is on one of the allowed station numbers."""

    allowed: tuple[int, ...]

    def lower(self) -> Iterator[Allowed[str]]:
        allowed = tuple(sorted(set(self.allowed)))
        for operation in self.operations:
            yield Allowed(operation, allowed)
