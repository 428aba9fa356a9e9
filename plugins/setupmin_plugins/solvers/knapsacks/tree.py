"""Branch and bound: the node with the lowest bound first and, of equal ones, the newest.

Bounds are rounded up to whole moves, so many are equal, and the search dives to plans.
"""

from __future__ import annotations

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from setupmin_cp.plugin import Request, Search, violations

from .._shared.compilation.arrays import Floats
from .._shared.exact.stages import ceilings_on_moves, counts_only_moves, stations_in, to_beat
from .._shared.work_budget import WorkBudget
from .branching import Branching, Decision
from .relaxation import Relaxation
from .state import Node

_ROOT_STEPS, _ROOT_RATES = 2_000, (0.03, 0.001)
_ROOT_SHARE = 0.8
_RATES = np.geomspace(0.005, 0.001, 150)
_MOST_BYTES = 200_000_000


class _Open(NamedTuple):
    least: int
    age: int
    """It falls as nodes are made."""
    node: Node
    bound: float
    decision: Decision | None


class Tree:
    def __init__(self, request: Request, search: Search) -> None:
        self.request, self.search, self.length = request, search, search.station_bound
        self.work_budget = WorkBudget(request, search)
        self.relaxation = Relaxation(request.instance, stations_in(request.instance, self.length))
        self.branching = Branching(self.relaxation)
        self._is_whole = counts_only_moves(request)
        """Whether the stays are all of the objective. Otherwise branching gains little."""
        self._beyond_all = math.inf
        if self._is_whole:
            self._beyond_all = 1 + min([self.relaxation.worst, *ceilings_on_moves(request)])
        self._unrefuted = self._beyond_all
        """The least value of a plan, or of a relaxed one that may stand for a plan."""
        self._ages = count(0, -1)
        self._waiting: list[_Open] = []
        self._diving: list[_Open] = []
        """The nodes that were made while `_waiting` was full. They come first, the newest first."""

    def run(self) -> None:
        root = self.relaxation.root()
        steps = self.relaxation.steps_in(_ROOT_SHARE * self.work_budget.left)
        self._expand(
            _Open(0, 0, root, 0, None), np.geomspace(*_ROOT_RATES, max(1, min(_ROOT_STEPS, steps)))
        )
        while self._report() < self._to_beat() and self._is_whole and self.work_budget.spend(0):
            self._expand(
                self._diving.pop() if self._diving else heapq.heappop(self._waiting), _RATES
            )

    def _to_beat(self) -> float:
        return min(self._unrefuted, to_beat(self.search, self.length))

    def _report(self) -> float:
        """Returns the bound."""
        least = min([self._to_beat(), *(own.least for own in self._waiting[:1] + self._diving)])
        if least >= self._beyond_all:
            self.search.report_station_bound(self.length + 1)
        elif least > self.search.value_bound:
            self.search.report_value_bound(self.length, int(least))
        return least

    def _expand(self, opened: _Open, rates: Floats) -> None:
        relaxation, ceiling = self.relaxation, self._to_beat()
        if opened.least >= ceiling or not relaxation.narrow(opened.node):
            return
        node, bound = relaxation.ascend(opened.node, rates, ceiling, self.work_budget.spend)
        least = max(opened.least, relaxation.rounded(bound))
        if opened.decision:
            self.branching.learn(opened.decision, bound - opened.bound, least >= ceiling)
        if least >= ceiling or not relaxation.rule_out(node, ceiling):
            return
        if (relaxation.choices.first == relaxation.choices.last).all():
            self._take_plan()
            return
        size = node.is_possible.nbytes + node.prices.nbytes
        for child, decision in self.branching.children(node):
            own = _Open(least, next(self._ages), child, bound, decision)
            if self._diving or len(self._waiting) * size > _MOST_BYTES:
                self._diving.append(own)
            else:
                heapq.heappush(self._waiting, own)

    def _take_plan(self) -> None:
        """On a real line, the same places may be valid with another staffing or working order."""
        instance, layout = self.request.instance, self.relaxation.layout()
        if instance.is_idealised:
            is_too_dear = any(c.terms.value(layout) > c.most for c in instance.ceilings)
            if is_too_dear or any(violations(instance, layout)):
                return
            self.search.report_plan(layout)
        self._unrefuted = min(self._unrefuted, self.relaxation.settled_bound())
