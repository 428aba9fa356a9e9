"""A result and a verdict, as the terminal shows them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from setupmin_cp import Result, Verdict
from setupmin_cp.plan import numbered, station_label
from setupmin_cp.text import listing, plural
from setupmin_plugins.formats import wording
from setupmin_plugins.objectives.setup_cost import cost_by_type

from .terminal import show, table, text

_MOST_ROWS = 40
_MOST_NAMES = 30
_COLOURS = {"optimal": "green", "feasible": "yellow", "infeasible": "red", "unknown": "yellow"}


def show_result(result: Result) -> None:
    show(*_result(result))


def show_verdict(verdict: Verdict) -> None:
    figures = (
        f"{plural(verdict.stations, 'station')}, setup cost {wording.amount(verdict.setup_cost)}"
    )
    if verdict.valid:
        show(text(f"The plan is valid: {figures}.", "bold green"))
        return
    show(
        text(f"The plan is not valid: {plural(len(verdict.violations), 'violation')}.", "bold red"),
        *(text(f"- {violation}") for violation in verdict.violations),
        text(f"As it stands it has {figures}."),
    )


def _result(result: Result) -> Iterator[RenderableType]:
    name = result.problem.name
    yield text(f"{name}: " * bool(name) + wording.headline(result), "bold")
    yield text(wording.proof(result), _COLOURS[result.status])
    yield from (text(f"- {sentence}") for sentence in result.conflict)
    if saving := wording.saving(result):
        yield text(saving)
    if not result.plan:
        yield text(f"Part types: {_names(result.part_types)}")
        return
    yield ""
    yield from _stations(result)
    yield ""
    costs = cost_by_type(result)
    rows = ((c.name, c.setup_cost, c.setups, c.cost, c.least_cost) for c in costs[:_MOST_ROWS])
    yield table(("part type", "setup cost", "setups", "cost", "at least"), rows)
    if rest := costs[_MOST_ROWS:]:
        yield text(f"and {listing((cost.name for cost in rest), most=200)}")
    yield ""
    yield text(wording.origin(result), "dim")


def _stations(result: Result) -> Iterator[RenderableType]:
    types = {op.name: op.types for op in result.problem.operations}
    rows = []
    for first, station in numbered(result.plan[:_MOST_ROWS]):
        set_up = {part for name in station.operations for part in types[name]}
        held = [name + f" x{count:,}" * (count > 1) for name, count in station.operations.items()]
        rows.append(
            (
                station_label(first, station.repeat),
                _names(held) or "(empty)",
                _names([part for part in result.part_types if part in set_up]),
            )
        )
    yield table(("station", "operations", "part types set up"), rows)
    if rest := sum(station.repeat for station in result.plan[_MOST_ROWS:]):
        yield text(f"and {plural(rest, 'more station')}; -o or --json gives the whole plan")


def _names(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= _MOST_NAMES else listing(names, most=_MOST_NAMES)
