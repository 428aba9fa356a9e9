"""A result in plain words, for the terminal, the workbook and the report alike."""

from __future__ import annotations

from decimal import Decimal

from setupmin_cp import Result
from setupmin_cp.text import number, plural, printable
from setupmin_cp.values import EXACT


def amount(value: Decimal | int | None) -> str:
    """An exact number with its thousands set apart."""
    return "" if value is None else f"{Decimal(number(value)):,f}"


def headline(result: Result) -> str:
    """The stations and the cost, or why there are none."""
    if result.status == "infeasible":
        return "No plan is possible"
    if result.stations is None:
        return "No plan was found" + (" before the interruption" if result.interrupted else "")
    text = f"{plural(result.stations, 'station')}, setup cost {amount(result.setup_cost)}"
    if result.objective:
        text += f", {printable(result.objective.name)} {amount(result.objective.value)}"
    return text


def proof(result: Result) -> str:
    """What is proven, and what is not."""
    bounds = result.bounds
    if bounds is None:
        return "Proven: these rules and limits cannot all hold."
    measure = printable(result.objective.name) if result.objective else "setup cost"
    fewest = plural(bounds.stations, "station")
    if result.stations is None:
        return (
            f"That is no proof that none exists; any plan needs {fewest} or more. "
            "Try a longer time limit or another solver."
        )
    fixed = result.station_budget is not None
    if result.status == "optimal":
        rivals = "on this many stations" if fixed else "has fewer stations, and none with as many"
        return f"Proven optimal: no plan {rivals} has a lower {measure}."
    if result.gap is None:
        return f"Not proven optimal: a plan with as few as {fewest} may exist."
    least = amount(bounds.objective if result.objective else bounds.setup_cost)
    stations = "" if fixed else "no plan has fewer stations, but "
    return (
        f"Not proven optimal: {stations}the {measure} might be as low as {least} "
        f"(gap {percent(result.gap)})."
    )


def saving(result: Result) -> str:
    """What the plan gains on the one that the search started from, or "" if there was none."""
    start = result.start
    if start is None or result.stations is None or result.setup_cost is None:
        return ""
    before = f"has {plural(start.stations, 'station')} and costs {amount(start.setup_cost)}"
    stations, cost = (
        start.stations - result.stations,
        EXACT.subtract(start.setup_cost, result.setup_cost),
    )
    gains = [f"saves {plural(stations, 'station')}"] if stations > 0 else []
    if cost:
        gains.append(f"costs {amount(cost.copy_abs())} {'less' if cost > 0 else 'more'}")
    return f"The starting plan {before}: this one {' and '.join(gains) or 'saves nothing on that'}."


def origin(result: Result) -> str:
    """Which solver found the plan, and how long the search took."""
    run = f"{printable(result.solver)} ran for {result.seconds:.2f} s."
    if result.found_by == "start":
        return f"Kept the starting plan; {run}"
    return f"Found by {printable(result.found_by)}; {run}" if result.found_by else run


def percent(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.0005 else f"{share:.1%}"
