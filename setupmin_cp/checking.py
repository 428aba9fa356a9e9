"""Check and price a plan that came from outside."""

from __future__ import annotations

from collections.abc import Iterator

from . import values
from .errors import InputError
from .plan import Plan, Station, StoredPlan, length, numbered, station_label
from .pricing import SETUP_COST, Pricer
from .problem import Problem
from .result import Verdict
from .scaling import to_layout
from .text import flags, quote, show
from .values import Faults
from .verify import violations


def check(problem: Problem, plan: Plan | StoredPlan) -> Verdict:
    """List everything that a plan breaks, and give its stations and setup cost."""
    stored = plan if isinstance(plan, StoredPlan) else StoredPlan(plan)
    stations = as_plan(stored)
    instance = problem.instance
    layout = to_layout(instance, stations)
    warnings = [*problem.warnings, *stored.warnings]
    if stored.overrides is not None and stored.overrides != problem.overrides:
        warnings.append(
            f"the plan was made with {flags(stored.overrides)}, "
            f"but is checked with {flags(problem.overrides)}"
        )
    return Verdict(
        stations=length(stations),
        setup_cost=Pricer(SETUP_COST, instance).price(layout),
        violations=(*_strangers(problem, stations), *violations(instance, layout)),
        warnings=tuple(warnings),
    )


def as_plan(plan: Plan | StoredPlan) -> Plan:
    """The stations of a user's plan, with names and counts validated."""
    faults = Faults()
    entries = plan.plan if isinstance(plan, StoredPlan) else plan
    stations: Plan = faults.take(lambda items: values.each(_station, items), entries, "plan")
    faults.raise_any()
    return stations


def _station(entry: object) -> Station[str]:
    if not isinstance(entry, Station):
        raise InputError(f"expected a Station, not {show(entry)}")
    held = {values.name(name): values.positive(count) for name, count in entry.operations.items()}
    return Station(held, values.positive(entry.repeat))


def _strangers(problem: Problem, plan: Plan) -> Iterator[str]:
    """Operations that the problem does not have. One that no type needs may stand anywhere."""
    known = dict.fromkeys(operation.name for operation in problem.operations)
    found = Faults()
    for first, station in numbered(plan):
        for name in station.operations:
            if name not in known:
                where = f"station {station_label(first, station.repeat)} holds {quote(name)}"
                found.add_unknown(f"{where}, which is not an operation of this line", name, known)
    return (fault.message for fault in found)
