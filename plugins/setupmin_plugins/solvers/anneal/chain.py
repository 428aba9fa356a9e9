"""One Markov chain: the ledgers of a plan, moved a slice at a time."""

from __future__ import annotations

import numpy as np

from setupmin_cp.plugin import Layout

from ..compiled import zeros
from . import kernels
from .kernels import COST, RECORD
from .workbench import Workbench

SLICE = 5_000
"""Moves between two adjustments of temperature and penalties."""

_SHIFTS = 24
_DRAGS = 128
_GROUP_MOVES = 80
_SLOPE_ITEMS = 2.2
"""The smoothed cost rises over about so many items of a type on a station."""

# An exceeded limit gets dearer on that station alone, which drives the excess elsewhere.
_RAISE, _EASE, _FADE = 1.2, 0.95, 0.995
_CHEAPEST, _FIRST, _DEAREST = 0.3, 4, 1_000

# The exponential distribution's quantiles: scaled by a temperature, they are Metropolis's rule.
_QUANTILES = -np.log(np.linspace(0, 1, 1_026)[1:-1])


class Chain:
    def __init__(self, bench: Workbench, priced: bool = True) -> None:
        """If not `priced`, it only looks for a plan within the limits."""
        self.bench = bench
        self.seats = bench.seats()
        self.setups = bench.setups(self.seats)
        self.loads = bench.loads()
        self.orders = bench.orders()
        self.alike = bench.alike(self.setups)
        self.setups.costs[:] *= priced
        cost = float(((self.setups.users > 0) @ self.setups.costs).sum())
        self.tally = kernels.Tally(
            np.array([cost, np.inf if self.loads.excesses[-1] else cost]), bench.start.copy()
        )
        self.dice = bench.random.integers(2**63, size=1, dtype=np.uint64)
        self.shifts = _SHIFTS if priced else 128

        self._drags = _DRAGS if len(self.orders.links.item) else 0
        self._group = zeros(2 * self.seats.members.shape[1])
        self._base_penalties = self.loads.penalties[0].copy()
        self.loads.penalties[:] *= _FIRST
        usual = self.seats.fill[self.seats.fill > 0].mean()
        share = np.minimum(np.arange(len(self.setups.shape)) / usual, 1)
        self._flat, self._sloped = share > 0, 1 - (1 - share) ** max(3.0, usual / _SLOPE_ITEMS)

    @property
    def record(self) -> float:
        """The least cost of a valid plan since the start, or since `forget`."""
        return float(self.tally.totals[RECORD])

    def forget(self) -> None:
        self.tally.totals[RECORD] = np.inf if self.loads.excesses[-1] else self.tally.totals[COST]
        self.tally.record[:] = self.seats.station

    def layout(self) -> Layout:
        """The plan of the record."""
        return self.bench.layout(self.tally.record)

    def advance(self, temperature: float, smoothing: float, with_groups: bool) -> None:
        """The true cost is flat until a type's last item leaves; `smoothing` gives it a slope."""
        self.setups.shape[:] = (1 - smoothing) * self._flat + smoothing * self._sloped
        ledgers = self.seats, self.setups, self.loads, self.orders, self.tally
        leeways = temperature * _QUANTILES
        kernels.move_items(*ledgers, self.alike, self.dice, leeways, SLICE, self.shifts)
        if with_groups:
            kernels.move_groups(
                *ledgers, self.alike, self.dice, leeways, _GROUP_MOVES, self._drags, self._group
            )

        loads, base = self.loads, self._base_penalties
        if loads.excesses[-1]:
            loads.penalties[:] *= np.where(loads.load > loads.limits, _RAISE, _FADE)
        else:
            loads.penalties[:] *= _EASE
        np.minimum(
            np.maximum(loads.penalties, _CHEAPEST * base), _DEAREST * base, out=loads.penalties
        )
