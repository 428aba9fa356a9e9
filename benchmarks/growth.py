"""How time and memory grow with operations and part types: python -m benchmarks.growth"""

from __future__ import annotations

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from setupmin_cp import write
from setupmin_plugins.generator import Recipe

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


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        for measurement in (steps, proofs):
            print(measurement(Path(scratch)), end="\n\n", flush=True)
