"""Solve one stage with CP-SAT, and pass its plans and bounds on as they come."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ortools.sat.python import cp_model

from setupmin_cp import UnsupportedError
from setupmin_cp.plugin import Request, Search

from ..stages import Stage, are_interchangeable, to_beat
from .line import Line

_EXACT_IN_A_FLOAT = 2**53


class Runner:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.allowance = request.effort or math.inf

    def attempt(self, stage: Stage) -> bool:
        search = self.search
        line = Line(stage.instance, stage.stations, are_interchangeable(stage, self.request))
        for _, rule in stage.instance.checked_rules:
            rule.cpsat(line)  # type: ignore[attr-defined]
        solver = self._solver(stage)
        if stage.optimise:
            self._minimise(line, solver)
        if fault := line.model.validate():
            raise UnsupportedError(f'the solver "cpsat" cannot hold these numbers: {fault[:100]}')

        def is_moot() -> bool:
            best = search.best
            has_plan = best is not None and best.stations <= stage.stations
            is_whole = stage.instance is self.request.instance
            return not stage.optimise and (
                has_plan or (is_whole and search.station_bound > stage.stations)
            )

        with _stopping(solver, lambda: search.stopped or is_moot()):
            status = solver.solve(line.model, _Reporter(line, stage))
        self.allowance -= solver.deterministic_time
        if status == cp_model.MODEL_INVALID:
            raise UnsupportedError(
                f'the solver "cpsat" cannot hold these numbers: {solver.solution_info()[:100]}'
            )
        return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)

    def _solver(self, stage: Stage) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.max_time_in_seconds = self.search.seconds_left
        parameters.max_deterministic_time = max(0.0, self.allowance)
        parameters.num_workers = self.request.workers
        parameters.random_seed = self.request.seed
        parameters.catch_sigint_signal = False
        parameters.absolute_gap_limit = 0
        import os

        if os.environ.get("SAT"):
            parameters.merge_text_format(os.environ["SAT"])
        return solver

    def _minimise(self, line: Line, solver: cp_model.CpSolver) -> None:
        """Only a better plan is of interest, so "infeasible" proves the best one optimal."""
        stations, ceiling = len(line.stations), int(to_beat(self.search))
        if ceiling >= _EXACT_IN_A_FLOAT:
            raise UnsupportedError(
                'the solver "cpsat" cannot hold these numbers: the values are too large'
            )
        value = self.request.objective.cpsat(line)  # type: ignore[attr-defined]
        line.model.add_linear_constraint(value, self.search.value_bound, ceiling - 1)
        line.model.minimize(value)

        def report(bound: float) -> None:
            self.search.report_value_bound(stations, min(ceiling, math.floor(bound + 0.01)))

        solver.best_bound_callback = report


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
