"""Run many solves, on local processes or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from setupmin_cp import InputError, Problem, UnsupportedError, solve

from ..runtime import Exit, explain

_STATUSES = {Exit.INVALID: "invalid", Exit.UNSUPPORTED: "unsupported", Exit.INTERNAL: "error"}
_CONNECT_SECONDS = 10
_TICK_SECONDS = 0.1


@dataclass(frozen=True)
class Job:
    problem: Problem
    settings: dict[str, Any]
    known_warnings: int = 0
    """So many of the problem's warnings have been shown already."""


@dataclass(frozen=True)
class Outcome:
    """The figures of one run, or why it has none."""

    status: str
    stations: int | None = None
    setup_cost: Decimal | None = None
    objective: Decimal | None = None
    station_bound: int | None = None
    bound: Decimal | None = None
    seconds: float | None = None
    found_by: str | None = None
    message: str = ""

    @staticmethod
    def of_error(error: BaseException) -> Outcome:
        code, message = explain(error)
        return Outcome(_STATUSES[code], message=message.replace("\n", " | "))

    @property
    def failure(self) -> Exit:
        """The exit code of an error. Every answer, "infeasible" too, is no failure."""
        return next((code for code, s in _STATUSES.items() if s == self.status), Exit.FOUND)


def run_jobs(
    jobs: Iterable[Job | Outcome],
    at_a_time: int,
    scheduler: str | None,
    interrupted: threading.Event,
) -> Iterator[tuple[int, Outcome]]:
    """(position, outcome) as each ends. Jobs are drawn only as they are needed, to bound memory."""
    running: dict[Future[Outcome], int] = {}

    def finished(until: int) -> Iterator[tuple[int, Outcome]]:
        while len(running) > until and not interrupted.is_set():
            for future in wait(running, _TICK_SECONDS, FIRST_COMPLETED).done:
                error = future.exception()
                yield running.pop(future), Outcome.of_error(error) if error else future.result()

    with _cluster(scheduler) if scheduler else _processes(at_a_time) as (executor, slots):
        for position, job in enumerate(jobs):
            if interrupted.is_set():
                break
            if isinstance(job, Outcome):
                yield position, job
            else:
                running[executor.submit(_run, job)] = position
                yield from finished(until=2 * slots)
        yield from finished(until=0)


_cancel: Any = None
"""In a local process, the event by which the command ends its solve."""


def _run(job: Job) -> Outcome:
    try:
        result = solve(job.problem, cancel=_cancel, **job.settings)
    except Exception as error:
        return Outcome.of_error(error)
    bounds, objective = result.bounds, result.objective
    return Outcome(
        result.status,
        result.stations,
        result.setup_cost,
        objective.value if objective else None,
        bounds.stations if bounds else None,
        None if bounds is None else bounds.objective if objective else bounds.setup_cost,
        round(result.seconds, 2),
        result.found_by,
        " | ".join([*result.conflict, *result.warnings[job.known_warnings :]]),
    )


def _prepare(cancel: Any) -> None:
    global _cancel
    _cancel = cancel
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The command decides what Ctrl-C ends.
    sys.stdout = sys.stderr

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(Exit.INTERRUPTED)

    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _processes(count: int) -> Iterator[tuple[Executor, int]]:
    context = multiprocessing.get_context("spawn")
    cancel = context.Event()
    with ProcessPoolExecutor(count, context, _prepare, (cancel,)) as executor:
        try:
            yield executor, count
        finally:
            cancel.set()
            executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        import distributed
    except ImportError:
        raise UnsupportedError(
            '--scheduler needs Dask; install setupmin with its "dask" extra'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address}; check the address ({error})"
        ) from None
    with client:
        yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))
