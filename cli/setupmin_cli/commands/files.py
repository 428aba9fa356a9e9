"""The commands that make files: `template`, `convert`, `export` and `generate`."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Annotated

import typer

from .. import options as opt
from .. import runtime
from ..output import print_json, warn
from ..runtime import Exit

Destination = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="OUT", help="Write here, not to standard output."),
]


def template(
    path: Annotated[
        Path, typer.Argument(metavar="OUT", help="A new .xlsx, .csv, .tsv or .ods file.")
    ],
) -> None:
    """Write a filled-in, commented starting file that solves as it is."""
    from setupmin_cp import InputError
    from setupmin_plugins.formats.template import write_template

    if path.exists():
        raise InputError("this file exists; choose another name or delete it first", file=str(path))
    write_template(path)
    runtime.complain("written", f"{path}; try `setupmin solve {path}`")


def convert(
    file: opt.File,
    path: Annotated[Path, typer.Argument(metavar="OUT", help="Its extension picks the format.")],
    capacity: opt.Capacity = None,
    cycle_time: opt.CycleTime = None,
    setup_cost: opt.SetupCosts = None,
    decimal: opt.DecimalSign = None,
    encoding: opt.Encoding = None,
) -> None:
    """Write a problem in another format, or say what that format cannot hold."""
    from setupmin_cp import Problem, write
    from setupmin_cp.files import check_destination

    check_destination(path, Problem, [file])
    problem = opt.Reading(capacity, cycle_time, setup_cost, decimal, encoding).read(file)
    warn(problem.warnings)
    write(problem, path)


def export(
    file: opt.File,
    output: Destination = None,
    objective: opt.Objective = "setup-cost",
    station_budget: Annotated[
        int | None, typer.Option(metavar="N", help="The line's stations. Default: the fewest.")
    ] = None,
    time_limit: opt.TimeLimit = 30,
    capacity: opt.Capacity = None,
    cycle_time: opt.CycleTime = None,
    setup_cost: opt.SetupCosts = None,
    decimal: opt.DecimalSign = None,
    encoding: opt.Encoding = None,
) -> None:
    """Write one self-contained MiniZinc model, with its data, for plain `minizinc` to run.

    The model is for a line of fixed length, so the fewest stations are found first.
    """
    from setupmin_cp.files import check_destination, write_bytes
    from setupmin_plugins.solvers.minizinc.export import export_model, shortest_line

    if output:
        check_destination(output, None, [file])
    problem = opt.Reading(capacity, cycle_time, setup_cost, decimal, encoding).read(file)
    warn(problem.warnings)
    if station_budget is None:
        result = shortest_line(problem, max(0, runtime.STARTED + time_limit - time.monotonic()))
        if result.stations is None:
            from ..summary import show_result

            show_result(result)
            raise typer.Exit(Exit.IMPOSSIBLE if result.conflict else Exit.NOT_FOUND)
        if result.gap is None:
            warn(
                [f"the model has {result.stations} stations, which is not proven to be the fewest"]
            )
        station_budget = result.stations
    model = export_model(problem, objective, station_budget)
    if output:
        write_bytes(model.encode(), output)
    else:
        runtime.emit(model)


def generate(
    types: Annotated[int, typer.Option(min=1, max=5_000, help="Part types.")] = 5,
    operations: Annotated[int, typer.Option(min=1, max=10**15, help="Operations in all.")] = 60,
    capacity: Annotated[int, typer.Option(min=1, help="The capacity of a station.")] = 6,
    density: Annotated[
        float, typer.Option(min=0, max=1, help="The chance that a type needs an operation.")
    ] = 0.4,
    precedence: Annotated[
        float, typer.Option(min=0, max=10, help="Predecessors for each operation, on average.")
    ] = 0,
    zones: Annotated[
        int, typer.Option(min=0, max=10_000, help="Inclusion, exclusion and apart rules, each.")
    ] = 0,
    cycle_time: Annotated[
        int | None, typer.Option(min=10, help="Also draw times, sizes and setup times.")
    ] = None,
    seed: opt.Seed = 0,
    output: Destination = None,
) -> None:
    """Invent a random problem. The same flags and seed give the same one."""
    from setupmin_cp import Problem, write
    from setupmin_cp.draft import to_data
    from setupmin_cp.files import check_destination
    from setupmin_plugins.generator import Recipe

    if output:
        check_destination(output, Problem, [])
    problem = Recipe(
        types, operations, capacity, density, precedence, zones, cycle_time, seed
    ).problem()
    if output:
        write(problem, output)
    else:
        print_json(to_data(problem))
