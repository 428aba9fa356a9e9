"""Find the profitable stations at given prices, and a profit that none exceeds."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from setupmin_cp.plugin import Instance, contract

from ..compilation.arrays import Flags, Floats, Lists, incidence, ints, lists_of_flags, words, zeros
from ..reductions.patterns import MOST_PATTERNS, unions
from ..reductions.rounding import bits
from . import kernels
from .sharing import Sharing

_FULL = 2**16
"""The tightest limit is scaled to this, and its demands are rounded down to weights."""
_MOST_COLUMNS = 1_500
_NODES_PER_CALL = 300_000
_SECONDS_PER_NODE = 1e-7


class Pricing:
    def __init__(self, instance: Instance, stations: int, with_charges: bool) -> None:
        blocks = contract(instance).instance
        self.sharing = sharing = Sharing(instance, stations)
        np.fill_diagonal(sharing.fits_with, False)
        masks = blocks.charge_masks if with_charges else [1] * len(blocks.names)
        self.masks = ints(masks)[sharing.block_of]
        self.patterns = ints(sorted(unions(masks, MOST_PATTERNS) or (), key=int.bit_count))
        charges = len(blocks.charge_costs) if with_charges else 1
        self.paid = incidence([[*bits(int(p))] for p in self.patterns], charges)
        shares = [0] * len(self.masks)
        for limit in blocks.tightest_limits[:1]:
            shares = [n * _FULL // blocks.limits[limit] for n in sharing.demands[:, limit].tolist()]
        self.weights = np.maximum(shares, 1.0)
        self.capacity = _FULL + shares.count(0)

    def search(
        self,
        values: Floats,
        costs: Floats,
        known: float,
        margin: float,
        nodes: int,
        spend: Callable[[float], bool],
    ) -> tuple[Flags, float] | None:
        """(stations near the best, a profit that none exceeds), or None if `spend` stops it.

        The arguments are whole numbers. `known` is a profit that need not be looked for.
        """
        sharing, size = self.sharing, len(values)
        rates = np.ceil(values / self.weights) + np.where(values > 0, 1, 0)
        order = np.argsort(-rates, kind="stable")
        pairs, demands = np.ix_(order, order), sharing.demands[order]
        used = lists_of_flags(demands > 0)
        ranked = kernels.Ranked(
            values[order],
            self.weights[order],
            rates[order],
            self.masks[order],
            Lists(used.start, used.item, demands[demands > 0]),
            words(sharing.later[pairs]),
            words(sharing.later.T[pairs]),
            words(sharing.fits_with[pairs]),
        )
        width = ranked.later.shape[1]
        path = kernels.Path(
            np.zeros((size + 2, 5, width), np.uint64),
            np.zeros(size + 2),
            np.full(size + 2, float(self.capacity)),
            np.tile(sharing.limits, (size + 2, 1)),
        )
        found = kernels.Found(
            np.zeros((_MOST_COLUMNS, width), np.uint64), np.full(2, known), zeros(2)
        )
        pattern_costs, stride = self.paid @ costs, max(1, 10 * _NODES_PER_CALL // nodes)
        for begin in range(0, len(self.patterns), stride):
            batch, before = slice(begin, begin + stride), int(found.counters[kernels.NODES])
            kernels.price_patterns(
                ranked, self.patterns[batch], pattern_costs[batch], path, found, margin, nodes
            )
            if not spend((found.counters[kernels.NODES] - before) * _SECONDS_PER_NODE):
                return None
        rows = found.columns[: found.counters[kernels.COLUMNS]].view(np.uint8)
        columns = np.unpackbits(rows, axis=1, bitorder="little")[:, np.argsort(order)]
        return columns.astype(np.bool_), float(found.profits.max())
