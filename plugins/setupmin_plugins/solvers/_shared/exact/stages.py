"""The outer loop of the exact solvers that model a line of fixed length.

First the shortest line is settled, each length by a model with no objective; then the
objective is minimised at that length. A model may leave stations empty, so a length that has no
plan rules out every shorter one.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

from setupmin_cp.plugin import (
    Instance,
    Layout,
    Request,
    Search,
    contract,
    fewest_stations,
    least_length,
    quote,
    windows,
)

from ..reductions.rows import rows_of


@dataclass(frozen=True)
class Stage:
    instance: Instance
    length: int
    """In stations, machines or positions, as `Instance.length` counts."""
    on_plan: Callable[[Layout], None]
    optimise: bool = False
    """Whether to find ever better plans that beat `to_beat`, rather than any one plan."""
    exact_stations: int | None = None
    """If set, it holds only the plans with so many stations and exactly `length` machines."""

    @property
    def stations(self) -> int:
        """Those of a model. Where the length counts machines, the last ones may have none."""
        return self.exact_stations or stations_in(self.instance, self.length)


def stations_in(instance: Instance, length: int) -> int:
    """The most stations that a line of that length has."""
    return 2 * length if instance.shape == "two-sided" else length


class Ending(Enum):
    """How a stage ended. The plans that it found count in every case."""

    PROVEN = auto()
    """It found a plan, or proved that there is no (better) one."""
    UNPROVEN = auto()
    """The library says the same, but on numbers beyond those that it is exact for."""
    STOPPED = auto()


Attempt = Callable[[Stage], Ending]


def to_beat(search: Search, stations: int | None = None) -> float:
    """The best value on so many stations, by default the fewest; infinity without such a plan."""
    best = search.best
    return best.value if best and best.stations == (stations or search.station_bound) else math.inf


def solve_in_stages(request: Request, search: Search, attempt: Attempt) -> None:
    instance = request.instance
    if search.best is None and _numbered_part_fails(instance, attempt):
        search.report_infeasible()
        return
    assumed = 1  # Shorter lines seem to have no plan.
    while not search.stopped:
        best, fewest = search.best, max(assumed, search.station_bound)
        if best and best.stations <= fewest:
            stages = _optimising(request, best.stations, search.report_plan)
            if all(attempt(stage) is Ending.PROVEN for stage in stages):
                value = min(best.value, to_beat(search, best.stations))
                search.report_value_bound(best.stations, int(value))
            return
        if best:
            stations = (fewest + best.stations - 1) // 2
        else:
            stations = request.budget or min(2 * fewest - 1, instance.most_length or 2 * fewest)
        if stations < fewest:
            return
        found: list[Layout] = []
        ending = attempt(Stage(instance, stations, found.append))
        if found:
            search.report_plan(found[0])
        elif ending is Ending.PROVEN:
            search.report_station_bound(stations + 1)
        elif ending is Ending.UNPROVEN:
            assumed = stations + 1
        else:
            return


def _optimising(request: Request, length: int, on_plan: Callable[[Layout], None]) -> list[Stage]:
    """Only terms are known to cost nothing on the stations that a plan does not have."""
    stage = Stage(request.instance, length, on_plan, optimise=True)
    if request.is_lowered or not request.instance.counts_machines:
        return [stage]
    fewest = max(fewest_stations(request.instance), -(-length // request.instance.max_machines))
    return [replace(stage, exact_stations=n) for n in range(length, fewest - 1, -1)]


def _numbered_part_fails(instance: Instance, attempt: Attempt) -> bool:
    """Whether the operations with station numbers, and all before them, have no plan.

    That is the only way left for a problem of primitives to fail, and a far smaller model.
    """
    if not instance.allowed or not instance.is_idealised:
        return False
    blocks = contract(instance)
    pinned = blocks.instance.allowed
    part = instance.restricted(
        op for b in windows(instance).up_to(pinned) for op in blocks.members[b]
    )
    found: list[Layout] = []
    last = max(max(stations) for stations in pinned.values())
    return attempt(Stage(part, last, found.append)) is Ending.PROVEN and not found


def too_large(request: Request, most_cells: int) -> str | None:
    """A refusal, if a variable for each operation and station would be too many."""
    instance = request.instance
    stations = stations_in(instance, request.budget or least_length(instance))
    if stations * (len(instance.names) + len(instance.part_types)) <= most_cells:
        return None
    return f"{len(instance.names):,} operations on {stations:,} stations are too large a model"


def lacks_encoding(request: Request, method: str) -> str | None:
    """A refusal, if the objective or a checked rule has no method of that name."""
    for name, rule in request.instance.checked_rules:
        if not hasattr(rule, method):
            return f"the rule {quote(name)} has no {method} method"
    return None if hasattr(request.objective, method) else f"the objective has no {method} method"


def counts_only_moves(request: Request) -> bool:
    instance = request.instance
    has_other_terms = any(instance.charge_costs) or instance.prices
    return request.is_lowered and bool(instance.stays) and not has_other_terms


def ceilings_on_moves(request: Request) -> list[int]:
    """What the stays of the objective may cost at most."""
    instance = request.instance
    return [c.most for c in instance.ceilings if instance.stays and c.terms.stays == instance.stays]


def are_interchangeable(stage: Stage, request: Request) -> bool:
    """Whether any plan stays valid, and as good, with its stations in another order."""
    is_indifferent = not stage.optimise or getattr(request.objective, "separable", False)
    return is_indifferent and not stage.instance.is_sequenced


def largest_number(instance: Instance) -> int:
    """The largest sum that a model of the limits can form."""
    everything = dict(enumerate(instance.counts))
    cycles = filter(None, instance.cycle_times)
    totals = instance.busy_times(everything).values()
    return max(
        0 if instance.is_idealised else _largest_in_rows(instance),
        instance.size_of(everything),
        instance.capacity or 0,
        *cycles,
        *totals,
        *instance.setup_times,
        *(max(load.limit, load.used(everything)) for load in instance.loads),
    )


def _largest_in_rows(instance: Instance) -> int:
    rows, most = rows_of(instance), instance.max_machines
    steps = sum(
        rows.ticks(max([0, *rule.times.values(), *rule.back.values()]))
        for rule in instance.sequence_times
    )
    sums = (
        sum(time * instance.counts[op] for op, time in times.items())
        + sum(charges.values())
        + most * sum(row.machine_charges.values())
        + steps * len(instance.names) * sum(row.clocks.values())
        for row in rows.rows
        for times, charges in zip(row.times, row.charges, strict=True)
    )
    return max([int(rows.shared_room * most), *sums, *(row.limit(most) for row in rows.rows)])


def beyond_compiled(instance: Instance) -> str | None:
    """A refusal, if the instance has what a numba kernel cannot hold."""
    if instance.checked_rules:
        return f"the rule {quote(instance.checked_rules[0][0])} does not lower to primitives"
    if largest_number(instance) >= 2**61:
        return "the sizes or times are too large, or have too many decimals, for its integers"
    return None
