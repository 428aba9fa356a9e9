"""Run solvers against a board, here or in worker processes, and contain their failures."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass, field, replace
from typing import Any

from . import solvers
from .board import Board
from .contracts import Request, Solver
from .errors import SetupminError, blaming
from .pool import Pool
from .search import Search, Standing
from .text import quote


@dataclass
class Runner:
    board: Board
    deadline: float
    stop: threading.Event
    pool: Pool | None
    """None to run everything in this process."""
    any_plan_will_do: bool = False
    failures: list[SetupminError] = field(default_factory=list)
    active: list[str] = field(default_factory=list)
    _started: set[str] = field(default_factory=set)

    @property
    def is_settled(self) -> bool:
        standing = self.board.standing
        enough = self.any_plan_will_do and standing.best is not None
        return enough or standing.infeasible or standing.is_optimal

    @property
    def stopped(self) -> bool:
        return self.is_settled or self.stop.is_set() or time.monotonic() >= self.deadline

    def run(self, name: str, request: Request, solver: Solver | None = None) -> bool:
        """Run a solver until it returns. A failure becomes a warning, and the result is False."""
        self._started.add(name)
        try:
            with blaming(f"the solver {quote(name)}"):
                if solver is None:
                    solver = solvers.configure(name, {})
                    solvers.require(name, solver, request)
                opener = getattr(solver, "starts_from", None)
                if opener and opener not in self._started:
                    self.run(opener, request)
                # Even with no time left, a quick solver gets the chance of a first plan.
                isolated = getattr(solver, "isolated", True)
                if not (self.stopped if isolated else self.is_settled):
                    self._execute(name, solver, request, isolated)
        except SetupminError as error:
            self.failures.append(error)
            self.board.warn(str(error))
            return False
        return True

    def _execute(self, name: str, solver: Solver, request: Request, isolated: bool) -> None:
        link = _DirectLink(self, name, request)
        self.active.append(name)
        try:
            if not (
                isolated and self.pool and self.pool.run(name, solver, request, link, self.deadline)
            ):
                solver.solve(request, Search(link, self.deadline))
        finally:
            self.active.remove(name)


@dataclass
class _DirectLink:
    runner: Runner
    source: str
    request: Request

    def standing(self) -> Standing:
        return self.runner.board.standing

    def stopped(self) -> bool:
        return self.runner.stopped

    def call(self, method: str, *arguments: Any) -> Any:
        if method == "run":
            name, seed, workers, effort = arguments
            request = replace(self.request, seed=seed, workers=workers, effort=effort)
            return self.runner.run(name, request)
        if method == "warn":
            return self.runner.board.warn(f"{self.source}: {arguments[0]}")
        return getattr(self.runner.board, method)(self.source, *arguments)
