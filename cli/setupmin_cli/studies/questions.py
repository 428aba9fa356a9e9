"""The four studies: which runs each makes, and the table that answers it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from setupmin_cp import Problem, SetupminError, registry, solvers
from setupmin_cp.plugin import Table
from setupmin_cp.values import EXACT

from ..options import Reading
from ..output import warn
from ..runtime import Exit
from . import Study
from .journal import Journal
from .runner import Job, Outcome


def tradeoff(study: Study, problem: Problem, extra: int) -> Table:
    warn(problem.warnings)
    outcomes = list(study.run([study.job(problem)], 1).values())
    fewest = outcomes[0].stations if outcomes else None
    if outcomes and fewest is None:
        no_plan = Exit.IMPOSSIBLE if outcomes[0].status == "infeasible" else Exit.NOT_FOUND
        study.exit = outcomes[0].failure or no_plan
    elif fewest:
        budgets = range(fewest + 1, fewest + extra + 1)
        more = study.run([study.job(problem, station_budget=budget) for budget in budgets], extra)
        for position, outcome in more.items():
            outcomes.append(_no_dearer(replace(outcome, stations=budgets[position]), outcomes[-1]))

    rows = []
    previous: Decimal | None = None
    for outcome in outcomes:
        cost = outcome.setup_cost
        saving = None if previous is None or cost is None else EXACT.subtract(previous, cost)
        bound = outcome.bound if outcome.station_bound == outcome.stations else None
        rows.append((outcome.stations, cost, saving, bound, outcome.status, outcome.message))
        previous = cost
    return Table(
        title=_title("Setup cost by number of stations", problem),
        columns=("stations", "setup cost", "saving", "bound", "status", "message"),
        rows=rows,
        chart=("stations", "setup cost"),
    )


def _no_dearer(outcome: Outcome, shorter: Outcome) -> Outcome:
    """A plan for a shorter line is one for this line too, with a station left empty."""
    cost = shorter.setup_cost
    if cost is None or (outcome.setup_cost is not None and outcome.setup_cost <= cost):
        return outcome
    return replace(
        outcome, setup_cost=cost, status="optimal" if cost == outcome.bound else "feasible"
    )


def sweep(study: Study, file: Path, readings: Sequence[Reading]) -> Table:
    first = readings[0].read(file)
    warn(first.warnings)
    outcomes = study.run((study.job(reading.read(file)) for reading in readings), len(readings))
    study.exit = _worst(outcomes)
    swept: dict[str, list[Any]] = {
        "capacity": [reading.capacity for reading in readings],
        "cycle time": [reading.cycle_time and Decimal(reading.cycle_time) for reading in readings],
    }
    swept = {name: found for name, found in swept.items() if found[0] is not None}
    varied = [name for name, found in swept.items() if len(set(found)) > 1] or list(swept)[:1]
    chart = (varied[0], "stations", "setup cost") if len(varied) == 1 else ()
    return _table(study, _title(f"Sweep of {' and '.join(varied)}", first), swept, outcomes, chart)


def compare(study: Study, problem: Problem, chosen: list[str] | None) -> Table:
    warn(problem.warnings)
    for name in chosen or ():
        solvers.configure(name, {})
    names = chosen or [name for name, _ in registry.usable("solver")]
    outcomes = study.run((study.job(problem, solver=name) for name in names), len(names))
    for position, outcome in outcomes.items():
        # The other rows already show which solvers can.
        outcomes[position] = replace(
            outcome, message=outcome.message.partition(". Solvers that")[0]
        )
    return _table(study, _title("Solvers side by side", problem), {"solver": names}, outcomes)


def batch(study: Study, reading: Reading) -> Table:
    files = study.inputs
    flags = repr((study.settings, reading))
    if study.outputs:
        path = study.outputs[0].with_name(f"{study.outputs[0].name}.resume")
    else:
        path = Path(
            f"setupmin-{hashlib.sha256(repr((files, flags)).encode()).hexdigest()[:8]}.resume"
        )
    journal = Journal(path, flags)
    if journal.rows:
        warn([f"resuming from {path}; delete it to start again"])
    keys: list[str] = []

    def jobs() -> Iterator[Job | Outcome]:
        for file in files:
            keys.append(journal.key(file))
            try:
                yield journal.rows.get(keys[-1]) or Job(reading.read(file), study.settings)
            except SetupminError as error:
                yield Outcome.of_error(error)

    outcomes = study.run(
        jobs(), len(files), lambda position, outcome: journal.record(keys[position], outcome)
    )
    study.exit = _worst(outcomes)
    if len(outcomes) == len(files):
        journal.discard()
    else:
        warn(
            [f"{len(outcomes)} of {len(files)} files are done; the same command goes on from here"]
        )
    return _table(study, "Batch", {"file": [str(file) for file in files]}, outcomes)


def _table(
    study: Study,
    title: str,
    labels: Mapping[str, Sequence[Any]],
    outcomes: Mapping[int, Outcome],
    chart: Sequence[str] = (),
) -> Table:
    fields = [
        name for name in vars(Outcome("")) if name != "objective" or study.objective != "setup-cost"
    ]
    rows = [
        [*(column[position] for column in labels.values()), *(getattr(outcome, f) for f in fields)]
        for position, outcome in outcomes.items()
    ]
    columns = [*labels, *(name.replace("_", " ") for name in fields)]
    return Table(title=title, columns=columns, rows=rows, chart=chart)


def _worst(outcomes: Mapping[int, Outcome]) -> Exit:
    return max((outcome.failure for outcome in outcomes.values()), default=Exit.FOUND)


def _title(subject: str, problem: Problem) -> str:
    return f"{subject}: {problem.name}" if problem.name else subject
