"""`dive`: column generation for operations with sizes, where a station holds only a few."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from setupmin_cp import Problem
from setupmin_cp.plugin import Offer, Request, Search

from .._shared.compilation.precompile import Compiled
from .._shared.compilation.samples import sized_line
from .._shared.reductions.items import COLOURED, items_of, not_coloured

_MOST_CLASSES = 1_500
_MOST_CELLS = 4_000_000
_MOST_OPERATIONS = 100_000
_FEW_PER_STATION = 4


@dataclass(frozen=True)
class Dive(Compiled):
    """Column generation on GLOP, then diving: strong bounds and plans for nearly full stations."""

    starts_from: str | None = "greedy"
    takes: ClassVar[str] = COLOURED
    name: ClassVar[str] = "dive"
    kernel_modules: ClassVar = ("dive.knapsack",)

    def samples(self) -> Iterator[Problem]:
        yield sized_line()

    def refusal(self, request: Request) -> str | None:
        if refusal := not_coloured(request):
            return refusal
        items = items_of(request.instance)
        pairs = zip(items.sizes, items.counts, strict=True)
        cells = items.capacity * sum(min(count, items.capacity // size) for size, count in pairs)
        if len(items.sizes) > _MOST_CLASSES or sum(items.counts) > _MOST_OPERATIONS:
            return "there are too many operations"
        return "the sizes have too many digits for its knapsack" if cells > _MOST_CELLS else None

    def offers(self, request: Request) -> list[Offer]:
        items = items_of(request.instance)
        if max(items.sizes) == 1:
            return []
        offers = [Offer("stations", rank=30), Offer("proof", rank=30)]
        has_few = items.per_station <= _FEW_PER_STATION
        return [*offers, Offer("plans", rank=20)] if has_few else offers

    def solve(self, request: Request, search: Search) -> None:
        if self.is_compiled(search):
            from .method import Diving

            Diving(request, search).run()
