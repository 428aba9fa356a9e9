"""Price stations against dual values. On floats that hold whole numbers, the sums are exact."""

from __future__ import annotations

from typing import NamedTuple

from ..compiled import Floats, Ints, Lists, kernel, step

# Positions in `Walk.cursor`.
DEPTH, POSITION, FOUND = range(3)


class Shelf(NamedTuple):
    """The items to choose from, best value for their size first. Copies of a class are adjacent."""

    group: Ints
    offset: Ints
    """By item, the size of all before it."""
    worth: Floats
    """By size, the value of that much from the start of the shelf."""
    first_item: Ints
    """By class."""


class Setups(NamedTuple):
    """What the station under construction is set up for."""

    types: Lists
    classes: Lists
    """By part type, the classes that need it."""
    costs: Floats
    users: Ints
    """By part type, the items on the station."""
    missing: Ints
    """By class, its part types that are not set up."""
    extra: Floats
    """By class, what those cost."""


class Walk(NamedTuple):
    """A depth-first search that can be resumed. The arrays are by depth."""

    cursor: Ints
    item: Ints
    profit: Floats
    room: Ints
    threshold: Floats
    """The profit that a column must exceed, and the greatest one met."""
    columns: Ints
    """The items of those found, padded with -1. When it is full, the oldest is overwritten."""
    column_profits: Floats


@step
def add_types(setups: Setups, first_item: Ints, group: int, sign: int) -> int:
    """Add or remove an item's types. Returns the first item of another class that became free."""
    freed = 1 << 60
    for entry in range(setups.types.start[group], setups.types.start[group + 1]):
        part = setups.types.item[entry]
        setups.users[part] += sign
        if setups.users[part] == (sign > 0):
            for user in range(setups.classes.start[part], setups.classes.start[part + 1]):
                other = setups.classes.item[user]
                setups.missing[other] -= sign
                setups.extra[other] -= sign * setups.costs[part]
                if not setups.missing[other] and other != group:
                    freed = min(freed, first_item[other])
    return freed


@step
def next_item(
    shelf: Shelf, extra: Floats, position: int, follows: int, room: int, margin: float
) -> int:
    """The first item from `position` on with which the rest of the station could gain `margin`."""
    for item in range(position, len(shelf.group)):
        start, group = shelf.offset[item], shelf.group[item]
        hope = shelf.worth[start + room] - shelf.worth[start]
        if hope <= margin:
            break
        is_next_copy = item == shelf.first_item[group] or item == follows
        if is_next_copy and hope - extra[group] > margin and shelf.offset[item + 1] - start <= room:
            return item
    return -1


@kernel
def search_columns(
    shelf: Shelf,
    setups: Setups,
    walk: Walk,
    steps: int,
    most_room: int,
    closed_only: bool,
    leeway: float,
) -> bool:
    """List the columns above the threshold that leave at most `most_room`. True once all are met.

    The threshold follows the best profit, `leeway` below it. With `closed_only`, for unit sizes,
    a column never passes over an item whose part types it has anyway; the best one does not.
    """
    depth, position = walk.cursor[DEPTH], walk.cursor[POSITION]
    for _ in range(steps):
        follows = walk.item[depth - 1] + 1 if depth else 0
        margin = walk.threshold[0] - walk.profit[depth]
        item = (
            next_item(shelf, setups.extra, position, follows, walk.room[depth], margin)
            if walk.room[depth]
            else -1
        )
        if item < 0:
            if not depth:
                return True
            depth -= 1
            group = shelf.group[walk.item[depth]]
            add_types(setups, shelf.first_item, group, -1)
            position = (
                len(shelf.group)
                if closed_only and not setups.missing[group]
                else walk.item[depth] + 1
            )
            continue
        start, end, group = shelf.offset[item], shelf.offset[item + 1], shelf.group[item]
        profit = walk.profit[depth] + (shelf.worth[end] - shelf.worth[start]) - setups.extra[group]
        walk.item[depth], walk.profit[depth + 1], walk.room[depth + 1] = (
            item,
            profit,
            walk.room[depth] - (end - start),
        )
        depth, position = depth + 1, item + 1
        if add_types(setups, shelf.first_item, group, 1) < item and closed_only:
            position = len(shelf.group)
        elif profit > walk.threshold[0] and walk.room[depth] <= most_room:
            row = walk.cursor[FOUND] % len(walk.columns)
            for level in range(walk.columns.shape[1]):
                walk.columns[row, level] = walk.item[level] if level < depth else -1
            walk.column_profits[row] = profit
            walk.cursor[FOUND] += 1
            walk.threshold[0] = max(walk.threshold[0], profit - leeway)
            walk.threshold[1] = max(walk.threshold[1], profit)
    walk.cursor[DEPTH], walk.cursor[POSITION] = depth, position
    return False
