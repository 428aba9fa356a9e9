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
_SAT = "num_workers: 1 linearization_level: 2 absolute_gap_limit: 0 catch_sigint_signal: false"
_NODES_PER_SAT_SECOND = 200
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
        self._values: list[int] = []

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
        seconds = max(0.001, search.seconds_left - _MARGIN_SECONDS)
        if self.backend == "sat":
            return self._solve_in_integers(seconds, nodes)
        solver, is_relaxed = self.solver, self.backend == "glop"
        solver.SetTimeLimit(int(1_000 * seconds))
        parameters = pywraplp.MPSolverParameters()
        if not is_relaxed:
            settings = _SCIP | ({"limits/nodes": int(nodes)} if nodes < math.inf else {})
            text = "".join(f"{key} = {value}\n" for key, value in settings.items())
            solver.SetSolverSpecificParametersAsString(text)
            parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)  # Or "optimal" is not.
        status = solver.Solve(parameters)
        if status == solver.INFEASIBLE:
            return Outcome(False, math.inf)
        if status == solver.OPTIMAL:
            value = solver.Objective().Value()
            return Outcome(True, _rounded_up(value) if is_relaxed else round(value))
        if status == solver.FEASIBLE and not is_relaxed:
            return Outcome(True, _rounded_up(solver.Objective().BestBound()))
        return Outcome(False, 0)

    def value(self, variable: Any) -> int:
        """Of a whole variable, in the solution."""
        found = self._values[variable.index()] if self._values else variable.solution_value()
        return round(float(found))

    def _solve_in_integers(self, seconds: float, nodes: float) -> Outcome:
        """The library's bridge to CP-SAT caps variables and rounds costs, so it is no proof."""
        from ortools.linear_solver.linear_solver_pb2 import MPModelProto
        from ortools.sat.python import cp_model

        self.solver.ExportModelToProto(program := MPModelProto())
        model, weighted = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
        variables = [model.new_int_var(0, int(v.upper_bound), "") for v in program.variable]
        for row in program.constraint:
            total = weighted([variables[i] for i in row.var_index], [*map(int, row.coefficient)])
            most = int(min(row.upper_bound, cp_model.INT_MAX))
            model.add_linear_constraint(total, int(row.lower_bound), most)
        cost = weighted(variables, [int(v.objective_coefficient) for v in program.variable])
        model.minimize(cost)
        for index, value in zip(
            program.solution_hint.var_index, program.solution_hint.var_value, strict=True
        ):
            model.add_hint(variables[index], int(value))
        solver = cp_model.CpSolver()
        solver.parameters.merge_text_format(_SAT)
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.max_deterministic_time = nodes / _NODES_PER_SAT_SECOND
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Outcome(False, math.inf if status == cp_model.INFEASIBLE else 0)
        self._values = [solver.value(variable) for variable in variables]
        is_optimal = status == cp_model.OPTIMAL
        return Outcome(True, solver.value(cost) if is_optimal else int(solver.best_objective_bound))


def _rounded_up(bound: float) -> int:
    """Less a tolerance well above the solver's own."""
    return math.ceil(max(0.0, bound * (1 - 1e-6) - 1e-3))
