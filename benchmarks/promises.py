"""On very large lines: the first plan, the time limit, Ctrl-C and memory, as whole commands."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from setupmin_cp import Problem, write

from . import large_lines
from .measure import watch
from .summary import markdown

OPERATIONS = 30_000
SECONDS, SECONDS_FOR_A_QUESTION = 10, 30
INTERRUPTS_AFTER = 4, 7
COLUMNS = ["first plan", "overrun", "after Ctrl-C", "memory", "result", "bound"]

QUESTIONS = [
    "solve",
    "fastest --stations 6000",
    "rebalance --cycle-time 95",
    "rebalance --staffed 9500 --insert",
    "cheapest --objective setup-cost",
]
STAFFING: Mapping[str, Callable[[], Problem]] = {
    "1,000 operations, 1,000 people": partial(large_lines.with_resources, 1_000, 1_000, 1),
    "1,000 operations, 1,000 machines a station": partial(large_lines.with_machines, 1_000, 1_000),
    "1,000 operations, 489,300 pairs": partial(large_lines.with_sequence_times, 1_000, 700),
}

_COMMAND = """
import os, signal, sys, threading
timer = threading.Timer(float(sys.argv.pop(1)), os.kill, (os.getpid(), signal.SIGINT))
timer.daemon = True
timer.start()
from setupmin_cli import main
from setupmin_cp.engine.incumbent import IncumbentStore
def report_plan(*plan, report=IncumbentStore.report_plan):
    report(*plan)
    os.write(1, b"plan\\n")
IncumbentStore.report_plan = report_plan
main()
"""


def measured(path: Path, question: str = "solve", seconds: int = SECONDS) -> list[str]:
    """The cells of `COLUMNS`, from one run to the time limit and those that are interrupted."""
    name, *flags = question.split()
    arguments = [name, path, *flags, "--json", "--time-limit"]
    whole = watch(["-c", _COMMAND, 2 * seconds, *arguments, seconds], 2 * seconds)
    waits = [
        watch(["-c", _COMMAND, after, *arguments, 60], 2 * SECONDS).seconds - after
        for after in INTERRUPTS_AFTER
    ]
    first = next((f"{when:.1f} s" for when, line in whole.lines if line == "plan\n"), "none")
    printed = "".join(line for _, line in whole.lines if line != "plan\n")
    return [
        first,
        f"{max(0, whole.seconds - seconds):.1f} s",
        f"{max(waits):.1f} s",
        f"{whole.megabytes:.0f} MB",
        *_outcome(json.loads(printed) if whole.code == 0 else {}),
    ]


def questions(folder: Path) -> str:
    write(large_lines.running(OPERATIONS), path := folder / "running.csv")
    rows = [[f"`{q}`", *measured(path, q, SECONDS_FOR_A_QUESTION)] for q in QUESTIONS]
    return markdown(["command", *COLUMNS], rows)


def kinds(folder: Path) -> str:
    lines = {name: partial(invent, OPERATIONS) for name, invent in large_lines.KINDS.items()}
    del lines["idealised"]  # The table of the questions has it.
    return _table(folder, lines)


def staffing(folder: Path) -> str:
    return _table(folder, STAFFING)


def _table(folder: Path, lines: Mapping[str, Callable[[], Problem]]) -> str:
    path, rows = folder / "line.json", []
    for name, invent in lines.items():
        write(invent(), path)
        rows.append([name, *measured(path)])
    return markdown(["line", *COLUMNS], rows)


def _outcome(result: Mapping[str, object]) -> Sequence[str]:
    """Of the first criterion."""
    bounds = result.get("bounds")
    for key in ("cycle_time", "staffed", "positions", "machines", "stations"):
        if isinstance(bounds, dict) and key in bounds:
            return f"{key.replace('_', ' ')} {result[key]:,}", f"{bounds[key]:,}"
    return "no plan", ""
