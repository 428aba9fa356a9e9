"""`pour`: for a few colours that each fill several stations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from setupmin_cp import Problem
from setupmin_cp.plugin import Offer, Request, Search

from .._shared.compilation.precompile import Compiled
from .._shared.compilation.samples import sized_line
from .._shared.reductions.items import COLOURED, items_of, not_coloured

_MOST_OPERATIONS = 100_000
_LARGEST_VOLUME = 2**52
_FEW_PER_STATION = 2.2


@dataclass(frozen=True)
class Pour(Compiled):
    """Pours the part types along the line like liquids, then levels it. With a bound on setups."""

    starts_from: str | None = "greedy"
    takes: ClassVar[str] = COLOURED
    name: ClassVar[str] = "pour"
    kernel_modules: ClassVar = ("pour.kernels",)

    def samples(self) -> Iterator[Problem]:
        yield sized_line()

    def refusal(self, request: Request) -> str | None:
        if refusal := not_coloured(request):
            return refusal
        items = items_of(request.instance)
        if sum(items.counts) > _MOST_OPERATIONS or items.volume > _LARGEST_VOLUME:
            return "there are too many operations, or their sizes are too large"
        return None

    def offers(self, request: Request) -> list[Offer]:
        items = items_of(request.instance)
        if max(items.sizes) == 1 or items.per_station < _FEW_PER_STATION:
            return []
        fills_stations = items.volume >= len(items.costs) * items.capacity
        offers = [Offer("stations", rank=35)]
        return [*offers, Offer("plans", rank=30)] if fills_stations else offers

    def solve(self, request: Request, search: Search) -> None:
        if self.is_compiled(search):
            from .method import Pouring

            Pouring(request, search).run()
