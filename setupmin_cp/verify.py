"""The verifier that every plan passes before a user sees it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from .errors import blaming
from .instance import Instance
from .plan import Layout, PartialPlan, Station, numbered, station_label
from .primitives import Primitive
from .scaling import unscale
from .text import listing, number, plural, quote


def is_layout(instance: Instance, layout: object) -> bool:
    """Whether something that a plugin returned has the shape of a layout."""
    operations = instance.operations
    return isinstance(layout, list | tuple) and all(
        isinstance(station, Station)
        and _is_count(station.repeat)
        and all(
            type(op) is int and op in operations and _is_count(count)
            for op, count in station.operations.items()
        )
        for station in layout
    )


def violations(instance: Instance, layout: Layout) -> Iterator[str]:
    """One sentence for each thing that the layout breaks."""
    placed = [0] * len(instance.names)
    station_of: dict[int, int] = {}
    for first, station in numbered(layout):
        for op, count in station.operations.items():
            placed[op] += count * station.repeat
            station_of[op] = first
        for overload in overloads(instance, station.operations):
            subject = "station" if station.repeat == 1 else "each of stations"
            yield f"{subject} {station_label(first, station.repeat)} {overload}"

    for name, found, needed in zip(instance.names, placed, instance.counts, strict=True):
        if not found:
            yield f"{quote(name)} is on no station"
        elif found != needed:
            yield f"{quote(name)} is placed {plural(found, 'time')}, but its count is {needed:,}"

    for primitive in instance.primitives:
        operations = primitive.operations
        if all(op in station_of for op in operations) and not primitive.holds(station_of):
            where = (
                f"{quote(instance.names[op])} is on station {station_of[op]}" for op in operations
            )
            yield f"{sentence(instance, primitive)}, but {listing(where)}"

    # A mistyped repeat could be too long to spell out, and is reported above.
    if instance.checked_rules and sum(placed) <= 2 * instance.total_count:
        yield from rule_violations(instance, partial_plan(instance, layout))


def overloads(instance: Instance, held: Mapping[int, int]) -> Iterator[str]:
    """How one station exceeds the capacity or a cycle time, as the end of a sentence."""
    if instance.capacity is not None and (size := instance.size_of(held)) > instance.capacity:
        yield f"holds a size of {size:,}, above the capacity of {instance.capacity:,}"
    if instance.has_cycle_time:
        for part, busy in instance.busy_times(held).items():
            cycle = instance.cycle_times[part]
            if cycle is not None and busy > cycle:
                yield (
                    f"takes {time_text(instance, busy)} for "
                    f"{quote(instance.problem.part_types[part].name)}, "
                    f"above the cycle time of {time_text(instance, cycle)}"
                )


def partial_plan(instance: Instance, layout: Layout) -> PartialPlan:
    """A layout, whole or not, as checked rules see it."""
    partial = PartialPlan(instance.problem)
    for first, station in numbered(layout):
        for op, count in station.operations.items():
            for offset in range(station.repeat):
                place(instance, partial, op, first + offset, count)
    return partial


def place(instance: Instance, partial: PartialPlan, op: int, station: int, count: int) -> None:
    """Put operations on a station of a partial plan, or with a negative count take them off."""
    name = instance.names[op]
    held = partial.stations.setdefault(station, {})
    held[name] = held.get(name, 0) + count
    if held[name] == 0:
        del held[name]
        partial.station_of.pop(name, None)
        if not held:
            del partial.stations[station]
    elif instance.counts[op] == 1:
        partial.station_of[name] = station


def rule_violations(instance: Instance, partial: PartialPlan) -> Iterator[str]:
    """What the checked rules say of a partial plan."""
    for name, rule in instance.checked_rules:
        with blaming(f"the rule plugin {quote(name)}"):
            found = list(rule.violations(partial))
        yield from (f"{name}: {violation}" for violation in found)


def sentence(instance: Instance, primitive: Primitive[int]) -> str:
    """A primitive in the user's words, led by the name of its rule."""
    return f"{primitive.rule}: {primitive.sentence(lambda op: quote(instance.names[op]))}"


def time_text(instance: Instance, ticks: int) -> str:
    return number(unscale(ticks, instance.time_unit))


def _is_count(value: object) -> bool:
    return type(value) is int and value > 0
