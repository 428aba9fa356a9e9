"""Rounds of growing length: cool the whole line once, then one stretch of it after another.

Cooling the whole line finds its broad shape. It ends well in some places and badly in others, and
a stretch that is cooled again keeps only what is better.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from itertools import count

import numpy as np

from setupmin_cp.plan import length
from setupmin_cp.plugin import Layout, Request, Search

from .chain import SLICE, Chain
from .stretch import Stretch, grouping_of
from .workbench import Workbench, P

_MOVES_PER_SECOND = 8_000_000
_MOST_ITEMS = 20_000
_FIRST_SWEEPS, _MOST_SWEEPS = P("FIRST", 1_000), P("SWEEPS", 100_000)
"""Moves for each item in a cycle."""
_GROWTH = P("GROWTH", 4)
_WHOLE_SHARE = P("WS", 0.5)
_STRETCH_STATIONS = P("S0", 6), P("S1", 16)
_STRETCH_SWEEPS = P("SS", 2_500)
_WORTH_POLISHING = P("WP", 1.015)
_SMOOTHING = P("W0", 0.7), P("W1", 0.45)
_SQUEEZING = P("SQ", 0.1)
_HOT, _COLD = P("HOT", 0.18), P("COLD", 0.022)


class Annealer:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.grouping = grouping_of(request.instance)
        self.random = np.random.default_rng(request.seed)
        self.allowance = (request.effort or math.inf) * _MOVES_PER_SECOND
        self.speed = float(_MOVES_PER_SECOND)
        self.moves = 0.0
        self.with_groups = False
        self.layout: Layout = ()
        self.rank = 0, 0

    def run(self) -> None:
        items = min(_MOST_ITEMS, self.request.instance.total_count)
        for number in count():
            if not self._take_best():
                return
            moves = items * min(_MOST_SWEEPS, _FIRST_SWEEPS * _GROWTH ** min(number, 20)) / _WHOLE_SHARE
            if self.rank[0] > self.search.station_bound:
                self._squeeze(min(moves, self._moves_left()) / 8)
            # A round after which no longer one would fit takes all that is left.
            if (1 + _GROWTH) * moves > self._moves_left() and number or moves > self._moves_left() / 2:
                moves = self._moves_left() * (1 if number else 0.2)
            began, before = time.monotonic(), self.moves
            self._round(moves)
            self.speed = (self.moves - before + SLICE) / (time.monotonic() - began + 1e-3)
            # The first round does without group moves, so that it need not wait for their compilation.
            self.with_groups = P("G", 1)

    def _round(self, moves: float) -> None:
        self._cool(_MOST_ITEMS, moves * _WHOLE_SHARE, keep_worse=True)
        a = self.rank
        moves, n = moves * (1 - _WHOLE_SHARE), 0
        while moves > 0 and not self._is_over():
            best = self.search.best
            if best and (best.stations, best.value * _WORTH_POLISHING) < self.rank:
                self._take_best()
            stations = self.random.integers(*_STRETCH_STATIONS, endpoint=True)
            items = min(_MOST_ITEMS, stations * self.request.instance.total_count // self.rank[0] + 1)
            self._cool(items, items * _STRETCH_SWEEPS, keep_worse=False)
            moves -= items * _STRETCH_SWEEPS; n += 1
        if P("DBG", 0): print(a[1], n, self.rank[1], self.search.best.value, round(self.search.seconds_left, 1), end=" | ")

    def _cool(self, items: int, moves: float, keep_worse: bool) -> None:
        bench = Workbench(Stretch(self.request.instance, self.layout, items, self.random), self.random)
        if bench.stations < 2 or not len(bench.start):
            self.moves += moves
            return
        chain, hot, cold = Chain(bench), _HOT, _COLD
        if not keep_worse:
            f = P("SL", 0.4) * (P("SU", 1.2) / P("SL", 0.4)) ** self.random.random()
            hot *= f; cold *= f * P("SC", 1.0)
        before = chain.record
        curve = []
        for progress in self._slices(moves):
            smoothing = _SMOOTHING[0] + (_SMOOTHING[1] - _SMOOTHING[0]) * progress
            chain.advance(hot * (cold / hot) ** progress, smoothing, self.with_groups)
            if progress == 0:
                chain.forget()
            curve.append(chain.tally.totals[0])
        if P("DBG", 0) == 2 and keep_worse: print([f"{hot * (cold / hot) ** ((i+.5)/12):.3f}:{c.mean()/curve[-1]:.2f}" for i, c in enumerate(np.array_split(np.array(curve), 12))])
        if chain.record < (math.inf if keep_worse else before + 1e-9):
            self._adopt(chain.layout())

    def _squeeze(self, moves: float) -> None:
        """Look for any valid plan on a line that has just lost a station."""
        bench = Workbench(Stretch(self.request.instance, self.layout, _MOST_ITEMS, self.random), self.random)
        if bench.stations > 1 and len(bench.start) and bench.drop_station():
            chain = Chain(bench, priced=False)
            for _ in self._slices(moves):
                chain.advance(_SQUEEZING, 0, with_groups=False)
                if chain.record < math.inf:
                    self._adopt(chain.layout())
                    return

    def _adopt(self, layout: Layout) -> None:
        request, best = self.request, self.search.best
        self.layout = layout
        self.rank = max(length(layout), request.budget or 0), request.objective.evaluate(self.grouping.instance, layout)
        if best and self.rank < (best.stations, best.value):
            self.search.report_plan(self.grouping.expand(layout))

    def _take_best(self) -> bool:
        best = self.search.best
        if best is None or best.stations < 2 or self._is_over():
            return False
        self.layout, self.rank = self.grouping.compress(best.layout), (best.stations, best.value)
        return True

    def _is_over(self) -> bool:
        return self.moves >= self.allowance or self.search.stopped

    def _moves_left(self) -> float:
        """A repeatable run must not look at the clock."""
        in_time = math.inf if self.request.repeatable else self.search.seconds_left * self.speed
        return min(self.allowance - self.moves, in_time)

    def _slices(self, moves: float) -> Iterator[float]:
        """The share of a cycle that is done, before each slice."""
        for done in range(0, int(moves), SLICE):
            best = self.search.best
            if self._is_over() or (best and best.stations < self.rank[0]):
                return
            self.moves += SLICE
            yield done / moves
