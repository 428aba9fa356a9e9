"""What the kernels work on. Stations are counted from 0, and a link is (before, after, gap)."""

from __future__ import annotations

from typing import NamedTuple

from .._shared.compilation.arrays import Flags, Floats, Ints


class Line(NamedTuple):
    gains: Floats
    """By station and block, what its stays save there."""
    demands: Ints
    """By limit and block."""
    limits: Ints
    sizes: Floats
    """By block, about 1. A larger block has a higher price, which takes larger steps."""
    tightest: Ints
    """By station, the limit that its knapsack keeps. The others have prices."""
    links: Ints
    most_staffed: int


class Node(NamedTuple):
    """A set of plans, and the best prices that are known for it."""

    is_possible: Flags
    """By station and block."""
    is_staffed: Flags
    """By station, whether it holds something in every one of the plans."""
    prices: Floats
    """Of each block, then of each link at each station, then of each limit at each station."""

    def copy(self) -> Node:
        """The prices are shared, since an ascent begins by copying them."""
        return Node(self.is_possible.copy(), self.is_staffed.copy(), self.prices)


class Choices(NamedTuple):
    """What a node leaves open. A block is settled if it has only one station left."""

    first: Ints
    last: Ints
    """Both by block."""
    room: Ints
    """By station and limit, what the settled blocks leave."""
    candidates: Ints
    """By station; its first `counts` entries are the unsettled blocks that it can take."""
    counts: Ints


class Loads(NamedTuple):
    """What each station takes on its own, at given prices."""

    profits: Floats
    held: Floats
    """Both by block and station."""
    rents: Floats
    """By station, the prices of its limits."""
    totals: Floats
    """By station, its rent and its best knapsack."""
    is_chosen: Flags
    """By station, whether it is among those that are staffed."""
    shares: Floats
    """By block and station, a moving average of `held`, which is near a fractional plan."""
    closed_shares: Floats
    """By station, the same for not being chosen."""


class Items(NamedTuple):
    """Those of one knapsack, by falling profit for each unit of weight."""

    profits: Floats
    weights: Ints
    ratios: Floats
    lightest: Ints
    """The least weight from each item on."""
    taken: Ints
    best: Ints
    tally: Ints


# Positions in `Items.tally`.
BEST_SIZE, WORK = range(2)
