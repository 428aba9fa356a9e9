"""Run a mixed-integer program on a solver from the OR-Tools wheel, and say what it proved."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ortools.linear_solver import pywraplp

from setupmin_cp.plugin import Search

_SCIP = {
    # The models come with the cuts that matter and with a good plan; nodes are what is left.
    "separating/maxrounds": 0,
    "separating/maxroundsroot": 0,
    "presolving/maxrestarts": 0,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 20,
    "conflict/enable": "FALSE",
    "misc/catchctrlc": "FALSE",
    **{
        f"heuristics/{name}/freq": -1
        for name in [
            "adaptivediving",
            "alns",
            "conflictdiving",
            "crossover",
            "distributiondiving",
            "farkasdiving",
            "feaspump",
            "fracdiving",
            "gins",
            "linesearchdiving",
            "objpscostdiving",
            "rens",
            "rins",
            "rootsoldiving",
            "veclendiving",
        ]
    },
}
_MARGIN_SECONDS = 0.1


@dataclass(frozen=True)
class Outcome:
    has_solution: bool
    bound: float
    """On the objective, rounded up; infinite if the program is infeasible."""


class Program:
    """A minimisation with an integer objective."""

    def __init__(self, backend: str) -> None:
        self.backend = backend
        self.solver = pywraplp.Solver.CreateSolver(backend.upper())
        self.solver.SuppressOutput()

    def variable(self, most: int, cost: int = 0, whole: bool = True) -> Any:
        is_integer = self.backend == "sat" or (whole and self.backend != "glop")
        variable = self.solver.Var(0, most, is_integer, "")
        if cost:
            self.solver.Objective().SetCoefficient(variable, cost)
        return variable

    def row(self, least: float, terms: Iterable[tuple[Any, int]], most: float = math.inf) -> Any:
        constraint = self.solver.Constraint(least, most)
        for variable, coefficient in terms:
            constraint.SetCoefficient(variable, coefficient)
        return constraint

    def solve(self, search: Search, nodes: float = math.inf) -> Outcome:
        solver = self.solver
        solver.SetTimeLimit(max(1, int(1_000 * (search.seconds_left - _MARGIN_SECONDS))))
        if self.backend == "scip":
            settings = _SCIP | ({"limits/nodes": int(nodes)} if nodes < math.inf else {})
            solver.SetSolverSpecificParametersAsString(
                "".join(f"{k} = {v}\n" for k, v in settings.items())
            )
        elif self.backend == "sat":
            limit = f"max_deterministic_time: {nodes / 200}" if nodes < math.inf else ""
            solver.SetSolverSpecificParametersAsString(
                f"num_workers: 1 linearization_level: 2 catch_sigint_signal: false {limit}"
            )
        parameters = pywraplp.MPSolverParameters()
        if self.backend != "glop":
            parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)  # Or "optimal" is not.
        status = solver.Solve(parameters)
        if status == solver.INFEASIBLE:
            return Outcome(False, math.inf)
        if status == solver.OPTIMAL and self.backend != "glop":
            return Outcome(True, round(solver.Objective().Value()))
        if status == solver.OPTIMAL:
            return Outcome(True, _rounded_up(solver.Objective().Value()))
        if status == solver.FEASIBLE and self.backend != "glop":
            return Outcome(True, _rounded_up(solver.Objective().BestBound()))
        return Outcome(False, 0)


def _rounded_up(bound: float) -> int:
    """Less a tolerance well above the solver's own."""
    return math.ceil(max(0.0, bound * (1 - 1e-6) - 1e-3))
