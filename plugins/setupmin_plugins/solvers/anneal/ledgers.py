"""What annealing keeps track of, so that a move is priced in time independent of the line's size.

An item is one block, or one copy of a counted operation. Stations are counted from 0 here.
Each ledger is a tuple of its own, because compile time grows with every array that a call passes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import Flags, Floats, Ints, Lists, step


class Seats(NamedTuple):
    station: Ints
    members: Ints
    """By station; its first `fill` entries are its items."""
    fill: Ints
    position: Ints


class Setups(NamedTuple):
    types: Lists
    needs: Flags
    """By item and part type."""
    costs: Floats
    shape: Floats
    """The share of a setup cost that is charged for so many items of a type on one station."""
    users: NDArray[np.int32]
    """By station and part type, the number of items."""


class Loads(NamedTuple):
    demands: Lists
    limits: Ints
    load: Ints
    """By station and limit."""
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
def reseat(seats: Seats, item: int, source: int, target: int) -> None:
    seats.fill[source] -= 1
    last = seats.members[source, seats.fill[source]]
    seats.members[source, seats.position[item]] = last
    seats.position[last] = seats.position[item]
    seats.station[item], seats.position[item] = target, seats.fill[target]
    seats.members[target, seats.fill[target]] = item
    seats.fill[target] += 1


@step
def smoothed_change(setups: Setups, item: int, source: int, target: int, partner: int) -> float:
    """The smoothed cost of moving an item, but for the types that a partner brings back."""
    shape, change = setups.shape, 0.0
    for entry in range(setups.types.start[item], setups.types.start[item + 1]):
        part = setups.types.item[entry]
        if partner < 0 or not setups.needs[partner, part]:
            left, joined = setups.users[source, part], setups.users[target, part]
            change += setups.costs[part] * (
                shape[left - 1] - shape[left] + shape[joined + 1] - shape[joined]
            )
    return change


@step
def move_types(setups: Setups, item: int, source: int, target: int) -> float:
    """Returns the change in the true cost."""
    change = 0.0
    for entry in range(setups.types.start[item], setups.types.start[item + 1]):
        part = setups.types.item[entry]
        setups.users[source, part] -= 1
        begun, ended = setups.users[target, part] == 0, setups.users[source, part] == 0
        change += setups.costs[part] * (int(begun) - int(ended))
        setups.users[target, part] += 1
    return change


@step
def move_load(loads: Loads, item: int, source: int, target: int) -> float:
    """Returns the change in penalties."""
    change = 0.0
    for entry in range(loads.demands.start[item], loads.demands.start[item + 1]):
        limit, amount = loads.demands.item[entry], loads.demands.amount[entry]
        over_source = loads.load[source, limit] - loads.limits[limit]
        room_target = loads.limits[limit] - loads.load[target, limit]
        loads.load[source, limit] -= amount
        loads.load[target, limit] += amount
        relieved = min(amount, max(0, over_source))
        caused = min(amount, max(0, amount - room_target))
        change += (
            caused * loads.penalties[target, limit] - relieved * loads.penalties[source, limit]
        )
        mended, broken = 0 < over_source <= amount, 0 <= room_target < amount
        loads.excesses[source] -= mended
        loads.excesses[target] += broken
        loads.excesses[-1] += int(broken) - int(mended)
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
