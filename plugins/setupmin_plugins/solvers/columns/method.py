"""The order of the work: a bound, exact covers on a short line, and a dive on a long one."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from setupmin_cp.plugin import Layout, Request, Search, Station

from ...classes import classify
from ...objectives.setup_cost.bound import fewest_setups
from ...objectives.setup_cost.rounding import bits, not_plain, round_off
from ..compiled import Flags, incidence, ints
from ..patterns import unions
from ..stages import to_beat
from .covering import COVERED, EXHAUSTED, Covering
from .diving import Diver
from .master import Master, Prices, Work
from .pricing import Pricing

_MOST_LISTED_CELLS = 4_000_000
_MOST_LISTED = 8_192
_CELLS_PER_TYPE = 8
_STRIDES = [0.3, 0.1, 0.03, 0.01, 0.003, 0.001]
_STEPS = 250
_DIVE_SHARE = 0.3
"""Of `_seconds`, for settling the prices, and again for the dive."""
_ROUNDS_PER_STRIDE = 8
_COLUMNS_PER_ROUND, _CELLS_PER_ROUND = 300, 100_000
_MOST_ITEMS_TO_CLOSE = 120
_MOST_CELLS_TO_CLOSE = 2_000_000
_RUNGS_IN_BOUND, _MOST_RUNGS = 300, 64
"""A rung of a third of a percent about triples the columns."""

# Work is counted, not timed. A step is one of the pricing search.
_USUAL_SECONDS = 10
_STEPS_PER_SECOND = 4_000_000
_STEPS_PER_COVER = 800
_LOOKS_PER_STEP, _LOOKS_PER_CALL = 12, 500_000
_PRICING_PATIENCE, _CLOSING_PATIENCE = 0.2, 0.5
"""The share of `_seconds` that one search may take before it is given up as too hard."""

Proof = tuple[Prices, float]
"""Prices, and the greatest profit that a station can make at them."""


class ColumnGeneration:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.stations = search.station_bound
        self.allowance = request.effort or math.inf
        instance = request.instance
        self.is_relaxed = instance.has_rules or instance.has_cycle_time
        self.complete: Callable[[Layout], Layout]
        if not_plain(request):
            classes = classify(instance)
            self.complete, self.fixed_cost, stations = classes.expand, 0, self.stations
            masks, sizes, counts = (
                classes.instance.masks,
                classes.instance.sizes,
                classes.instance.counts,
            )
            setups = list(fewest_setups(instance))
        else:
            residual = round_off(request, "strong")
            self.complete, self.fixed_cost, stations = (
                residual.complete,
                residual.fixed_cost,
                residual.stations,
            )
            masks, sizes, counts = (
                tuple(residual.masks),
                (1,) * len(residual.masks),
                tuple(residual.counts),
            )
            setups = [residual.fewest_setups(1 << part) for part in instance.part_types]
        self.masks = masks
        self.work = Work(
            self._rows(list(masks)),
            ints(sizes),
            ints(counts),
            instance.capacity or 0,
            min(stations, sum(counts)),
            instance.setup_costs,
            ints(setups),
        )

    def run(self) -> None:
        if not self.masks:
            return
        width = max(len(self.masks), _CELLS_PER_TYPE * len(self.work.setup_costs))
        listed = unions(self.masks, min(_MOST_LISTED, _MOST_LISTED_CELLS // width))
        patterns = self._rows(listed or self._first_patterns())
        master = Master(self.work, patterns, lambda: self.search.stopped)
        if listed:
            if not self._close(self._climb_listed(master)):
                self._dive(master, is_settled=True)
        elif self.work.counts.sum() <= _MOST_ITEMS_TO_CLOSE:
            self._close(self._generate(master, _STRIDES[1:]))
        else:
            # The plan comes first, since the search for the bound may take all the time there is.
            is_settled = self._dive(master, is_settled=False)
            self._generate(master, _STRIDES[3:] if is_settled else _STRIDES[1:])

    def _dive(self, master: Master, is_settled: bool) -> bool:
        """False if this problem allows no dive, or the time does not."""
        diver = Diver(self.request, self._seconds() * _DIVE_SHARE, self._spend)
        if self.is_relaxed or self.request.instance.has_sizes or not diver.can_afford(master):
            return False
        if not is_settled:
            diver.settle(master)
        if layout := diver.dive(master):
            self.search.report_plan(self.complete(layout))
        return True

    def _climb_listed(self, master: Master) -> Proof | None:
        proof = None
        for first, last in pairwise(_STRIDES):
            if not self._spend(_STEPS * master.step_cost):
                break
            master.climb(_STEPS, first, last)
            prices = master.prices()
            proof = self._better(
                proof, prices, float(master.profits(prices.duals, prices.costs).max())
            )
        return proof

    def _generate(self, master: Master, strides: list[float]) -> Proof | None:
        proof = None
        if not Pricing.is_affordable(master.prices()):
            return None
        columns = min(_COLUMNS_PER_ROUND, _CELLS_PER_ROUND // len(master.costs))
        for stride in strides:
            for _ in range(_ROUNDS_PER_STRIDE):
                master.climb(_STEPS // 3, stride, stride / 2)
                prices = master.prices()
                # A pattern's profit allows parts of an operation, so only unit sizes reach it.
                known = master.profits(prices.duals, prices.costs).max()
                leeway = float(prices.costs.mean()) * stride * 3
                pricing = Pricing(prices, max(0.0, known - leeway), columns)
                if not self._spend(_STEPS // 3 * master.step_cost) or not pricing.best(
                    leeway, self._patience(_PRICING_PATIENCE)
                ):
                    return proof
                proof = self._better(proof, prices, pricing.greatest_profit)
                found = [self.work.needs[column].any(axis=0) for column in pricing.columns()]
                master.set_pool(np.unique(np.vstack([master.patterns, *found]), axis=0))
                if pricing.greatest_profit <= known + leeway / 3:
                    break
        return proof

    def _better(self, proof: Proof | None, prices: Prices, profit: float) -> Proof:
        if proof and proof[0].bound(proof[1]) >= prices.bound(profit):
            return proof
        self.search.report_value_bound(self.stations, self.fixed_cost + prices.bound(profit))
        return prices, profit

    def _close(self, proof: Proof | None) -> bool:
        """Look for a plan at a rising cost. Each miss raises the bound. False if cut short."""
        if proof is None or self.is_relaxed:
            return False
        prices, profit = proof
        bound = prices.bound(profit)
        if (
            self._to_beat() == math.inf
            or self.work.counts.sum() > _MOST_ITEMS_TO_CLOSE
            or not Pricing.is_affordable(prices)
        ):
            return False
        rung = max(1, bound // _RUNGS_IN_BOUND, (int(self._to_beat()) - bound) // _MOST_RUNGS)
        while bound < self._to_beat():
            proven = self._exhaust(prices, profit, self._lowered(bound + rung))
            if proven is None:
                return False
            bound = proven
            self.search.report_value_bound(self.stations, self.fixed_cost + bound)
            if self.search.stopped:
                break
        return True

    def _exhaust(self, prices: Prices, profit: float, target: int) -> int | None:
        """Meet every plan below `target`. Returns the bound that follows, unless cut short."""
        work, may_go_on = self.work, self._patience(_CLOSING_PATIENCE)
        width = max(work.stations, min(work.capacity, int(work.counts.sum())))
        threshold = prices.least_profit(profit, target - 1) - 1
        pricing = Pricing(prices, threshold, _MOST_CELLS_TO_CLOSE // width)
        if not pricing.every(may_go_on):
            return None
        covering = Covering(pricing, profit)
        while True:
            outcome = covering.advance(prices.most_loss(profit, target - 1), _LOOKS_PER_CALL)
            if outcome == EXHAUSTED:
                return target
            cover = covering.cover() if outcome == COVERED else None
            if cover and (cost := sum(map(self._cost, cover))) < target:
                self.search.report_plan(self.complete([Station(Counter(held)) for held in cover]))
                target = cost
            if not may_go_on(_STEPS_PER_COVER if cover else _LOOKS_PER_CALL // _LOOKS_PER_STEP):
                return None
            target = self._lowered(target)

    def _to_beat(self) -> float:
        return to_beat(self.search) - self.fixed_cost

    def _lowered(self, target: int) -> int:
        """No higher than the best plan, which another solver may have bettered."""
        return int(min(target, self._to_beat()))

    def _first_patterns(self) -> list[int]:
        """The classes' own, those of the best plan, and one that can hold anything."""
        masks, best = self.request.instance.masks, self.search.best
        patterns = {*self.masks, (1 << len(self.work.setup_costs)) - 1}
        for station in best.layout if best else ():
            patterns.add(sum({1 << part for op in station.operations for part in bits(masks[op])}))
        return sorted(patterns)

    def _rows(self, masks: list[int]) -> Flags:
        return incidence(
            [list(bits(mask)) for mask in masks], len(self.request.instance.part_types)
        )

    def _cost(self, column: list[int]) -> int:
        return sum(
            self.work.setup_costs[part]
            for part in np.flatnonzero(self.work.needs[column].any(axis=0))
        )

    def _spend(self, seconds: float) -> bool:
        self.allowance -= seconds
        return self.allowance > 0 and not self.search.stopped

    def _seconds(self) -> float:
        """What is left to plan with. A repeatable run must not look at the clock."""
        in_time = _USUAL_SECONDS if self.request.repeatable else self.search.seconds_left
        return max(1e-3, self.allowance if self.allowance < math.inf else in_time)

    def _patience(self, share: float) -> Callable[[int], bool]:
        last = self._seconds() * share * _STEPS_PER_SECOND

        def may_go_on(steps: int) -> bool:
            nonlocal last
            last -= steps
            return self._spend(steps / _STEPS_PER_SECOND) and last > 0

        return may_go_on
