"""A problem as one table that reads back without loss."""

from __future__ import annotations

from collections import defaultdict
from decimal import Decimal
from typing import Any

from setupmin_cp import InputError, Operation, Problem
from setupmin_cp.text import listing, quote

from .grid import Page, Text
from .names import joined
from .numbers import unambiguous
from .rule_cells import GROUPS, RULE_COLUMNS

_WIDEST_MATRIX = 30


def problem_page(problem: Problem) -> Page:
    parts, operations = problem.part_types, problem.operations
    is_timed = any(problem.cycle_time_of(part) is not None for part in parts)
    by_type = any(not isinstance(op.time, Decimal) for op in operations)
    as_list = len(parts) > _WIDEST_MATRIX and not by_type

    columns: dict[str, dict[str, Any]] = {
        "types": {op.name: joined(op.types) for op in operations if as_list},
        "size": {op.name: op.size for op in operations if op.size > 1},
        "count": {op.name: op.count for op in operations if op.count > 1},
        "time": {op.name: op.time for op in operations if not by_type and (is_timed or op.time)},
        **_rule_columns(problem),
        "description": {op.name: Text(op.description) for op in operations if op.description},
    }
    columns = {label: cells for label, cells in columns.items() if cells}
    index = {part.name: position for position, part in enumerate(parts)}
    # The part types of a list have only their parameters, so those columns go last.
    gap = [None] * len(columns) if as_list else []

    def row(operation: Operation) -> list[Any]:
        needs: list[Any] = [] if as_list else [None] * len(parts)
        for name in () if as_list else operation.types:
            needs[index[name]] = _need(operation.time_for(name)) if by_type else "x"
        return [
            Text(operation.name),
            *needs,
            *(cells.get(operation.name) for cells in columns.values()),
        ]

    names = [Text(part.name) for part in parts]
    title = [[Text(problem.name)]] if problem.name else []
    rows: list[list[Any]] = [
        *title,
        ["operation", *columns, *names] if as_list else ["operation", *names, *columns],
    ]
    if problem.capacity is not None:
        rows.append(["capacity", problem.capacity])
    if any(part.cycle_time is not None for part in parts):
        # A dash keeps the first type's value from being taken for that of all.
        cycles = map(problem.cycle_time_of, parts)
        rows.append(["cycle time", *gap, *("-" if cycle is None else cycle for cycle in cycles)])
    elif is_timed:
        rows.append(["cycle time", problem.cycle_time])
    rows.append(["setup cost", *gap, *(part.setup_cost for part in parts)])
    if any(part.setup_time for part in parts):
        rows.append(["setup time", *gap, *(part.setup_time for part in parts)])
    return Page("Operations", [*rows, *map(row, operations)], header=len(title))


def _need(time: Decimal) -> Decimal | str:
    """A bare 0 would say "not needed", and a bare 1 may be taken for a mark."""
    return time if time not in (0, 1) else f"x {unambiguous(time)}"


def _rule_columns(problem: Problem) -> dict[str, dict[str, str]]:
    items: dict[str, dict[str, list[str]]] = {column: defaultdict(list) for column in RULE_COLUMNS}
    column_of = {rule: column for column, rule in GROUPS.items()}
    lost = []
    for position, rule in enumerate(problem.rules, 1):
        fields = rule.fields
        if rule.name == "precedence":
            for before, after in fields["pairs"]:
                items["strictly after" if fields.get("strict") else "after"][after].append(before)
        elif rule.name in column_of:
            for name in fields["operations"] if len(fields["operations"]) > 1 else ():
                items[column_of[rule.name]][name].append(f"group {position}")
        elif rule.name == "stations":
            for name in fields["operations"]:
                if name in items["stations"]:
                    lost.append(f"two stations rules for {quote(name)}")
                items["stations"][name] = [str(station) for station in fields["allowed"]]
        else:
            lost.append(f"the rule {quote(rule.name)}")
    if lost:
        raise InputError(
            f"a table cannot hold {listing(dict.fromkeys(lost), 'or')}; write JSON instead"
        )
    return {
        column: {name: joined(found) for name, found in cells.items()}
        for column, cells in items.items()
    }
