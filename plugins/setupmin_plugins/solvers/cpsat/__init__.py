"""`cpsat`: the full problem on OR-Tools CP-SAT."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from setupmin_cp.plugin import Offer, Request, Search

from ..stages import lacks_encoding, largest_number, solve_in_stages, too_large

_MOST_CELLS = 300_000
_PROMISING_CELLS = 6_000
_LARGEST_NUMBER = 2**53


@dataclass(frozen=True)
class CpSat:
    """An assignment model on CP-SAT: exact, and the strongest at proofs under rules."""

    starts_from: str | None = "greedy"

    takes: ClassVar[str] = "every problem whose objective and checked rules have a CP-SAT encoding"

    def refusal(self, request: Request) -> str | None:
        if largest_number(request.instance) > _LARGEST_NUMBER:
            return "the sizes or times are too large, or have too many decimals, for its integers"
        return lacks_encoding(request, "cpsat") or too_large(request, _MOST_CELLS)

    def offers(self, request: Request) -> list[Offer]:
        if too_large(request, _PROMISING_CELLS):
            return [Offer("stations", rank=-5)]
        return [Offer("stations"), Offer("proof")]

    def solve(self, request: Request, search: Search) -> None:
        from .runner import Runner

        solve_in_stages(request, search, Runner(request, search).attempt)
