"""`greedy`: a deterministic construction with a quick improvement pass."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import ClassVar

from setupmin_cp.blocks import contract
from setupmin_cp.plan import length
from setupmin_cp.plugin import Instance, Layout, Request, Search

from ...classes import classify
from ..local.exchange import Exchange
from .filling import Filler
from .strategies import strategies

# Work is counted, not timed, so that the plan is the same on every machine.
_PLACEMENTS = 2_500
_MOST_CONSTRUCTIONS = 40
_MOVES_PER_OPERATION = 60
_MOST_MOVES = 3_000
_GRACE_SECONDS = 0.4


@dataclass(frozen=True)
class Greedy:
    """Fills one station after another, several ways, then exchanges operations. No proof."""

    takes: ClassVar[str] = "every problem"
    isolated: ClassVar[bool] = False

    def refusal(self, request: Request) -> str | None:
        return None

    def solve(self, request: Request, search: Search) -> None:
        instance = request.instance
        record: tuple[int, int] | None = None
        for layout in constructions(instance, search):
            stations = max(length(layout), request.budget or 0)
            if record is None or stations <= record[0]:
                rank = stations, request.objective.evaluate(instance, layout)
                if record is None or rank < record:
                    record = rank
                    search.report_plan(layout)
            if search.stopped:
                return
        if search.best:
            exchange = Exchange(request, search.best.layout, Random(0))
            moves = min(_MOST_MOVES, _MOVES_PER_OPERATION * exchange.operations)
            if exchange.run(moves, lambda: search.stopped, memory=1):
                search.report_plan(exchange.best_layout())


def constructions(instance: Instance, search: Search) -> Iterator[Layout]:
    """Valid layouts. There may be none where rules fix stations or do not lower."""
    grouping = contract(instance) if instance.has_rules else classify(instance)
    attempts = min(_MOST_CONSTRUCTIONS, _PLACEMENTS // len(grouping.instance.names))
    found = 0
    for strategy in islice(strategies(instance, grouping.instance), _MOST_CONSTRUCTIONS):
        layout = Filler(instance, grouping.instance, strategy).fill(_patience(search, found))
        if layout is not None:
            found += 1
            yield grouping.expand(layout)
        if found >= max(2, attempts) or search.stopped:
            return


def _patience(search: Search, found: int) -> Callable[[], bool]:
    """The first plan may come a little late, so that even a tiny time limit gives one."""
    grace = 0 if found else _GRACE_SECONDS
    stopped_at = math.inf

    def is_over() -> bool:
        nonlocal stopped_at
        if search.stopped:
            stopped_at = min(stopped_at, time.monotonic())
        return time.monotonic() >= stopped_at + grace

    return is_over
