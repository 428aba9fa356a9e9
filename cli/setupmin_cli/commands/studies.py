"""The what-if commands: `tradeoff`, `sweep`, `compare` and `batch`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from .. import options as opt

EachLimit = Annotated[
    float, typer.Option("--time-limit", metavar="SECONDS", help="Time for each run.")
]
EachWorkers = Annotated[
    int, typer.Option("--workers", metavar="N", min=1, help="Cores for each run.")
]
Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Runs at a time. Default: as the cores allow."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, not on local processes."),
]


def tradeoff(
    file: opt.File,
    extra: Annotated[
        int, typer.Option(metavar="N", min=1, max=1_000, help="The most stations to add.")
    ] = 4,
    solver: opt.Solver = "auto",
    time_limit: EachLimit = 30,
    seed: opt.Seed = 0,
    workers: EachWorkers = 1,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    capacity: opt.Capacity = None,
    cycle_time: opt.CycleTime = None,
    setup_cost: opt.SetupCosts = None,
    decimal: opt.DecimalSign = None,
    encoding: opt.Encoding = None,
    as_json: opt.AsJson = False,
    output: opt.Outputs = None,
) -> None:
    """What would one more station save? The least setup cost from the fewest stations upward."""
    from ..studies import Study, questions

    study = Study(
        [file], output, as_json, jobs, scheduler, solver, "setup-cost", time_limit, seed, workers
    )
    reading = opt.Reading(capacity, cycle_time, setup_cost, decimal, encoding)
    study.conclude(lambda: questions.tradeoff(study, reading.read(file), extra))


def sweep(
    file: opt.File,
    capacity: Annotated[
        str | None, typer.Option(metavar="VALUES", help="Capacities: 4..8, 4..12:2 or 4,6,9.")
    ] = None,
    cycle_time: Annotated[
        str | None, typer.Option(metavar="VALUES", help="Cycle times: 50..70:5 or 45,52.5.")
    ] = None,
    solver: opt.Solver = "auto",
    objective: opt.Objective = "setup-cost",
    time_limit: EachLimit = 30,
    seed: opt.Seed = 0,
    workers: EachWorkers = 1,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    setup_cost: opt.SetupCosts = None,
    decimal: opt.DecimalSign = None,
    encoding: opt.Encoding = None,
    as_json: opt.AsJson = False,
    output: opt.Outputs = None,
) -> None:
    """Solve for a range of capacities, of cycle times, or of both."""
    from ..studies import Study, questions, ranges

    if capacity is None and cycle_time is None:
        raise typer.BadParameter("give --capacity or --cycle-time, as in --capacity 4..8")
    study = Study(
        [file], output, as_json, jobs, scheduler, solver, objective, time_limit, seed, workers
    )
    reading = opt.Reading(None, None, setup_cost, decimal, encoding)
    readings = [
        replace(reading, capacity=r, cycle_time=c) for r, c in ranges.grid(capacity, cycle_time)
    ]
    study.conclude(lambda: questions.sweep(study, file, readings))


def compare(
    file: opt.File,
    solver: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A solver to run. Repeatable. Default: all."),
    ] = None,
    objective: opt.Objective = "setup-cost",
    time_limit: EachLimit = 30,
    seed: opt.Seed = 0,
    workers: EachWorkers = 1,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    capacity: opt.Capacity = None,
    cycle_time: opt.CycleTime = None,
    setup_cost: opt.SetupCosts = None,
    decimal: opt.DecimalSign = None,
    encoding: opt.Encoding = None,
    as_json: opt.AsJson = False,
    output: opt.Outputs = None,
) -> None:
    """Run the solvers side by side, with cost, bound and time."""
    from ..studies import Study, questions

    study = Study(
        [file], output, as_json, jobs, scheduler, "auto", objective, time_limit, seed, workers
    )
    reading = opt.Reading(capacity, cycle_time, setup_cost, decimal, encoding)
    study.conclude(lambda: questions.compare(study, reading.read(file), solver))


def batch(
    files: Annotated[list[Path], typer.Argument(metavar="FILES...", help="The problems.")],
    solver: opt.Solver = "auto",
    objective: opt.Objective = "setup-cost",
    time_limit: EachLimit = 30,
    seed: opt.Seed = 0,
    workers: EachWorkers = 1,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    capacity: opt.Capacity = None,
    cycle_time: opt.CycleTime = None,
    setup_cost: opt.SetupCosts = None,
    decimal: opt.DecimalSign = None,
    encoding: opt.Encoding = None,
    as_json: opt.AsJson = False,
    output: opt.Outputs = None,
) -> None:
    """Solve many files, a row for each.

    A bad file gets a row that says so, and stops nothing. After an interruption, the same command
    goes on where it stopped.
    """
    from ..studies import Study, questions

    study = Study(
        files, output, as_json, jobs, scheduler, solver, objective, time_limit, seed, workers
    )
    reading = opt.Reading(capacity, cycle_time, setup_cost, decimal, encoding)
    study.conclude(lambda: questions.batch(study, reading))
