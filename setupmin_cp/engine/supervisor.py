"""One search, on a thread of its own, so that the caller's thread can always leave."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from .._util.garbage import collector_paused
from .._util.text import quote
from ..errors import PluginError
from ..evaluation.evaluator import Evaluator
from ..instance.instance import Instance
from ..presolve import infeasibility
from ..presolve.length import least_length, rough_length
from ..presolve.next_fit import KEPT_OPEN, NEXT_FIT, TRIES, can_look_ahead, is_large, next_fit
from . import solvers
from .conflict import Conflict
from .contracts import Solver
from .dispatcher import ANY_PLAN, Dispatcher
from .incumbent import CORE, IncumbentStore
from .request import Request

_TICK_SECONDS = 0.05
_GRACE_SECONDS = 0.7
"""What a solver has, once told to stop, to hand in its last plan and bound."""
_SHORT_GRACE_SECONDS = 0.15
"""On a large line the result needs the time, and a solver is often still setting out."""


class Supervisor:
    """If `explains`, a proof of infeasibility is followed by the search for a small conflict."""

    def __init__(
        self, name: str, solver: Solver, request: Request, dispatcher: Dispatcher, explains: bool
    ) -> None:
        self.name = name
        self.solver = solver
        self.request = request
        self.dispatcher = dispatcher
        self.store = dispatcher.store
        self.explains = explains
        self.conflict: Conflict | None = None
        self._error: BaseException | None = None
        self._finished = threading.Event()

    def run(self, cancel: threading.Event, on_change: Callable[[], None]) -> None:
        """Return once the problem is settled, the solver is done, time is up or `cancel` is set."""
        try:
            if is_large(self.request.instance):
                with collector_paused():
                    self._report_next_fit(cancel)
                    on_change()
                if cancel.is_set() or (self.store.state.best and self.dispatcher.stopped):
                    self._finished.set()
                    return
            threading.Thread(target=self._main, name="setupmin", daemon=True).start()
            while time.monotonic() < self.dispatcher.deadline and not cancel.is_set():
                if self.store.changed.wait(_TICK_SECONDS):
                    self.store.changed.clear()
                on_change()
                if self._finished.is_set() or self._is_done():
                    break
        finally:
            self._close()

    def _report_next_fit(self, cancel: threading.Event) -> None:
        """On the caller's thread, so that there is a plan however short the time limit is."""
        instance = self.request.instance
        # A try with a set effort is one of many, and the question has a plan already.
        is_first = self.store.state.best is None and self.request.effort is None
        if is_first and (layout := next_fit(instance, stopped=cancel.is_set)):
            with suppress(PluginError):  # The layout breaks a rule that next fit does not see.
                self.store.report_plan(NEXT_FIT, layout)
        if self.store.state.best:
            self.store.report_station_bound(CORE, rough_length(instance))

    def _report_full_loads(self) -> None:
        dispatcher, instance = self.dispatcher, self.request.instance
        for tries in TRIES if self.request.effort is None else ():
            best = self.store.state.best
            if best and best.stations <= self.store.state.station_bound:
                return
            if layout := next_fit(instance, KEPT_OPEN, lambda: dispatcher.stopped, tries):
                with suppress(PluginError):
                    self.store.report_plan(NEXT_FIT, layout)

    def _is_done(self) -> bool:
        return self.dispatcher.is_settled and not (self.explains and self.store.state.infeasible)

    def _close(self) -> None:
        """Stop the solvers, and end those that go on. Raises what the search itself raised."""
        dispatcher, is_slow = self.dispatcher, is_large(self.request.instance)
        dispatcher.stop.set()
        try:
            # A worker that returns by itself is kept, with what it has loaded, for the next search.
            if not self._is_done() or dispatcher.keeps_workers:
                self._finished.wait(_SHORT_GRACE_SECONDS if is_slow else _GRACE_SECONDS)
            overdue = list(dispatcher.active)
        finally:
            if dispatcher.pool:
                dispatcher.pool.end_busy()
        if self._error:
            raise self._error
        if not self._is_done() and not dispatcher.keeps_workers and not is_slow:
            for name in overdue[-1:]:
                self.store.warn(f"the solver {quote(name)} did not stop in time and was ended")
        self._finished.wait(_TICK_SECONDS)

    def _main(self) -> None:
        try:
            self._search()
        except BaseException as error:
            self._error = error
        finally:
            self._finished.set()
            self.store.changed.set()

    def _search(self) -> None:
        instance, budget = self.request.instance, self.request.budget
        suspects = infeasibility.find(instance, budget)
        if suspects is None:
            if self._is_over() and is_large(instance):
                return
            self.store.report_station_bound(CORE, least_length(instance))
            if is_large(instance) and can_look_ahead(instance):
                self._report_full_loads()
            self.dispatcher.run(self.name, self.request, self.solver)
            if not self.store.state.infeasible:
                return
        if self.explains:
            items = suspects or infeasibility.items(instance, budget)
            self.conflict = Conflict(instance, budget, items)
        self.store.report_infeasible(CORE)
        if self.conflict:
            self.conflict.minimise(self._has_plan, self._is_over)

    def _is_over(self) -> bool:
        return self.dispatcher.stop.is_set() or time.monotonic() >= self.dispatcher.deadline

    def _has_plan(self, instance: Instance, budget: int | None) -> bool | None:
        """Ask the solver that found the whole problem impossible about a part of it."""
        evaluator, outer = Evaluator.of_terms("", instance), self.dispatcher
        store = IncumbentStore(evaluator, budget)
        dispatcher = Dispatcher(store, outer.deadline, outer.stop, outer.pool, enough=ANY_PLAN)
        request = replace(
            self.request, instance=evaluator.instance, objective=evaluator.objective, budget=budget
        )
        store.report_station_bound(CORE, least_length(instance))
        name = self.name if self.store.refuted_by == CORE else self.store.refuted_by
        solver = self.solver if name == self.name else solvers.configure(name, {})
        if solvers.obstacle(name, solver, request) is None:
            dispatcher.run(name, replace(request, workers=1), solver)
        return store.state.best is not None if dispatcher.is_settled else None
