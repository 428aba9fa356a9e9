"""What annealing keeps track of, so that a move is priced in time independent of the line's size.

An item is one block, or one copy of a counted operation. Stations are counted from 0 here.
The state is several small tuples, because compile time grows with every array that a call passes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._shared.compilation.arrays import Flags, Floats, Ints, Lists, step


class Assignment(NamedTuple):
    station: Ints
    members: Ints
    """By station; its first `fill` entries are its items."""
    fill: Ints
    position: Ints


class Charges(NamedTuple):
    of_item: Lists
    needs: Flags
    """By item and charge."""
    costs: Floats
    shape: Floats
    """The share of a charge that is counted for so many of its items on one station."""
    users: NDArray[np.int32]
    """By station and charge, the number of items."""
    machines: Floats
    """By station."""


class Stays(NamedTuple):
    of_item: Lists
    """By item, (stay, station) pairs."""
    costs: Floats
    missing: Ints
    """By stay, the units that its station lacks. It is negative if there are more."""


class Loads(NamedTuple):
    demands: Lists
    """Of each item, and then of each group, which a station meets once. Each staffing has a set."""
    first_demand: Ints
    """By station, where the set of its staffing begins."""
    groups: Lists
    """By item."""
    members: Ints
    """By station and group, the number of items."""
    limits: Ints
    load: Ints
    """Both by station and limit."""
    penalties: Floats
    """By station and limit, the price of each unit above it."""
    excesses: Ints
    """By station, how many limits it exceeds. The last entry is for the whole line."""


class Orders(NamedTuple):
    links: Lists
    """By item, (predecessor, gap) and (successor, -1 - gap)."""
    allowed_row: Ints
    allowed: Flags
    """By an item's row, and by station."""


@step
def reassign(assignment: Assignment, item: int, source: int, target: int) -> None:
    assignment.fill[source] -= 1
    last = assignment.members[source, assignment.fill[source]]
    assignment.members[source, assignment.position[item]] = last
    assignment.position[last] = assignment.position[item]
    assignment.station[item], assignment.position[item] = target, assignment.fill[target]
    assignment.members[target, assignment.fill[target]] = item
    assignment.fill[target] += 1


@step
def smoothed_change(charges: Charges, item: int, source: int, target: int, partner: int) -> float:
    """The smoothed cost of moving an item, but for the charges that a partner brings back."""
    shape, saved, added = charges.shape, 0.0, 0.0
    for entry in range(charges.of_item.start[item], charges.of_item.start[item + 1]):
        charge = charges.of_item.item[entry]
        if partner < 0 or not charges.needs[partner, charge]:
            left, joined = charges.users[source, charge], charges.users[target, charge]
            saved += charges.costs[charge] * (shape[left] - shape[left - 1])
            added += charges.costs[charge] * (shape[joined + 1] - shape[joined])
    return float(charges.machines[target] * added - charges.machines[source] * saved)


@step
def move_charges(charges: Charges, item: int, source: int, target: int) -> float:
    """Returns the change in the true cost."""
    change = 0.0
    for entry in range(charges.of_item.start[item], charges.of_item.start[item + 1]):
        charge = charges.of_item.item[entry]
        charges.users[source, charge] -= 1
        if not charges.users[source, charge]:
            change -= charges.costs[charge] * charges.machines[source]
        if not charges.users[target, charge]:
            change += charges.costs[charge] * charges.machines[target]
        charges.users[target, charge] += 1
    return change


@step
def add_demands(loads: Loads, index: int, station: int, sign: int) -> float:
    """Put an item's or a group's demands on a station, or take them off."""
    change, own = 0.0, loads.first_demand[station] + index
    for entry in range(loads.demands.start[own], loads.demands.start[own + 1]):
        limit, amount = loads.demands.item[entry], sign * loads.demands.amount[entry]
        before = loads.load[station, limit] - loads.limits[station, limit]
        loads.load[station, limit] += amount
        change += (max(0, before + amount) - max(0, before)) * loads.penalties[station, limit]
        exceeded = int(before + amount > 0) - int(before > 0)
        loads.excesses[station] += exceeded
        loads.excesses[-1] += exceeded
    return change


@step
def move_load(loads: Loads, item: int, source: int, target: int) -> float:
    """Returns the change in penalties."""
    change = add_demands(loads, item, source, -1) + add_demands(loads, item, target, 1)
    items = len(loads.groups.start) - 1
    for entry in range(loads.groups.start[item], loads.groups.start[item + 1]):
        group = loads.groups.item[entry]
        loads.members[source, group] -= 1
        if not loads.members[source, group]:
            change += add_demands(loads, items + group, source, -1)
        if not loads.members[target, group]:
            change += add_demands(loads, items + group, target, 1)
        loads.members[target, group] += 1
    return change


@step
def stay_change(stays: Stays, item: int, source: int, target: int, commit: bool) -> float:
    """The change in what the stays cost, if an item moves."""
    change = 0.0
    for entry in range(stays.of_item.start[item], stays.of_item.start[item + 1]):
        stay, home = stays.of_item.item[entry], stays.of_item.amount[entry]
        leaves = int(home == source) - int(home == target)
        before = stays.missing[stay]
        change += stays.costs[stay] * (max(0, before + leaves) - max(0, before))
        if commit:
            stays.missing[stay] += leaves
    return change


@step
def window(orders: Orders, station: Ints, item: int) -> tuple[int, int]:
    """The first and last station that an item's predecessors and successors leave it."""
    first, last = 0, orders.allowed.shape[1] - 1
    for link in range(orders.links.start[item], orders.links.start[item + 1]):
        other, gap = station[orders.links.item[link]], orders.links.amount[link]
        if gap >= 0:
            first = max(first, other + gap)
        else:
            last = min(last, other + gap + 1)
    return first, last


@step
def may_stay(orders: Orders, station: Ints, item: int) -> bool:
    first, last = window(orders, station, item)
    return bool(
        first <= station[item] <= last and orders.allowed[orders.allowed_row[item], station[item]]
    )
