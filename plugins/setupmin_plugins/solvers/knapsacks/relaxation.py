"""A Lagrangian bound on what the stays cost, and so on the moves.

Each station fills a knapsack on its own. Prices stand for its other limits, and for the rules that
each block is on one station and after its predecessors. Any prices give a bound, and an ascent
looks for good ones.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from setupmin_cp.plugin import Instance, Layout, Station, contract, fewest_payments, windows

from .._shared.compilation.arrays import Floats, Ints, ints, zeros
from .._shared.reductions.graphs import essential_links
from . import kernels
from .narrowing import narrow
from .state import WORK, Choices, Items, Line, Loads, Node

_MOST_LIMITS = 12
_SECONDS_PER_WORK = 5e-9
_WORK_PER_CALL = 4_000_000
_FIRST_SPREAD = 0.2
_TOLERANCE = 1e-7


class Relaxation:
    """On a line of so many stations. Every block must have a count of 1.

    `choices` and `loads` are those of the node that it last worked on.
    """

    def __init__(self, instance: Instance, stations: int) -> None:
        self.instance, self.blocks = instance, contract(instance)
        groups, count = self.blocks.instance, len(self.blocks.members)
        costs = [stay.cost for stay in instance.stays]
        self.unit, self.step = sum(costs) / len(costs) or 1, math.gcd(*costs) or 1
        """A typical cost, and the one that divides them all."""
        charged = zip(groups.charge_costs, fewest_payments(instance), strict=True)
        self.worst = sum(s.cost * s.units for s in groups.stays) + sum(c * n for c, n in charged)
        """The bound of a plan in which nothing stays."""
        self.line = self._line(stations)
        self.choices = Choices(
            first=zeros(count),
            last=zeros(count),
            room=zeros(stations, len(self.line.limits)),
            candidates=zeros(stations, count),
            counts=zeros(stations),
        )
        self.loads = Loads(
            profits=np.zeros((count, stations)),
            held=np.zeros((count, stations)),
            rents=np.zeros(stations),
            totals=np.zeros(stations),
            is_chosen=np.zeros(stations, np.bool_),
            shares=np.zeros((count, stations)),
            closed_shares=np.zeros(stations),
        )
        self._items = Items(
            profits=np.zeros(count),
            weights=zeros(count),
            ratios=np.zeros(count + 1),
            lightest=zeros(count + 1),
            taken=zeros(count),
            best=zeros(count),
            tally=zeros(2),
        )
        self._prices = count + stations * (len(self.line.links) + len(self.line.limits))
        self._work_per_step = self._prices + stations * count * (1 + len(self.line.limits))

    def root(self) -> Node:
        groups, stations = self.blocks.instance, len(self.line.gains)
        is_possible = np.zeros(self.line.gains.shape, np.bool_)
        for block in groups.operations:
            window = windows(self.instance).of(block, stations)
            is_possible[
                [s - 1 for s in window if s in groups.allowed.get(block, window)], block
            ] = 1
        return Node(is_possible, np.zeros(stations, np.bool_), np.zeros(self._prices))

    def steps_in(self, seconds: float) -> int:
        return int(seconds / _SECONDS_PER_WORK / self._work_per_step)

    def narrow(self, node: Node) -> bool:
        """False if the node has no plan."""
        return narrow(self.line, node, self.choices)

    def ascend(
        self, node: Node, rates: Floats, to_beat: float, spend: Callable[[float], bool]
    ) -> tuple[Node, float]:
        """After `narrow`: the node with better prices, and its bound."""
        node, prices = node._replace(prices=node.prices.copy()), node.prices.copy()
        moments, record = np.tile([0, _FIRST_SPREAD], (len(prices), 1)), -math.inf
        enough, steps = self._enough(to_beat), 1 + _WORK_PER_CALL // self._work_per_step
        state = self.line, node, self.choices, self.loads, self._items
        for start in range(0, len(rates), steps):
            own = rates[start : start + steps]
            record = kernels.ascend(*state, prices, moments, own, record, enough)
            work, self._items.tally[WORK] = int(self._items.tally[WORK]), 0
            if not spend(work * _SECONDS_PER_WORK) or record > enough:
                break
        return node, self.worst + self.unit * record

    def rule_out(self, node: Node, to_beat: float) -> bool:
        """After `ascend`: keep every plan with a lower value. False if there is none."""
        state = self.line, node, self.choices, self.loads, self._items
        kernels.rule_out(*state, self._enough(to_beat))
        return self.narrow(node)

    def rounded(self, bound: float) -> int:
        """Up to a value that the stays can have."""
        lowered = bound - _TOLERANCE * (self.worst + self.unit)
        return self.worst - self.step * math.floor((self.worst - lowered) / self.step)

    def settled_bound(self) -> int:
        """Of a node whose blocks are all settled."""
        stays, places = self.blocks.instance.stays, self.choices.first + 1
        return int(self.worst - sum(s.cost for s in stays if places[s.operation] == s.station))

    def layout(self) -> Layout:
        """Of a node whose blocks are all settled."""
        held: list[dict[int, int]] = [{} for _ in self.line.gains]
        for block, station in enumerate(self.choices.first.tolist()):
            held[station][block] = 1
        return self.blocks.expand([Station(blocks) for blocks in held])

    def _enough(self, to_beat: float) -> float:
        """In the kernels' terms, the bound above which no plan has a lower value."""
        if to_beat == math.inf:
            return math.inf
        best = self.worst + self.step * ((int(to_beat) - 1 - self.worst) // self.step)
        return (best - self.worst + 2 * _TOLERANCE * (self.worst + self.unit)) / self.unit

    def _line(self, stations: int) -> Line:
        groups = self.blocks.instance
        gains = np.zeros((stations, len(groups.names)))
        for stay in (stay for stay in groups.stays if stay.station <= stations):
            gains[stay.station - 1, stay.operation] += stay.cost / self.unit
        demands, limits = self._tightest_limits()
        fills = demands / limits[:, None]
        sizes = fills.max(axis=0)
        links = essential_links(self.instance) if groups.orders else []
        return Line(
            gains=gains,
            demands=demands,
            limits=limits,
            sizes=(1 + sizes / (sizes.mean() or 1)) / 2,
            tightest=ints((np.where(gains > 0, 1, 1e-3) @ fills.T).argmax(axis=1)),
            links=np.array(links, np.int64).reshape(-1, 3),
            most_staffed=max(1, min(stations, self.instance.most_staffed)),
        )

    def _tightest_limits(self) -> tuple[Ints, Ints]:
        """Their demands and themselves. A line without any gets one that nothing uses."""
        groups = self.blocks.instance
        rows = {limit: row for row, limit in enumerate(groups.tightest_limits[:_MOST_LIMITS])}
        demands = zeros(max(1, len(rows)), len(groups.names))
        for block, own in enumerate(groups.demands):
            for limit, amount in own:
                if limit in rows:
                    demands[rows[limit], block] = amount
        return demands, ints([max(1, groups.limits[limit]) for limit in rows] or [1])
