"""`cpsat`: the full problem on OR-Tools CP-SAT."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

from setupmin_cp.plugin import Ceiling as Ceiling
from setupmin_cp.plugin import Distinct as Distinct
from setupmin_cp.plugin import Instance, Offer, Request, Search, least_length
from setupmin_cp.plugin import Load as Load

from .._shared.exact.stages import counts_only_moves, lacks_encoding, solve_in_stages, too_large
from .._shared.features import EVERY_LINE

_MOST_CELLS = 300_000
_PROMISING_CELLS = 6_000
_MOST_PAIRS, _PROMISING_PAIRS = 300_000, 10_000
_SECONDS_PER_CELL = 6e-5
_PROMISING_FREE, _PROVABLE = 50, 120
_EASY = 25
"""It settles so many operations sooner than the beam compiles."""
_LARGEST_COUNT = 2**28


@dataclass(frozen=True)
class CpSat:
    """An assignment model on CP-SAT: exact, and the strongest at proofs under rules."""

    starts_from: str | None = "greedy"

    accepts: ClassVar = EVERY_LINE
    takes: ClassVar[str] = "every problem whose objective and checked rules have a CP-SAT encoding"

    def refusal(self, request: Request) -> str | None:
        if request.instance.total_count > _LARGEST_COUNT:
            return "the counts are too large for its integers"
        if _pairs(request.instance) > _MOST_PAIRS:
            return "the working order of so many operations is too large a model"
        return lacks_encoding(request, "cpsat") or too_large(request, _MOST_CELLS)

    def offers(self, request: Request) -> list[Offer]:
        instance = request.instance
        if not instance.is_idealised and (request.effort or math.inf) < _seconds_to_build(request):
            return []
        is_small = not too_large(request, _PROMISING_CELLS) and _pairs(instance) <= _PROMISING_PAIRS
        # Where the order of the stations is free, it drowns in their symmetry much sooner.
        may_prove = is_small and (instance.is_sequenced or instance.total_count <= _PROMISING_FREE)
        offers = [
            Offer("stations", rank=20 if instance.total_count <= _EASY else 0 if is_small else -5),
            Offer("proof", rank=0 if may_prove else -5),
        ]
        if may_prove and (instance.total_count <= _PROVABLE or counts_only_moves(request)):
            offers.append(Offer("finish"))
        return offers

    def solve(self, request: Request, search: Search) -> None:
        from .stage_solver import StageSolver

        solve_in_stages(request, search, StageSolver(request, search).attempt)


def _seconds_to_build(request: Request) -> float:
    instance = request.instance
    cells = len(instance.names) * (request.budget or least_length(instance))
    return (cells * (1 + len(instance.resources)) + _pairs(instance)) * _SECONDS_PER_CELL


def _pairs(instance: Instance) -> int:
    """The ways in which one operation can follow another on a part, where that takes time."""
    if not instance.has_working_order:
        return 0
    users = Counter(part for types in instance.types for part in types)
    return sum(count**2 for count in users.values()) * max(1, len(instance.sequence_times))
