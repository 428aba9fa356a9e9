"""Live progress on standard error, shown only where that is a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn

    from setupmin_cp import Result

_QUIET_SECONDS = 0.4


@contextmanager
def solving(time_limit: float) -> Iterator[Callable[[Result], None] | None]:
    """A line of time, best plan, bound and gap. It yields the callback that updates it."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import SpinnerColumn, TextColumn

    clock = TextColumn(f"{{task.elapsed:.0f}} of {time_limit:g} s")
    with _display(
        SpinnerColumn(), clock, TextColumn("{task.description}", markup=False)
    ) as display:
        task = display.add_task("no plan yet")
        yield lambda result: display.update(task, description=_standing(result))


@contextmanager
def counting(total: int) -> Iterator[Callable[[], None]]:
    """A bar of finished runs. It yields the callback that advances it."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn

    with _display(BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()) as display:
        task = display.add_task("", total=total)
        yield lambda: display.advance(task)


@contextmanager
def _display(*columns: ProgressColumn) -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress

    display = Progress(*columns, console=Console(stderr=True), transient=True)
    delay = threading.Timer(_QUIET_SECONDS, display.start)
    delay.start()
    try:
        yield display
    finally:
        delay.cancel()
        delay.join()
        if display.live.is_started:
            display.stop()


def _standing(result: Result) -> str:
    from setupmin_plugins.formats.wording import amount, headline, percent

    bounds = result.bounds
    best = f"best: {headline(result)}" if result.plan else "no plan yet"
    if bounds is None or result.gap is None:
        return f"{best} | bound: {bounds.stations if bounds else 1:,} stations"
    least = bounds.objective if result.objective else bounds.setup_cost
    return f"{best} | bound: {amount(least)} | gap: {percent(result.gap)}"
