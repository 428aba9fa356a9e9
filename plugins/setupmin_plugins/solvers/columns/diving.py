"""A plan from prices: fix the station that the fractional plan wants most, reprice, and repeat."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from setupmin_cp.plugin import Layout, Station

from ..compiled import Ints
from .master import Master

_REPRICINGS = 100
_STRIDES = 0.02, 0.005


def dive(master: Master, steps: int, may_go_on: Callable[[int], bool]) -> Layout | None:
    """For unit sizes and a pool of all patterns. It uses up the master, in about so many steps."""
    work = master.work = replace(master.work, counts=master.work.counts.copy())
    batch = 1 + work.stations // _REPRICINGS
    steps_each = max(20, min(300, steps * batch // work.stations))
    layout = []
    while work.counts.any():
        for _ in range(batch):
            if work.counts.any():
                held = _most_wanted(master)
                layout.append(
                    Station({int(group): int(held[group]) for group in np.flatnonzero(held)})
                )
                work.counts -= held
                work.stations -= 1
        work.fewest_setups = -(-(work.counts @ work.needs) // work.capacity)
        if not may_go_on(steps_each):
            return None
        master.climb(steps_each, *_STRIDES)
    return layout


def _most_wanted(master: Master) -> Ints:
    """By class, what the next station holds. It is full enough for the rest to fit."""
    work = master.work
    chosen = int(master.stations.argmax())
    master.stations[chosen] -= 1
    needed = min(work.capacity, int(work.counts.sum()) - (work.stations - 1) * work.capacity)
    is_roomy = work.counts @ master.fits >= max(1, needed)
    if not is_roomy[chosen]:
        profits = master.profits(master.duals, master.costs - master.refunds)
        chosen = int(np.where(is_roomy, profits, -np.inf).argmax())
    order = np.argsort(-master.duals)
    offered = (work.counts * master.fits[:, chosen])[order]
    held = np.zeros_like(work.counts)
    held[order] = np.clip(work.capacity - (np.cumsum(offered) - offered), 0, offered)
    return held
