"""`auto`: a portfolio of the solvers that offer themselves, sharing plans and bounds."""

from __future__ import annotations

import threading
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import count
from typing import ClassVar

from setupmin_cp import SetupminError, registry, solvers
from setupmin_cp.errors import blaming
from setupmin_cp.plugin import Request, Search
from setupmin_cp.text import quote

# Efforts, in seconds' worth of counted work.
_QUICK = 0.1
_FIRST_TURN = 0.5
_GROWTH = 3

_MOST_LANES = 8


@dataclass(frozen=True)
class Auto:
    """Runs the solvers that suit the problem on all workers, until plan and bound meet."""

    takes: ClassVar[str] = "every problem"
    isolated: ClassVar[bool] = False

    def refusal(self, request: Request) -> str | None:
        return None

    def solve(self, request: Request, search: Search) -> None:
        search.run("greedy", seed=request.seed)
        if search.stopped:
            return
        portfolio = _Portfolio(request, search)
        for aim in ("start", "quick"):
            for name in portfolio.members[aim]:
                if not search.stopped and name != "greedy":
                    search.run(name, seed=request.seed, effort=_QUICK)
        if request.workers == 1:
            portfolio.take_turns()
        else:
            portfolio.run_lanes()


class _Portfolio:
    def __init__(self, request: Request, search: Search) -> None:
        self.request = request
        self.search = search
        self.members = _members(request, search)
        self.failed: set[str] = set()
        self._seeds = count(request.seed)

    def take_turns(self) -> None:
        """On one worker, turns are measured in work and not in time, so the run is repeatable."""
        for turn in count():
            effort = _FIRST_TURN * _GROWTH**turn
            ran = self._shorten(effort, everyone=turn > 0)
            ran |= self._run_first("plans", effort)
            ran |= self._run_first("proof", 2 * effort) if not self._is_too_long() else False
            if self.search.stopped or not ran or effort > self.search.seconds_left * 1_000:
                return

    def run_lanes(self) -> None:
        """Half of the workers prove, in one lane; each of the others is a lane that finds plans."""
        finders = min(_MOST_LANES, self.request.workers // 2)
        lanes = [threading.Thread(target=self._find, args=(lane,), daemon=True) for lane in range(finders)]
        for lane in lanes:
            lane.start()
        self._prove(self.request.workers - finders)
        for lane in lanes:
            lane.join()

    def _find(self, lane: int) -> None:
        """While the stations are open, the first lane spends half of its time on them."""
        for turn in count():
            if self.search.stopped or not self._is_too_long() or lane:
                break
            effort = 2 * _FIRST_TURN * _GROWTH**turn
            if not self._shorten(effort, everyone=False):
                break
            if self._is_too_long() and self._value_matters():
                self._run_first("plans", effort)
        if not self._improve():
            self._shorten(None, everyone=False)

    def _prove(self, workers: int) -> None:
        for name in self.members["stations"][1:] or self.members["stations"]:
            if self._is_too_long():
                self._run(name, None, workers)
        for name in self.members["proof"]:
            if not self._is_too_long():
                self._run(name, None, workers)
        self._improve()

    def _improve(self) -> bool:
        return any(self._run(name, None) for name in self.members["plans"] if self.search.best)

    def _shorten(self, effort: float | None, everyone: bool) -> bool:
        names = [name for name in self.members["stations"] if name not in self.failed]
        return any([self._run(name, effort) for name in names[: 2 if everyone else 1] if self._is_too_long()])

    def _run_first(self, aim: str, effort: float) -> bool:
        return any(self._run(name, effort) for name in self.members[aim])

    def _run(self, name: str, effort: float | None, workers: int = 1) -> bool:
        if name in self.failed or self.search.stopped:
            return False
        if not self.search.run(name, seed=next(self._seeds), workers=workers, effort=effort):
            self.failed.add(name)
        return name not in self.failed

    def _is_too_long(self) -> bool:
        best = self.search.best
        return best is None or best.stations > self.search.station_bound

    def _value_matters(self) -> bool:
        best = self.search.best
        return best is not None and best.value > 0


def _members(request: Request, search: Search) -> dict[str, list[str]]:
    """For each aim, the solvers that offer themselves for it and can run, highest rank first."""
    ranked = []
    for entry in registry.entries("solver"):
        try:
            if entry.fault:
                search.warn(entry.fault)
            elif hasattr(entry.plugin, "offers"):
                with blaming(f"the solver {quote(entry.name)}"):
                    solver = entry.plugin()
                    if solvers.obstacle(entry.name, solver, request) is None:
                        ranked += [(-offer.rank, entry.name, offer.aim) for offer in solver.offers(request)]
        except SetupminError as error:
            search.warn(str(error))
    members: dict[str, list[str]] = defaultdict(list)
    for _, name, aim in sorted(ranked):
        members[aim].append(name)
    return members
