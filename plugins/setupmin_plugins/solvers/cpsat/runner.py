"""Solve one stage with CP-SAT, and pass its plans and bounds on as they come.

The model's linear relaxation is weak, so the search does without it: clause learning alone is
several times quicker. Cores, which raise the bound until a plan meets it, are best for proofs.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ortools.sat.python import cp_model

from setupmin_cp import UnsupportedError
from setupmin_cp.errors import blaming
from setupmin_cp.plugin import Request, Search
from setupmin_cp.text import quote

from ..stages import Stage, are_interchangeable, to_beat
from .line import Line

_EXACT_IN_A_FLOAT = 2**53
_TEAM = ("core", "no_lp", "quick_restart_no_lp", "default_lp", "max_lp", "pseudo_costs")
_DESCENT_EFFORT = 0.3
_TOO_LARGE = 'the solver "cpsat" cannot hold these numbers'


class Runner:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.allowance = request.effort or math.inf

    def attempt(self, stage: Stage) -> bool:
        line = Line(stage.instance, stage.stations, are_interchangeable(stage, self.request))
        for name, rule in stage.instance.checked_rules:
            with blaming(f"the cpsat method of the rule {quote(name)}"):
                rule.cpsat(line)  # type: ignore[attr-defined]
        if not stage.optimise:
            return self._solve(line, stage)
        if to_beat(self.search) >= _EXACT_IN_A_FLOAT:
            raise UnsupportedError(f"{_TOO_LARGE}: the values are too large")
        with blaming("the cpsat method of the objective"):
            value = self.request.objective.cpsat(line)  # type: ignore[attr-defined]
        line.model.minimize(value)
        self._confine(line, value)
        if self.request.workers > 1 or not _is_a_count(line):
            return self._solve(line, stage)
        # Cores give few plans on their way, so a short descent comes first.
        if self._solve(line, stage, effort=_DESCENT_EFFORT):
            return True
        self._confine(line, value)
        return self._solve(line, stage, by_cores=True)

    def _confine(self, line: Line, value: Any) -> None:
        """Only a better plan is of interest, so "infeasible" proves the best one optimal."""
        line.model.add_linear_constraint(value, 0, int(to_beat(self.search)) - 1)

    def _solve(
        self, line: Line, stage: Stage, by_cores: bool = False, effort: float = math.inf
    ) -> bool:
        search = self.search
        if fault := line.model.validate():
            raise UnsupportedError(f"{_TOO_LARGE}: {fault[:100]}")
        solver = self._solver(by_cores, effort)

        def report_bound(bound: float) -> None:
            search.report_value_bound(stage.stations, int(min(to_beat(search), bound + 0.01)))

        def is_moot() -> bool:
            best = search.best
            has_plan = best is not None and best.stations <= stage.stations
            is_whole = stage.instance is self.request.instance
            is_refuted = is_whole and search.station_bound > stage.stations
            return not stage.optimise and (has_plan or is_refuted)

        if stage.optimise:
            solver.best_bound_callback = report_bound
        with _stopping(solver, lambda: search.stopped or is_moot()):
            status = solver.solve(line.model, _Reporter(line, stage))
        self.allowance -= solver.deterministic_time
        if status == cp_model.MODEL_INVALID:
            raise UnsupportedError(f"{_TOO_LARGE}: {solver.solution_info()[:100]}")
        return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)

    def _solver(self, by_cores: bool, effort: float) -> cp_model.CpSolver:
        solver, workers = cp_model.CpSolver(), self.request.workers
        parameters = solver.parameters
        parameters.max_time_in_seconds = self.search.seconds_left
        parameters.max_deterministic_time = max(0.0, min(effort, self.allowance))
        parameters.random_seed = self.request.seed
        parameters.catch_sigint_signal = False
        parameters.absolute_gap_limit = 0
        parameters.linearization_level = 0
        parameters.optimize_with_core = by_cores
        parameters.num_workers = workers
        # Given a team, a lone worker would always search by cores, whatever is set above.
        if workers > 1:
            parameters.num_full_subsolvers = workers - workers // 3
            parameters.subsolvers.extend(_TEAM)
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

    def on_solution_callback(self) -> None:
        self.stage.on_plan(self.line.layout(self))


@contextmanager
def _stopping(solver: Any, should_stop: Callable[[], bool]) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if should_stop():
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
