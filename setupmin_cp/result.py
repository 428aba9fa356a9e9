"""What `solve` and `check` return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from . import registry
from .draft import FORMAT_VERSION
from .plan import Plan
from .problem import Problem

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """Proven: no plan has fewer `stations`, and none with exactly that many has a lower value.

    The value is `setup_cost` or, if another objective was minimised, `objective`.
    """

    stations: int
    setup_cost: Decimal | None = None
    objective: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class ObjectiveValue:
    """The objective that was minimised, when that is not the setup cost."""

    name: str
    value: Decimal | None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `check` finds: the price of a plan, and a sentence for each thing that it breaks."""

    stations: int
    setup_cost: Decimal
    violations: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.violations


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best plan found and what is proven about it. The attributes mirror the JSON."""

    problem: Problem = field(repr=False)
    status: Status
    solver: str
    seconds: float
    found_by: str | None = None
    stations: int | None = None
    setup_cost: Decimal | None = None
    objective: ObjectiveValue | None = None
    bounds: Bounds | None = None
    plan: Plan = field(default=(), repr=False)
    conflict: tuple[str, ...] = ()
    station_budget: int | None = None
    start: Verdict | None = None
    """The stations and setup cost of the plan that the search started from."""
    interrupted: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def part_types(self) -> tuple[str, ...]:
        return tuple(part.name for part in self.problem.part_types)

    @property
    def overrides(self) -> Mapping[str, Any]:
        return self.problem.overrides

    @property
    def gap(self) -> float | None:
        """The share of the value that lies above its bound. None across station counts."""
        if self.bounds is None or self.stations != self.bounds.stations:
            return None
        value = self.objective.value if self.objective else self.setup_cost
        bound = self.bounds.objective if self.objective else self.bounds.setup_cost
        return 1 - float(bound or 0) / float(value) if value else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with costs as Decimal."""
        bounds = self.bounds and {k: v for k, v in vars(self.bounds).items() if v is not None}
        start = self.start
        extras = {
            "objective": self.objective and dict(vars(self.objective)),
            "station_budget": self.station_budget,
            "start": start and {"stations": start.stations, "setup_cost": start.setup_cost},
            "conflict": list(self.conflict),
            "interrupted": self.interrupted,
            "overrides": dict(self.overrides),
            "warnings": list(self.warnings),
        }
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "solver": self.solver,
            "found_by": self.found_by,
            "seconds": round(self.seconds, 3),
            "stations": self.stations,
            "setup_cost": self.setup_cost,
            "bounds": bounds,
            **{key: value for key, value in extras.items() if value},
            "part_types": list(self.part_types),
            "plan": [{"repeat": s.repeat, "operations": dict(s.operations)} for s in self.plan],
        }

    def _repr_html_(self) -> str:
        return str(registry.load("format", "html")().notebook(self))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best plan so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
