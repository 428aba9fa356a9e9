"""Setup costs, setup times, cycle times and the capacity, from wherever a file gives them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from setupmin_cp import values
from setupmin_cp.plugin import Draft, Source
from setupmin_cp.text import listing, quote

from .grid import Cell
from .numbers import Convention
from .vocabulary import is_blank

PER_TYPE = ("setup cost", "setup time", "cycle time")


@dataclass
class Parameters:
    """Cells by parameter and part type. The part type None stands for all of them."""

    given: list[tuple[str, str | None, Cell]] = field(default_factory=list)

    def add(self, parameter: str, part_type: str | None, cell: Cell) -> None:
        if not is_blank(cell.value):
            self.given.append((parameter, part_type if parameter in PER_TYPE else None, cell))

    def cells(self) -> Iterator[Cell]:
        return (cell for _, _, cell in self.given)

    def types_with(self, *parameters: str) -> list[str]:
        return [name for parameter, name, _ in self.given if name and parameter in parameters]

    def read(self, convention: Convention) -> dict[tuple[str, str | None], Any]:
        """The values, of which a faulty one is left out. One given twice must agree."""
        found: dict[tuple[str, str | None], Any] = {}
        places: dict[tuple[str, str | None], str] = {}
        for parameter, name, cell in self.given:
            value = convention.read(
                cell, values.amount if parameter in PER_TYPE else values.positive
            )
            key = parameter, name
            if found.get(key, value) != value and None not in (value, found[key]):
                message = f"the {parameter} differs from that in {places[key]}; keep one value"
                convention.faults.append(cell.fault(message))
            # A stand-in for a faulty value keeps validation from also calling it missing.
            found[key], places[key] = 1 if value is None else value, cell.place
        return found


def describe_line(
    found: Mapping[tuple[str, str | None], Any], part_types: list[str], source: Source, draft: Draft
) -> None:
    """Put the part types and the line's limits into the draft."""
    for parameter in ("format version", "capacity", "cycle time"):
        if (parameter, None) in found:
            draft.data[parameter.replace(" ", "_")] = found[parameter, None]

    draft.data["part_types"] = []
    for name in part_types:
        part: dict[str, Any] = {"name": name}
        for parameter in PER_TYPE:
            shared = None if parameter == "cycle time" else found.get((parameter, None))
            if (value := found.get((parameter, name), shared)) is not None:
                part[parameter.replace(" ", "_")] = value
        draft.data["part_types"].append(part)

    for parameter in ("setup cost", "setup time"):
        if (parameter, None) in found and len(part_types) > 1:
            draft.warnings.append(f"the one {parameter} that is given applies to all part types")
    free = [
        quote(part["name"])
        for part in draft.data["part_types"]
        if "setup_cost" not in part and part["name"] not in source.overrides.setup_costs
    ]
    if free:
        draft.warnings.append(f"no setup cost is given for {listing(free)}; 1 is assumed")
