"""Time a contender from outside, and verify every plan that it reports."""

from __future__ import annotations

import json
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

import psutil

from setupmin_cp import Station, check, read

Figures = tuple[int, Decimal]
"""(stations, setup cost)."""

_OVERRUN_SECONDS = 2
_SAMPLE_SECONDS = 0.05


@dataclass
class Process:
    seconds: float = 0
    megabytes: float = 0
    """The greatest resident memory of it and its descendants together."""
    lines: list[tuple[float, str]] = field(default_factory=list)
    code: int | None = None
    """None if it was ended for taking too long."""


@dataclass
class Run:
    file: str
    contender: str
    seconds: float
    megabytes: float
    plans: list[tuple[float, Figures]]
    proven: bool
    refused: bool

    def best(self, by: float = float("inf")) -> Figures | None:
        return min((figures for when, figures in self.plans if when <= by), default=None)


def watch(arguments: Sequence[object], seconds: float) -> Process:
    """Run `python ARGUMENTS` for at most so long."""
    seen, began = Process(), time.monotonic()
    command = [sys.executable, *map(str, arguments)]
    process = psutil.Popen(
        command, stdout=subprocess.PIPE, encoding="utf-8", cwd=Path(__file__).parent.parent
    )

    def listen() -> None:
        seen.lines += ((time.monotonic() - began, line) for line in process.stdout)

    listener = threading.Thread(target=listen)
    listener.start()
    while listener.is_alive() and time.monotonic() < began + seconds:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            seen.megabytes = max(seen.megabytes, sum(p.memory_info().rss for p in family) / 1e6)
        listener.join(_SAMPLE_SECONDS)
    seen.seconds = time.monotonic() - began
    if listener.is_alive():
        process.kill()
        process.wait()
    else:
        seen.code = process.wait()
    listener.join()
    return seen


def run(path: Path, contender: str, seconds: float, workers: int) -> Run:
    arguments = ["-m", "benchmarks.contender", contender, path.resolve(), seconds, workers]
    process = watch(arguments, seconds + _OVERRUN_SECONDS)
    if process.code:
        print(f"{contender} ended with code {process.code} on {path.name}", file=sys.stderr)
    problem, plans, outcome = read(path), [], {}
    for when, line in process.lines:
        event = json.loads(line) if line.startswith("{") and line.endswith("}\n") else {}
        if "plan" in event:
            verdict = check(problem, [Station(*entry) for entry in event["plan"]])
            if not verdict.valid:
                raise RuntimeError(f"{contender} on {path.name}: {verdict.violations[0]}")
            plans.append((when, (verdict.stations, verdict.setup_cost)))
        outcome |= event
    proven, refused = (outcome.get(key, False) for key in ("proven", "refused"))
    return Run(path.name, contender, process.seconds, process.megabytes, plans, proven, refused)
