"""Split a node in two, where the average of its relaxed plans is the least decided."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._shared.compilation.arrays import Floats
from .relaxation import Relaxation
from .state import Node

_SIZE_POWER = 2
_WINDOW_WEIGHT = 0.5
_FIRST_GAIN, _LEAST_GAIN, _MOST_GAIN = 0.1, 0.01, 3.0
"""In typical costs."""


class Decision(NamedTuple):
    """That a block stays where it is today, or that it moves."""

    stays: bool
    block: int


Child = tuple[Node, Decision | None]


class Branching:
    """It learns how much the decision on each block raises the bound, and prefers those that do."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, line = relaxation, relaxation.line
        self._homes, self._blocks = line.gains.argmax(axis=0), np.arange(len(line.sizes))
        fills = (line.demands / line.limits[:, None]).max(axis=0)
        self._weights = fills**_SIZE_POWER + 1e-6
        self._gains, self._trials = np.zeros((2, 2, len(line.sizes)))

    def children(self, node: Node) -> tuple[Child, Child]:
        """Of the node that the relaxation last worked on. The second is the more promising."""
        line, other = self.relaxation.line, node.copy()
        may_close = ~node.is_staffed & node.is_possible.any(axis=1)
        if node.is_staffed.sum() + may_close.sum() > line.most_staffed:
            station = np.where(may_close, self.relaxation.loads.closed_shares, -1).argmax()
            node.is_staffed[station], other.is_possible[station] = True, False
            return (node, None), (other, None)

        shares = self.relaxation.loads.shares * node.is_possible.T
        shares /= shares.sum(axis=1, keepdims=True) + 1e-9
        by_stay, by_window = self._stay_scores(node, shares), self._window_scores(shares)
        if by_stay.max() > _WINDOW_WEIGHT * by_window.max():
            block = int(by_stay.argmax())
            node.is_possible[self._homes[block], block] = False
            other.is_possible[:, block] &= ~node.is_possible[:, block]
            return (node, Decision(False, block)), (other, Decision(True, block))
        block, last = divmod(int(by_window.argmax()), len(line.gains))
        node.is_possible[: last + 1, block] = other.is_possible[last + 1 :, block] = False
        return (node, None), (other, None)

    def learn(self, decision: Decision, gain: float, is_refuted: bool) -> None:
        """An ascent ends as soon as it refutes its node, so that gain counts double."""
        gain = max(_LEAST_GAIN, gain / self.relaxation.unit) * (2 if is_refuted else 1)
        self._gains[int(decision.stays), decision.block] += min(_MOST_GAIN, gain)
        self._trials[int(decision.stays), decision.block] += 1

    def _stay_scores(self, node: Node, shares: Floats) -> Floats:
        choices, at_home = self.relaxation.choices, shares[self._blocks, self._homes]
        is_open = (choices.first < choices.last) & node.is_possible[self._homes, self._blocks]
        usual = ((self._gains + _FIRST_GAIN) / (self._trials + 1)).mean(axis=1, keepdims=True)
        promise = np.sqrt(((self._gains + usual) / (self._trials + 1) / usual).prod(axis=0))
        return np.where(is_open, _doubt(at_home) * self._weights * promise, 0)

    def _window_scores(self, shares: Floats) -> Floats:
        """By block and station, for a split into the stations up to there and the later ones."""
        choices, stations = self.relaxation.choices, np.arange(shares.shape[1])
        splits = (choices.first[:, None] <= stations) & (stations < choices.last[:, None])
        return np.where(splits, _doubt(shares.cumsum(axis=1)) * self._weights[:, None], 0)


def _doubt(shares: Floats) -> Floats:
    return np.maximum(np.minimum(shares, 1 - shares), 0, dtype=np.float64) + 1e-6
