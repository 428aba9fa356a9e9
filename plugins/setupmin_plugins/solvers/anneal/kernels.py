"""The moves of annealing. Orders always hold; limits may be exceeded, at a price that adapts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled import Floats, Ints, kernel, step
from .ledgers import (
    Loads,
    Orders,
    Seats,
    Setups,
    may_stay,
    move_load,
    move_types,
    reseat,
    smoothed_change,
    window,
)

Dice = NDArray[np.uint64]

# Positions in `Tally.totals`.
COST, RECORD = range(2)


class Tally(NamedTuple):
    totals: Floats
    record: Ints
    """By item, its station in the cheapest valid plan so far."""


@step
def draw(dice: Dice, below: int) -> int:
    """A random integer from 0 up to `below`, by Knuth's linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(dice[0] >> np.uint64(33)) * below >> 31)


@step
def keep_record(tally: Tally, station: Ints) -> None:
    if tally.totals[COST] < tally.totals[RECORD]:
        tally.totals[RECORD] = tally.totals[COST]
        for item in range(len(station)):
            tally.record[item] = station[item]


@step
def propose(
    seats: Seats, orders: Orders, alike: Ints, dice: Dice, shifts: int
) -> tuple[int, int, int]:
    """(item, target station or -1, partner there or -1). Of 256 moves, `shifts` have no partner."""
    item = draw(dice, len(seats.station))
    first, last = window(orders, seats.station, item)
    # Mostly the station of a similar item, since few others could take this one cheaply.
    target = seats.station[alike[item, draw(dice, alike.shape[1])]]
    if not first <= target <= last or draw(dice, 8) == 0:
        target = first + draw(dice, last - first + 1)
    fill = seats.fill[target]
    if target == seats.station[item] or not orders.allowed[orders.allowed_row[item], target]:
        return item, -1, -1
    if not fill or (draw(dice, 256) < shifts and fill + 1 < seats.members.shape[1]):
        return item, target, -1
    return item, target, seats.members[target, draw(dice, fill)]


@step
def may_swap(orders: Orders, station: Ints, item: int, partner: int) -> bool:
    """Given that the item may go to its partner's station, whether the partner may come back."""
    source, target = station[item], station[partner]
    station[item], station[partner] = target, source
    is_ordered = may_stay(orders, station, partner)
    station[item], station[partner] = source, target
    return is_ordered


@step
def exchange_loads(loads: Loads, item: int, source: int, target: int, partner: int) -> float:
    change = move_load(loads, item, source, target)
    return change + move_load(loads, partner, target, source) if partner >= 0 else change


@kernel
def move_items(
    seats: Seats,
    setups: Setups,
    loads: Loads,
    orders: Orders,
    tally: Tally,
    alike: Ints,
    dice: Dice,
    leeways: Floats,
    moves: int,
    shifts: int,
) -> None:
    """Shift and swap single items. A move may raise the cost by a leeway drawn at random."""
    for _ in range(moves):
        item, target, partner = propose(seats, orders, alike, dice, shifts)
        if target < 0:
            continue
        source, leeway = seats.station[item], leeways[draw(dice, len(leeways))]
        leeway -= smoothed_change(setups, item, source, target, partner)
        if partner >= 0:
            leeway -= smoothed_change(setups, partner, target, source, item)
        if leeway < 0 and not loads.excesses[source] and not loads.excesses[target]:
            continue
        if partner >= 0 and not may_swap(orders, seats.station, item, partner):
            continue
        if exchange_loads(loads, item, source, target, partner) > leeway:
            exchange_loads(loads, item, target, source, partner)
            continue
        for mover in (item, partner):
            if mover >= 0:
                tally.totals[COST] += move_types(setups, mover, source, target)
                reseat(seats, mover, source, target)
                source, target = target, source
        if not loads.excesses[-1]:
            keep_record(tally, seats.station)


@step
def gather(seats: Seats, setups: Setups, item: int, dice: Dice, group: Ints, size: int) -> int:
    """Add to `group` all on the item's station that have one of its types. Returns its size."""
    first = setups.types.start[item]
    part = setups.types.item[first + draw(dice, setups.types.start[item + 1] - first)]
    station = seats.station[item]
    for position in range(seats.fill[station]):
        if setups.needs[seats.members[station, position], part]:
            group[size] = seats.members[station, position]
            size += 1
    return size


@step
def drag(orders: Orders, station: Ints, item: int, forward: bool, group: Ints, size: int) -> int:
    """Add to `group` an item and all on its station that must go along. Returns its size."""
    group[size], position, size = item, size, size + 1
    while position < size:
        for link in range(
            orders.links.start[group[position]], orders.links.start[group[position] + 1]
        ):
            other = orders.links.item[link]
            is_new = station[other] == station[item] and (orders.links.amount[link] < 0) == forward
            for earlier in range(size if is_new else 0):
                is_new &= group[earlier] != other
            if is_new:
                group[size] = other
                size += 1
        position += 1
    return size


@step
def propose_group(
    seats: Seats, setups: Setups, orders: Orders, alike: Ints, dice: Dice, drags: int, group: Ints
) -> tuple[int, int, int]:
    """(target, the items that go there, all items). Of 256 groups, `drags` are bound by orders."""
    if draw(dice, 256) >= drags:
        item, target, partner = propose(seats, orders, alike, dice, 0)
        if partner < 0:
            return 0, 0, 0
        going = gather(seats, setups, item, dice, group, 0)
        return target, going, gather(seats, setups, partner, dice, group, going)
    item, forward = draw(dice, len(seats.station)), draw(dice, 2) == 0
    target = seats.station[item] + (1 if forward else -1)
    if not 0 <= target < len(seats.fill) or not seats.fill[target]:
        return 0, 0, 0
    size = going = drag(orders, seats.station, item, forward, group, 0)
    if going > 1:
        partner = seats.members[target, draw(dice, seats.fill[target])]
        size = drag(orders, seats.station, partner, not forward, group, going)
    return target, going, size


@kernel
def move_groups(
    seats: Seats,
    setups: Setups,
    loads: Loads,
    orders: Orders,
    tally: Tally,
    alike: Ints,
    dice: Dice,
    leeways: Floats,
    moves: int,
    drags: int,
    group: Ints,
) -> None:
    """Exchange groups of about one size: a part type's items, or items that orders bind."""
    for _ in range(moves):
        target, going, size = propose_group(seats, setups, orders, alike, dice, drags, group)
        source = seats.station[group[0]]
        is_roomy = max(seats.fill[source], seats.fill[target]) + size < seats.members.shape[1]
        if size < 3 or abs(size - 2 * going) > 1 or not is_roomy:
            continue
        leeway = leeways[draw(dice, len(leeways))]
        # Sending every item to the other station a second time undoes the move.
        for _ in range(2):
            for position in range(size):
                mover = group[position]
                here = seats.station[mover]
                there = source + target - here
                leeway -= smoothed_change(setups, mover, here, there, -1)
                leeway -= move_load(loads, mover, here, there)
                tally.totals[COST] += move_types(setups, mover, here, there)
                reseat(seats, mover, here, there)
            is_kept = leeway >= 0
            for position in range(size):
                is_kept = is_kept and may_stay(orders, seats.station, group[position])
            if is_kept:
                break
        if not loads.excesses[-1]:
            keep_record(tally, seats.station)
