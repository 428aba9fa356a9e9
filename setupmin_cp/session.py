"""One call of `solve`: the search runs on a thread of its own, so the core can always leave."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from . import clashes, solvers
from .board import CORE, Board
from .conflict import Conflict
from .contracts import Request, Solver
from .instance import Instance
from .pricing import SETUP_COST, Pricer
from .runner import Runner
from .text import quote
from .windows import fewest_stations

_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.7
"""What a solver has, once told to stop, to hand in its last plan and bound."""


class Session:
    def __init__(self, name: str, solver: Solver, request: Request, runner: Runner) -> None:
        self.name = name
        self.solver = solver
        self.request = request
        self.runner = runner
        self.board = runner.board
        self.conflict: Conflict | None = None
        self._error: BaseException | None = None
        self._finished = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._main, name="setupmin", daemon=True).start()

    def wait(self, cancel: threading.Event | None, on_change: Callable[[], None]) -> None:
        """Return once the problem is solved, the solver is done, time is up or `cancel` is set."""
        while time.monotonic() < self.runner.deadline and not (cancel and cancel.is_set()):
            if self.board.changed.wait(_TICK_SECONDS):
                self.board.changed.clear()
                on_change()
            if self._finished.is_set() or self.board.standing.is_optimal:
                return

    def close(self) -> None:
        """Stop the solvers and end every worker. Raises what the search itself raised."""
        self.runner.stop.set()
        try:
            if not self.board.standing.is_optimal:
                self._finished.wait(_GRACE_SECONDS)
            stragglers = list(self.runner.active)
        finally:
            if self.runner.pool:
                self.runner.pool.close()
        if self._error:
            raise self._error
        if not self.board.standing.is_optimal:
            for name in stragglers[-1:]:
                self.board.warn(f"the solver {quote(name)} did not stop in time and was ended")
        self._finished.wait(_TICK_SECONDS)

    def _main(self) -> None:
        try:
            self._search()
        except BaseException as error:
            self._error = error
        finally:
            self._finished.set()
            self.board.changed.set()

    def _search(self) -> None:
        instance, budget = self.request.instance, self.request.budget
        suspects = clashes.find(instance, budget)
        if suspects is None:
            self.board.report_station_bound(CORE, fewest_stations(instance))
            self.runner.run(self.name, self.request, self.solver)
            if not self.board.standing.infeasible:
                return
        self.conflict = Conflict(instance, budget, suspects or clashes.items(instance, budget))
        self.board.report_infeasible(CORE)
        self.conflict.minimise(self._has_plan, self._is_over)

    def _is_over(self) -> bool:
        return self.runner.stop.is_set() or time.monotonic() >= self.runner.deadline

    def _has_plan(self, instance: Instance, budget: int | None) -> bool | None:
        """Ask the solver that found the whole problem impossible about a part of it."""
        board = Board(Pricer(SETUP_COST, instance), budget)
        runner = Runner(board, self.runner.deadline, self.runner.stop, self.runner.pool, True)
        request = replace(
            self.request, instance=instance, objective=board.pricer.objective, budget=budget
        )
        board.report_station_bound(CORE, fewest_stations(instance))
        name = self.name if self.board.refuted_by == CORE else self.board.refuted_by
        solver = self.solver if name == self.name else solvers.configure(name, {})
        if solvers.obstacle(name, solver, request) is None:
            runner.run(name, replace(request, workers=1), solver)
        return board.standing.best is not None if runner.is_settled else None
