"""Cycles of cooling, each longer than the last and each from the best plan so far."""

from __future__ import annotations

import math
import time
from itertools import count

import numpy as np

from setupmin_cp.plugin import Incumbent, Request, Search

from ..compiled import Ints
from . import kernels
from .workbench import Workbench, P

_MOVES_PER_SECOND = 8_000_000
_MOVES_PER_SLICE = 10_000
_FIRST_SWEEPS = 1_000
_MOST_SWEEPS = P("SWEEPS", 200_000)
_REPORT_SECONDS = 0.25

# Temperatures, in typical setup costs.
_HOT, _COLD = P("HOT", 0.2), P("COLD", 0.03)
_SHIFTS, _GROUPS = P("SHIFTS", 64), P("GROUPS", 4)

# The exponential distribution's quantiles: scaled by a temperature, they are Metropolis's rule.
_QUANTILES = -np.log(np.linspace(0, 1, 1_026)[1:-1])


class Annealer:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.random = np.random.default_rng(request.seed)
        self.allowance = (request.effort or math.inf) * _MOVES_PER_SECOND
        self.speed = float(_MOVES_PER_SECOND)

    def run(self) -> None:
        search = self.search
        for cycle in count():
            best = search.best
            if best is None or search.stopped or self.allowance <= 0:
                return
            bench = Workbench(self.request.instance, best.layout, self.random)
            if bench.stations < 2:
                return
            moves = len(bench.start) * min(_MOST_SWEEPS, _FIRST_SWEEPS * 3 ** min(cycle, 10))
            moves = int(min(moves, self.allowance))
            self._cool(bench, best, moves)

    def _cool(self, bench: Workbench, best: Incumbent, moves: int) -> None:
        search = self.search
        led = bench.ledgers(bench.start)
        alike = bench.alike(led[1])
        state = kernels.Tally(np.array([0.0, 0.0, 1.0]), bench.start.copy())
        dice = self.random.integers(2**63, size=1, dtype=np.uint64)
        group = np.zeros(2 * led[0].members.shape[1], np.int64)
        reported = 0.0
        VALID = P("VALID", 0.3)
        began = last_report = time.monotonic()
        available = search.seconds_left
        is_last = not self.request.repeatable and self.request.effort is None and 2.5 * moves > self.speed * available
        done, progress = 0, 0.0
        while progress < 1:
            temperature = _HOT * (_COLD / _HOT) ** progress
            leeways = temperature * _QUANTILES
            valid = kernels.move_items(*led, state, alike, dice, leeways, _MOVES_PER_SLICE, _SHIFTS)
            state.totals[2] = min(20, max(0.01, state.totals[2] * (1.1 if valid < VALID * _MOVES_PER_SLICE else 0.95)))
            if _GROUPS: kernels.move_groups(*led, state, alike, dice, leeways, _MOVES_PER_SLICE * _GROUPS // 256, group)
            done += _MOVES_PER_SLICE
            self.allowance -= _MOVES_PER_SLICE
            now = time.monotonic()
            progress = (now - began) / available if is_last else done / moves
            if search.stopped or (search.best or best).stations < best.stations:
                progress = 1
            if state.totals[kernels.RECORD] < reported - 1e-9 and (progress >= 1 or now > last_report + _REPORT_SECONDS):
                reported = state.totals[kernels.RECORD]
                search.report_plan(bench.layout(state.record, True))
                last_report = time.monotonic()
        self.speed = done / (time.monotonic() - began)
