"""How many stations each part type must be set up on, in any plan of any length."""

from __future__ import annotations

from collections.abc import Sequence, Set

from setupmin_cp.blocks import contract
from setupmin_cp.instance import Instance, once_per_instance
from setupmin_cp.packing import stations_needed
from setupmin_cp.windows import Links, windows

_PACKING_WORK = 20_000
_CHAIN_WORK = 500_000


@once_per_instance
def fewest_setups(instance: Instance) -> Sequence[int]:
    """By part type: the stations that its operations fill, or that its longest chain visits."""
    blocks = contract(instance).instance
    users = users_by_type(blocks)
    fewest = [stations_needed(blocks, ops, _PACKING_WORK // len(users)) for ops in users]
    if blocks.orders and len(users) * (len(blocks.names) + len(blocks.orders)) <= _CHAIN_WORK:
        links = windows(instance).predecessors
        fewest = [
            max(n, longest_chain(links, set(ops))) for n, ops in zip(fewest, users, strict=True)
        ]
    return fewest


def users_by_type(instance: Instance) -> list[list[int]]:
    """For each part type, the operations that it needs."""
    users: list[list[int]] = [[] for _ in instance.part_types]
    for op, types in enumerate(instance.types):
        for part in types:
            users[part].append(op)
    return users


def longest_chain(predecessors: Links, marked: Set[int]) -> int:
    """The different stations that precedence forces on the marked blocks."""
    # The marked stations known to lie before a block's own, and up to and including it.
    before = [0] * len(predecessors)
    through = [0] * len(predecessors)
    for block, links in enumerate(predecessors):
        for other, gap in links:
            before[block] = max(before[block], through[other] if gap else before[other])
            through[block] = max(through[block], through[other])
        through[block] = max(through[block], before[block] + (block in marked))
    return max(through)
