"""Plans: stations in line order, run-length encoded so that 10^9 operations stay short."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .frozen import FrozenDict

if TYPE_CHECKING:
    from .problem import Problem

Key = TypeVar("Key", str, int)


@dataclass(frozen=True)
class Station(Generic[Key]):
    """`repeat` identical stations in a row, each holding so many of each operation."""

    operations: Mapping[Key, int]
    repeat: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "operations", FrozenDict(self.operations))


Plan = Sequence[Station[str]]
"""A plan over operation names, as users see it."""

Layout = Sequence[Station[int]]
"""A plan over operation indices, as solvers and objectives see it."""


@dataclass(frozen=True)
class StoredPlan:
    """A plan that was read from a file, with the overrides that the file records.

    `overrides` is None for a file that is not one of setupmin's results.
    """

    plan: Plan
    overrides: Mapping[str, Any] | None = None
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class PartialPlan:
    """What a checked rule sees: the operations placed so far. Stations are numbered from 1."""

    problem: Problem
    stations: dict[int, dict[str, int]] = field(default_factory=dict)
    """For each station that holds something, how many of each operation."""
    station_of: dict[str, int] = field(default_factory=dict)
    """The station of each placed operation whose count is 1."""


def length(plan: Iterable[Station[Key]]) -> int:
    """The number of stations."""
    return sum(station.repeat for station in plan)


def numbered(plan: Iterable[Station[Key]]) -> Iterator[tuple[int, Station[Key]]]:
    """Each entry with the number of its first station."""
    number = 1
    for station in plan:
        yield number, station
        number += station.repeat


def station_label(first: int, repeat: int) -> str:
    """As in "3" and "4-9"."""
    return str(first) if repeat == 1 else f"{first}-{first + repeat - 1}"


def compact(plan: Iterable[Station[Key]]) -> tuple[Station[Key], ...]:
    """Join equal neighbours and drop empty stations at the end of the line."""
    joined: list[Station[Key]] = []
    for station in plan:
        if joined and joined[-1].operations == station.operations:
            joined[-1] = Station(station.operations, joined[-1].repeat + station.repeat)
        else:
            joined.append(station)
    return tuple(joined if not joined or joined[-1].operations else joined[:-1])


def layout_of(placements: Iterable[tuple[int, int]]) -> Layout:
    """A layout from (operation index, station number) pairs, one for each operation placed."""
    held: dict[int, dict[int, int]] = {}
    for operation, number in placements:
        station = held.setdefault(number, {})
        station[operation] = station.get(operation, 0) + 1
    return compact(Station(held.get(number, {})) for number in range(1, max(held, default=0) + 1))
