"""`convex`: a bound on the charges that respects precedence inside each station."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from setupmin_cp import Problem
from setupmin_cp.plugin import Distinct, Load, Offer, Request, Search, contract, fewest_stations

from .._shared.compilation.precompile import Compiled
from .._shared.compilation.samples import mixed_line
from .._shared.construction import start_if_none
from .._shared.exact.stages import beyond_compiled
from .._shared.reductions.patterns import MOST_PATTERNS, unions
from .._shared.reductions.rounding import not_charges

_MOST_CHARGES = 62
_MOST_OPERATIONS = 1_000
_SOON_PROVEN, _PROVABLE = 50, 120


@dataclass(frozen=True)
class Convex(Compiled):
    """Column generation over stations that keep precedence: a bound for long lines. No plans."""

    starts_from: str | None = "greedy"
    accepts: ClassVar = (Load, Distinct)
    takes: ClassVar[str] = f"charges that combine in up to {MOST_PATTERNS:,} ways; rules that lower"
    name: ClassVar[str] = "convex"
    kernel_modules: ClassVar = ("_shared.pricing.kernels",)

    def samples(self) -> Iterator[Problem]:
        yield mixed_line(5, 40, 5, is_ordered=True)

    def refusal(self, request: Request) -> str | None:
        if refusal := not_charges(request) or beyond_compiled(request.instance):
            return refusal
        blocks = contract(request.instance).instance
        stations = request.budget or fewest_stations(request.instance)
        if max(blocks.total_count, stations) > _MOST_OPERATIONS:
            return f"it takes at most {_MOST_OPERATIONS:,} operations and stations"
        if len(blocks.charge_costs) > _MOST_CHARGES or not unions(
            blocks.charge_masks, MOST_PATTERNS
        ):
            return f"the charges combine in more than {MOST_PATTERNS:,} ways"
        return None

    def offers(self, request: Request) -> list[Offer]:
        instance = request.instance
        if not instance.has_rules and not instance.has_cycle_time:
            return []
        if instance.total_count > _PROVABLE:
            return [Offer("proof", rank=15)]
        return [Offer("bound")] if instance.total_count > _SOON_PROVEN else []

    def solve(self, request: Request, search: Search) -> None:
        start_if_none(request.instance, search)
        if self.is_compiled(search):
            from .ascent import Ascent

            Ascent(request, search).run()
