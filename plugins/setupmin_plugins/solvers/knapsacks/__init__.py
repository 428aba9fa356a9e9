"""`knapsacks`: branch and bound on the moves, with a knapsack for each station."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

from setupmin_cp import Problem
from setupmin_cp.plugin import Offer, Request, Search, least_length

from .._shared.compilation.precompile import Compiled
from .._shared.compilation.samples import mixed_line
from .._shared.construction import start_if_none
from .._shared.exact.stages import (
    beyond_compiled,
    ceilings_on_moves,
    counts_only_moves,
    stations_in,
)
from .._shared.features import EVERY_LINE

_MOST_PRICES = 300_000
_LARGEST_COST = 2**40


@dataclass(frozen=True)
class Knapsacks(Compiled):
    """Lagrangian branch and bound: the fewest moves from today's line, often with a proof."""

    starts_from: str | None = "greedy"

    accepts: ClassVar = EVERY_LINE
    takes: ClassVar[str] = "every line; it works only on objectives that count moves"
    name: ClassVar[str] = "knapsacks"
    kernel_modules: ClassVar = ("knapsacks.kernels", "knapsacks.narrowing")
    sample_objective: ClassVar[str] = "moves"

    def samples(self) -> Iterator[Problem]:
        line = mixed_line(3, 24, 4, is_ordered=True)
        listed = (
            replace(operation, data={"current station": 1 + 5 * number % 6})
            for number, operation in enumerate(line.operations)
        )
        yield replace(line, operations=tuple(listed))

    def refusal(self, request: Request) -> str | None:
        instance = request.instance
        if not instance.stays:
            return None  # It has nothing to add to the steps of `rebalance` that count no moves.
        if not request.is_lowered:
            return "it takes only objectives that lower to terms"
        if instance.total_count > len(instance.names):
            return "it takes no operation that has a count"
        stations = stations_in(instance, request.budget or least_length(instance))
        if stations * (len(instance.names) + len(instance.orders)) > _MOST_PRICES:
            return "the line is too large for its prices"
        if max([*instance.charge_costs, *(stay.cost for stay in instance.stays)]) > _LARGEST_COST:
            return "the costs are too large, or have too many decimals"
        return beyond_compiled(instance)

    def offers(self, request: Request) -> list[Offer]:
        instance = request.instance
        if not instance.stays:
            return []
        if not instance.is_idealised or instance.distinct or not counts_only_moves(request):
            return [Offer("bound", rank=10)]
        if len(instance.limits) > 1:  # CP-SAT is then the better, wherever its model is small.
            return [Offer("bound", rank=10), Offer("proof", rank=-1)]
        offers = [Offer("proof", rank=10)]
        return [*offers, Offer("stations", rank=30)] if ceilings_on_moves(request) else offers

    def solve(self, request: Request, search: Search) -> None:
        start_if_none(request.instance, search)
        if request.instance.stays and self.is_compiled(search):
            from .tree import Tree

            Tree(request, search).run()
