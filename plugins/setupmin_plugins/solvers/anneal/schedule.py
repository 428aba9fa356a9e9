"""Cycles of cooling, each longer than the last and each from the best plan so far."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from itertools import count
from statistics import geometric_mean

import numpy as np

from setupmin_cp.plugin import Request, Search

from .chain import SLICE, Chain
from .workbench import Workbench, P

_MOVES_PER_SECOND = 10_000_000
_FIRST_SWEEPS, _MOST_SWEEPS = P("FIRST", 1_000), P("SWEEPS", 100_000)
"""Moves for each item in a cycle."""
_GROWTH = P("GROWTH", 3)
_REPORT_SECONDS = 0.25

# Temperatures are in typical setup costs. The first cycle spans all that may matter; later ones
# stay around where the earlier ones froze, which differs twentyfold between lines.
_WIDE_RANGE = 0.5, 0.005
_AROUND_FREEZING = P("HOT", 5.0), P("COLD", 0.6)
_NEARLY_FROZEN = 1.003
_SMOOTHING = P("W0", 0.7), P("W1", 0.45)
_SQUEEZING = P("SQ", 0.1)


class Annealer:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.random = np.random.default_rng(request.seed)
        self.allowance = (request.effort or math.inf) * _MOVES_PER_SECOND
        self.speed = float(_MOVES_PER_SECOND)
        self.freezing_points: list[float] = []

    def run(self) -> None:
        search = self.search
        for cycle in count():
            sweeps = min(_MOST_SWEEPS, _FIRST_SWEEPS * _GROWTH ** min(cycle, 20))
            if not (bench := self._bench()):
                return
            if search.best and search.best.stations > search.station_bound and bench.drop_station():
                self._squeeze(Chain(bench, priced=False), len(bench.start) * sweeps // 4)
                if not (bench := self._bench()):
                    return
            # The first cycles do without group moves, so that they need not wait for those to compile.
            self._cool(Chain(bench), len(bench.start) * sweeps, with_groups=cycle > 1 and P("G", 1))

    def _bench(self) -> Workbench | None:
        best = self.search.best
        if best is None or self.search.stopped or self.allowance <= 0:
            return None
        bench = Workbench(self.request.instance, best.layout, self.random)
        return bench if bench.stations > 1 and len(bench.start) else None

    def _squeeze(self, chain: Chain, moves: int) -> None:
        """Look for any valid plan on a line that has just lost a station."""
        for _ in self._slices(moves, may_stretch=False):
            chain.advance(_SQUEEZING, 0, with_groups=False)
            if chain.record < math.inf:
                self.search.report_plan(chain.layout())
                return

    def _cool(self, chain: Chain, moves: int, with_groups: bool) -> None:
        hot, cold = _WIDE_RANGE
        if self.freezing_points:
            hot, cold = (factor * geometric_mean(self.freezing_points[-4:]) for factor in _AROUND_FREEZING)
        reported, last_report = chain.record, time.monotonic()
        history: list[tuple[float, float]] = []

        def report() -> None:
            nonlocal reported, last_report
            if chain.record < reported - 1e-9:
                reported = chain.record
                self.search.report_plan(chain.layout())
                last_report = time.monotonic()

        for progress in self._slices(moves, may_stretch=bool(self.freezing_points)):
            temperature = hot * (cold / hot) ** progress
            chain.advance(temperature, _SMOOTHING[0] + (_SMOOTHING[1] - _SMOOTHING[0]) * progress, with_groups)
            if not history:
                # To see where this cycle freezes, its own records count, not the plan it began with.
                report()
                chain.forget()
            if not history or chain.record < history[-1][0]:
                history.append((chain.record, temperature))
            # When a report comes decides when others use it, which a repeatable run cannot allow.
            if time.monotonic() > last_report + _REPORT_SECONDS and not self.request.repeatable:
                report()
        report()
        if chain.record < math.inf and history:
            frozen = next(t for cost, t in history if cost <= chain.record * _NEARLY_FROZEN)
            self.freezing_points.append(min(max(frozen, _WIDE_RANGE[1]), _WIDE_RANGE[0] / 2))
        if P("DBG", 0): print("%.3f-%.3f %.1fM %.2f->%s |" % (hot, cold, moves / 1e6, chain.record, self.search.best.value), end=" ")

    def _slices(self, moves: int, may_stretch: bool) -> Iterator[float]:
        """The share of a cycle that is done, before each slice.

        A cycle after which no longer one would fit is stretched or squeezed to end at the deadline.
        """
        request, search = self.request, self.search
        moves = int(min(moves, self.allowance))
        stations = search.best.stations if search.best else 0
        began, available = time.monotonic(), search.seconds_left
        is_timed = may_stretch and not request.repeatable and request.effort is None
        is_timed = is_timed and P("STRETCH", 4.0) * moves > self.speed * available
        for done in count(0, SLICE):
            elapsed = time.monotonic() - began
            progress = elapsed / max(available, 1e-3) if is_timed else done / max(1, moves)
            if progress >= 1 or search.stopped or (search.best and search.best.stations < stations):
                # Compiling is in the time of some cycles, so the fastest is the best estimate.
                self.speed = max(done / max(elapsed, 1e-3), 0.7 * self.speed)
                return
            self.allowance -= SLICE
            yield progress
