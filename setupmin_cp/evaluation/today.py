"""Today's line, and the moves that lead from it to a plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from .._util import limits
from ..instance.instance import Instance, once_per_instance
from ..instance.naming import in_working_order, to_plan, with_legs, working_order
from ..instance.renumbering import numbers_in, station_now
from ..instance.sharing import once_per_line
from ..model.data import CURRENT_MACHINES, CURRENT_RESOURCE, CURRENT_STEP, matches
from ..model.plan import Layout, Station, numbered
from ..results.metrics import Move, Today
from .measuring import measure, setup_cost, station_count
from .verify import violations


@once_per_line
def current_layout(instance: Instance) -> Layout:
    """Today's line, which may lack operations and break rules."""
    problem = instance.problem
    held: dict[int, dict[int, int]] = {}
    for name, homes in problem.current_stations.items():
        for station, units in homes.items() if name in instance.index else ():
            held.setdefault(station, {})[instance.index[name]] = units
    if not held:
        return []
    machines = problem.line_data(CURRENT_MACHINES, dict[str, int], {})
    staff = problem.line_data(CURRENT_RESOURCE, dict[str, str], {})
    resources = {resource.name: index for index, resource in enumerate(problem.resources)}
    layout: list[Station[int]] = []
    last = 0
    for number in sorted(held):
        if number > last + 1:
            layout.append(Station({}, number - last - 1))
        name = problem.station_name(number)
        count, resource = machines.get(name, 1), resources.get(staff.get(name, ""))
        layout.append(Station(held[number], machines=max(1, count), resource=resource))
        last = number
    return _in_todays_order(instance, with_legs(instance, layout))


def compare_with_today(instance: Instance, layout: Layout) -> Today | None:
    if not current_layout(instance):
        return None
    moves = sorted(_moves(instance, layout), key=lambda move: move.source or math.inf)
    return replace(_as_it_is(instance), moves=tuple(moves))


@once_per_instance
def _as_it_is(instance: Instance) -> Today:
    before = current_layout(instance)
    return Today(
        plan=to_plan(instance, before),
        stations=station_count(instance, before),
        setup_cost=setup_cost(instance, before),
        metrics=measure(instance, before),
        violations=tuple(violations(instance, before, partial=True)),
        moves=(),
    )


def _in_todays_order(instance: Instance, layout: Layout) -> Layout:
    if not instance.has_working_order:
        return in_working_order(instance, layout)
    problem = instance.problem
    has_steps = any(matches(CURRENT_STEP, op.data) for op in problem.operations)
    steps = problem.operation_data(CURRENT_STEP, int) if has_steps else {}
    rank = working_order(instance)
    return [
        replace(s, operations={op: s.operations[op] for op in order})
        for s in layout
        for order in [
            sorted(s.operations, key=lambda op: (steps.get(instance.names[op], 0), rank[op]))
        ]
    ]


def _moves(instance: Instance, layout: Layout) -> Iterator[Move]:
    homes, numbers = instance.problem.current_stations, numbers_in(instance, layout)
    after: list[dict[int, int]] = [{} for _ in instance.names]
    for first, station in numbered(layout):
        for op, count in station.operations.items():
            for number in range(first, first + min(station.repeat, limits.STATION_NUMBER)):
                after[op][number] = count
    for name, placed in zip(instance.names, after, strict=True):
        own = homes.get(name, {})
        if len(own) == len(placed) == 1:  # The usual case, in a fifth of the time.
            ((source, had),), ((target, units),) = own.items(), placed.items()
            if had == units:
                if station_now(instance, numbers, source) != target:
                    yield Move(name, source, target, units)
                continue
        was = {station_now(instance, numbers, station): station for station in own}
        today = {now: own[station] for now, station in was.items()}
        if today == placed:
            continue
        leaving = [[was[station], units] for station, units in _surplus(today, placed)]
        for target, wanted in _surplus(placed, today):
            while wanted and leaving:
                units = min(wanted, leaving[0][1])
                yield Move(name, leaving[0][0], target, units)
                wanted, leaving[0][1] = wanted - units, leaving[0][1] - units
                leaving = leaving if leaving[0][1] else leaving[1:]
            if wanted:
                yield Move(name, None, target, wanted)
        yield from (Move(name, source, None, units) for source, units in leaving)


def _surplus(units: Mapping[int, int], others: Mapping[int, int]) -> list[tuple[int, int]]:
    return [(at, n - others.get(at, 0)) for at, n in units.items() if n > others.get(at, 0)]
