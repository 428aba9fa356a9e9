"""Solve one stage with CP-SAT, and pass its plans and bounds on as they come.

The model's linear relaxation is weak, so the search does without it: clause learning alone is
several times quicker. Cores raise the bound until a plan meets it, and need no good plan. A plain
descent is as often the quicker proof once there is one, as there is when `auto` gives an effort.
Moves are the exception: their relaxation is strong, and the search uses it.
"""

from __future__ import annotations

import math
import time
from functools import partial

from ortools.sat.python import cp_model

from setupmin_cp import UnsupportedError
from setupmin_cp.plugin import Request, Search, attributed_to, quote

from .._shared.exact.sat import UNPROVEN, terms_of
from .._shared.exact.stages import Ending, Stage, are_interchangeable, counts_only_moves, to_beat
from .._shared.exact.stopping import stopping
from .line import Line

_LARGEST_VALUE = 2**62
_TEAM = ("core", "no_lp", "quick_restart_no_lp", "default_lp", "max_lp", "pseudo_costs")
_TEAM_FOR_MOVES = ("default_lp", "max_lp", "core", "pseudo_costs", "no_lp")
_WORTH_A_RESTART = 2
"""Seconds. A repeatable run has no other solver beside it, so the clock steers none."""
_DESCENT_EFFORT = 0.3
_TOO_LARGE = 'the solver "cpsat" cannot hold these numbers'


class StageSolver:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.work_budget = request.effort or math.inf
        self.is_exact = True
        self.is_for_moves = self.was_overtaken = False

    def attempt(self, stage: Stage) -> Ending:
        while True:
            self.was_overtaken = False
            ending = self._attempt(stage)
            if ending is not Ending.STOPPED or not self.was_overtaken or self.search.stopped:
                return ending

    def _attempt(self, stage: Stage) -> Ending:
        self.is_for_moves = stage.optimise and counts_only_moves(self.request)
        # Beside the lean model, `auto` gives an effort to the full one, which suits other lines.
        is_lean = self.is_for_moves and not self.request.effort
        line = Line(stage, are_interchangeable(stage, self.request), is_lean)
        for name, rule in stage.instance.checked_rules:
            with attributed_to(f"the cpsat method of the rule {quote(name)}"):
                rule.cpsat(line)  # type: ignore[attr-defined]
        if stage.optimise:
            if to_beat(self.search, stage.length) >= _LARGEST_VALUE:
                raise UnsupportedError(f"{_TOO_LARGE}: the values are too large")
            with attributed_to("the cpsat method of the objective"):
                value = self.request.objective.cpsat(line)  # type: ignore[attr-defined]
            line.sat.minimize(*terms_of(value))
        self.is_exact = line.sat.is_exact()
        if not self._is_complete(line, stage):
            return Ending.STOPPED
        if not self.is_exact:
            self.search.warn(UNPROVEN)
        return Ending.PROVEN if self.is_exact else Ending.UNPROVEN

    def _is_complete(self, line: Line, stage: Stage) -> bool:
        solve = partial(self._solve, line, stage)
        if not stage.optimise:
            return solve().response_proto.status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        ceiling = partial(to_beat, self.search, stage.length)
        if (
            self.request.workers > 1
            or self.request.effort
            or self.is_for_moves
            or not _is_a_count(line)
        ):
            return line.sat.descend(solve, ceiling)
        # Cores give few plans on their way, so a short descent comes first.
        return line.sat.descend(
            partial(solve, effort=_DESCENT_EFFORT), ceiling
        ) or line.sat.descend(partial(solve, by_cores=True), ceiling)

    def _solve(
        self, line: Line, stage: Stage, by_cores: bool = False, effort: float = math.inf
    ) -> cp_model.CpSolver:
        search = self.search
        if fault := line.model.validate():
            raise UnsupportedError(f"{_TOO_LARGE}: {fault[:100]}")
        solver = self._tuned(line.sat.solver(self.request.workers), by_cores, effort)

        began, known, reporter = (
            time.monotonic(),
            to_beat(search, stage.length),
            _Reporter(line, stage),
        )

        def report_bound(bound: float) -> None:
            # The model holds only better plans, so its bound may lie above the best one.
            if (value := to_beat(search, stage.length)) < math.inf:
                search.report_value_bound(stage.length, int(min(value, line.sat.bound(bound))))

        def is_moot() -> bool:
            best = search.best
            # CP-SAT cannot be told of a better plan, so early on it starts again with that.
            if self.is_for_moves and best and time.monotonic() < began + _WORTH_A_RESTART:
                self.was_overtaken |= best.value < min(known, reporter.least)
            has_plan = best is not None and best.stations <= stage.length
            is_whole = stage.instance is self.request.instance
            is_refuted = is_whole and search.station_bound > stage.length
            return self.was_overtaken or (not stage.optimise and (has_plan or is_refuted))

        if stage.optimise and self.is_exact and stage.exact_stations is None:
            solver.best_bound_callback = report_bound
        with stopping(solver.stop_search, lambda: search.stopped or is_moot()):
            status = solver.solve(line.model, reporter)
        self.work_budget -= solver.deterministic_time
        if status == cp_model.MODEL_INVALID:
            raise UnsupportedError(f"{_TOO_LARGE}: {solver.solution_info()[:100]}")
        return solver

    def _tuned(self, solver: cp_model.CpSolver, by_cores: bool, effort: float) -> cp_model.CpSolver:
        parameters, workers = solver.parameters, solver.parameters.num_workers
        parameters.max_time_in_seconds = self.search.seconds_left
        parameters.max_deterministic_time = max(0.0, min(effort, self.work_budget))
        parameters.random_seed = self.request.seed
        parameters.linearization_level = 0
        parameters.optimize_with_core = by_cores
        if self.is_for_moves:
            parameters.linearization_level = 2 if self.request.effort else 1
            parameters.cp_model_probing_level = parameters.symmetry_level = 0
        # Given a team, a lone worker would always search by cores, whatever is set above.
        if workers > 1:
            parameters.num_full_subsolvers = workers - workers // 3
            parameters.subsolvers.extend(_TEAM_FOR_MOVES if self.is_for_moves else _TEAM)
        return solver


def _is_a_count(line: Line) -> bool:
    """Whether each term of the objective has few values. Cores climb one value at a time."""
    proto = line.model.proto
    domains = (list(proto.variables[max(v, -v - 1)].domain) for v in proto.objective.vars)
    return all(domain[-1] - domain[0] <= len(line.stations) for domain in domains)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, line: Line, stage: Stage) -> None:
        super().__init__()
        self.line = line
        self.stage = stage
        self.least = math.inf

    def on_solution_callback(self) -> None:
        self.least = self.line.sat.value(self)
        self.stage.on_plan(self.line.layout(self))
