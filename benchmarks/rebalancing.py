"""Rebalance lines after their cycle time drops by 5%: python -m benchmarks.rebalancing FILE..."""

from __future__ import annotations

import time
from decimal import Decimal
from pathlib import Path

import typer

from setupmin_cp import Problem, check, read, rebalance, solve, with_overrides, with_today
from setupmin_cp.instance.naming import to_plan
from setupmin_cp.plugin import Layout

from .peers import fewest_moves
from .summary import markdown

_SECONDS_FOR_TODAY = 10
_HEADER = "line,operations,stations today,setupmin,its bounds,seconds,textbook model,seconds"


def main(files: list[Path], time_limit: float = 30, workers: int = 2) -> None:
    rows = []
    for file in files:
        problem = read(file)
        today = solve(problem, time_limit=_SECONDS_FOR_TODAY, workers=workers)
        faster = with_overrides(problem, cycle_time=problem.cycle_time * Decimal("0.95"))
        changed = with_today(faster, today.plan)
        ours, theirs = (run(changed, time_limit, workers) for run in (_setupmin, _textbook))
        rows.append([file.stem, len(problem.operations), today.stations, *ours, *theirs])
        typer.echo(" ".join(map(str, rows[-1])), err=True)
    typer.echo(markdown(_HEADER.split(","), rows))


def _setupmin(problem: Problem, seconds: float, workers: int) -> list[str]:
    result = rebalance(problem, time_limit=seconds, workers=workers)
    if not result.plan:
        return [result.status, "", f"{result.seconds:.1f}"]
    found, least = (result.staffed, result.moves), (result.bounds.staffed, result.bounds.moves)
    bounds = "proven" if found == least else _figures(*least)
    return [_figures(*found), bounds, f"{result.seconds:.1f}"]


def _textbook(problem: Problem, seconds: float, workers: int) -> list[str]:
    began, layouts = time.monotonic(), list[Layout]()
    is_proven = fewest_moves(problem, began + seconds, workers, layouts.append)
    took = f"{time.monotonic() - began:.1f}"
    if not layouts:
        return ["no plan", took]
    verdict = check(problem, to_plan(problem.instance, layouts[-1]))
    if not verdict.valid:
        raise RuntimeError(verdict.violations[0])
    moves = sum(move.units for move in verdict.today.moves if move.source)
    return [_figures(verdict.metrics.staffed, moves) + (", proven" if is_proven else ""), took]


def _figures(staffed: int, moves: int) -> str:
    return f"{staffed} / {moves}"


if __name__ == "__main__":
    typer.run(main)
