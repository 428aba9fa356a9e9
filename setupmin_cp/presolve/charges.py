"""What the charges and stays of an instance cost in any plan."""

from __future__ import annotations

from collections.abc import Sequence, Set

from ..instance.instance import Instance, once_per_instance
from .blocks import contract
from .length import machines_needed
from .packing import stations_needed
from .stays import least_stay_cost
from .windows import Links, windows

_PACKING_WORK = 20_000
_MOST_TO_RESCALE = 100_000
_CHAIN_WORK = 500_000


@once_per_instance
def fewest_payments(instance: Instance) -> Sequence[int]:
    """Bound how often each charge is paid, on a line of any length.

    Args:
        instance: An instance whose blocks each fit a station. The result is computed once for it.

    Returns:
        By charge, the machines that its operations fill or that their longest chain visits.
    """
    blocks = contract(instance).instance
    users = [charge.operations for charge in blocks.terms.charges]
    work = _PACKING_WORK // len(users) if sum(map(len, users)) <= _MOST_TO_RESCALE else 0
    fewest = [stations_needed(blocks, ops, work) for ops in users]
    if blocks.orders and len(users) * (len(blocks.names) + len(blocks.orders)) <= _CHAIN_WORK:
        links = windows(instance).predecessors
        fewest = [
            max(n, longest_chain(links, set(ops))) for n, ops in zip(fewest, users, strict=True)
        ]
    if instance.max_machines > 1:
        by_time = (machines_needed(instance, c.operations) for c in instance.terms.charges)
        fewest = list(map(max, fewest, by_time))
    return fewest


def charges_all_work(instance: Instance) -> bool:
    """Only then does `least_value` depend on the staffing, which is slow to bound."""
    charges = instance.terms.charges if any(instance.charge_costs) else ()
    return any(len(charge.operations) == len(instance.names) for charge in charges)


def least_value(instance: Instance, stations: int, staffed: int) -> int:
    """A bound for a line of that length, on which at least `staffed` machines hold something."""
    stations *= 2 if instance.shape == "two-sided" else 1
    is_charged = any(instance.charge_costs)
    charges = (
        zip(instance.terms.charges, fewest_payments(instance), strict=True) if is_charged else ()
    )
    everything = len(instance.names)
    value = sum(
        c.cost * (max(n, staffed) if len(c.operations) == everything else n) for c, n in charges
    )
    if instance.stays:
        value += least_stay_cost(instance, stations)
    return int(value)


def longest_chain(predecessors: Links, marked: Set[int]) -> int:
    """The different stations that precedence forces on the marked blocks."""
    # The marked stations known to lie before a block's own, and up to and including it.
    before = [0] * len(predecessors)
    through = [0] * len(predecessors)
    for block, links in enumerate(predecessors):
        for other, gap in links:
            if (earlier := through[other] if gap else before[other]) > before[block]:
                before[block] = earlier
            if through[other] > through[block]:
                through[block] = through[other]
        if block in marked and through[block] == before[block]:
            through[block] += 1
    return max(through)
