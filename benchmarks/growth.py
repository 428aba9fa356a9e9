"""How time and memory grow with the line: python -m benchmarks.growth [TABLE...]"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from setupmin_cp import Operation, PartType, Problem, write
from setupmin_plugins.tools.generator import Recipe

from . import promises
from .measure import Process, watch
from .summary import markdown

_SECONDS = 10
_NO_PLAN = 3
_REPORT = """
import sys, time, setupmin_cp as s
result = s.solve(s.read(sys.argv[1]), solver="greedy", start=s.read_plan(sys.argv[2]), time_limit=0)
began = time.monotonic()
s.write(result, sys.argv[3])
print(time.monotonic() - began)
"""
_FIRST_PLAN = """
import sys, time, setupmin_cp as s
from setupmin_cp.engine.incumbent import IncumbentStore
laps, report = [time.monotonic()], IncumbentStore.report_plan
IncumbentStore.report_plan = lambda *plan: (report(*plan), laps.append(time.monotonic()))
problem = s.read(sys.argv[1])
problem.instance
laps.append(time.monotonic())
assert s.solve(problem, time_limit=0).plan
print(*(end - start for start, end in zip(laps, [*laps[1:], time.monotonic()])))
"""


def command(*arguments: object) -> Process:
    process = watch(arguments, 120)
    if process.code not in (0, _NO_PLAN):
        raise RuntimeError(f"{arguments} ended with code {process.code}")
    return process


def proofs(folder: Path) -> str:
    """Seconds to the proof, or else the gap at the time limit."""
    path, sizes, rows = folder / "plain.json", [30, 100, 1_000, 10**6, 10**9], []
    for types in (3, 4, 5, 6, 7, 8, 10, 14, 20):
        rows.append([str(types)])
        for operations in sizes:
            write(Recipe(types, operations, capacity=8, seed=1).problem(), path)
            process = command(
                "-m", "setupmin_cli", "solve", path, "--json", "--time-limit", _SECONDS
            )
            rows[-1].append(_outcome(process))
    return markdown(["part types", *(f"{size:,} operations" for size in sizes)], rows)


def _outcome(process: Process) -> str:
    if process.code == _NO_PLAN:
        return "no plan"
    result = json.loads("".join(line for _, line in process.lines))
    if result["status"] == "optimal":
        return f"{process.seconds:.1f} s"
    gap = 100 * (1 - result["bounds"]["setup_cost"] / result["setup_cost"])
    return f"gap {gap:.1f}%" if gap >= 0.1 else "gap < 0.1%"


def steps(folder: Path) -> str:
    """Each step as a whole process, under precedence. The report is timed on its own."""
    line, plan, rows = folder / "line.csv", folder / "plan.json", []
    for operations in (2_000, 20_000):
        write(Recipe(8, operations, capacity=10, precedence=1.5, seed=1).problem(), line)
        runs = [
            command("-c", "import sys, setupmin_cp; setupmin_cp.read(sys.argv[1])", line),
            command("-m", "setupmin_cli", "solve", line, "--solver", "greedy", "-o", plan),
            command("-m", "setupmin_cli", "check", line, plan),
            command("-c", _REPORT, line, plan, folder / "report.html"),
        ]
        runs[-1].seconds = float(runs[-1].lines[0][1])
        rows.append(
            [f"{operations:,}", *(f"{r.seconds:.1f} s, {r.megabytes:.0f} MB" for r in runs)]
        )
    return markdown(["operations", "read", "`greedy`", "`check`", "report"], rows)


def first_plans(folder: Path) -> str:
    """Seconds from a problem that has been read to a verified plan, and to the whole result."""
    random, path, rows = Random(1), folder / "large.json", []

    def listed(types: int, timed: bool) -> Problem:
        parts = [PartType(f"P{n}", random.randint(10, 100)) for n in range(types)]
        names = [part.name for part in parts]
        operations = (
            Operation(
                f"o{n}",
                random.sample(names, random.randint(1, 8)),
                time=random.randint(1, 40) if timed else 0,
            )
            for n in range(250_000)
        )
        return Problem(parts, operations, capacity=12, cycle_time=100 if timed else None)

    lines = {
        "90,000 classes of 20 part types": Recipe(20, 10**6, 8, seed=1).problem,
        "250,000 operations of 30 part types": lambda: listed(30, False),
        "50,000 operations with times, precedence and zones": Recipe(
            10, 50_000, 12, 0.4, 2, 200, 100
        ).problem,
        "250,000 operations of 5,000 part types, with times": lambda: listed(5_000, True),
    }
    for name, invent in lines.items():
        write(invent(), path)
        (_, line), *_ = command("-c", _FIRST_PLAN, path).lines
        rows.append([name, *(f"{float(seconds):.1f} s" for seconds in line.split())])
    return markdown(["line", "reading", "first plan", "its bounds and metrics"], rows)


if __name__ == "__main__":
    of_promises = promises.questions, promises.kinds, promises.staffing
    tables = {table.__name__: table for table in (*of_promises, first_plans, steps, proofs)}
    with TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or tables:
            print(tables[name](Path(scratch)), end="\n\n", flush=True)
