"""The setup cost: each part type pays once on every station that holds one of its operations."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from setupmin_cp import Result
from setupmin_cp.plugin import CpSatLine, Instance, Layout
from setupmin_cp.scaling import to_layout, unscale

from .bound import fewest_setups


class SetupCost:
    """The sum, over stations, of the setup costs of the part types set up there."""

    separable = True

    def evaluate(self, instance: Instance, layout: Layout) -> int:
        types, costs = instance.types, instance.setup_costs
        return sum(
            station.repeat * costs[part]
            for station in layout
            for part in {part for op in station.operations for part in types[op]}
        )

    def unit(self, instance: Instance) -> Decimal:
        return instance.cost_unit

    def bound(self, instance: Instance, stations: int) -> int:
        return sum(
            c * n for c, n in zip(instance.setup_costs, fewest_setups(instance), strict=True)
        )

    def minizinc(self, instance: Instance) -> str:
        return f"""
            array[PART_TYPE] of int: unit_cost = {list(instance.setup_costs)};
            array[PART_TYPE] of int: fewest_setups = {list(fewest_setups(instance))};
            array[PART_TYPE] of var 0..stations: setups = setups_by_type(set_up);
            constraint redundant_constraint(forall(t in PART_TYPE)(setups[t] >= fewest_setups[t]));
            constraint objective = sum(t in PART_TYPE)(unit_cost[t] * setups[t]);
        """

    def cpsat(self, line: CpSatLine) -> Any:
        from .encoding import encode

        return encode(line)


@dataclass(frozen=True)
class TypeCost:
    """What one part type pays in a plan, and the least that it could pay in any."""

    name: str
    setup_cost: Decimal
    setups: int
    cost: Decimal
    fewest_setups: int
    least_cost: Decimal


def cost_by_type(result: Result) -> list[TypeCost]:
    """The setup cost of a result's plan, split by part type, in the order of the problem."""
    instance = result.problem.instance
    setups = [0] * len(instance.part_types)
    for station in to_layout(instance, result.plan):
        for part in {part for op in station.operations for part in instance.types[op]}:
            setups[part] += station.repeat
    return [
        TypeCost(
            part.name,
            part.setup_cost,
            paid,
            unscale(paid * cost, instance.cost_unit),
            fewest,
            unscale(fewest * cost, instance.cost_unit),
        )
        for part, cost, paid, fewest in zip(
            result.problem.part_types,
            instance.setup_costs,
            setups,
            fewest_setups(instance),
            strict=True,
        )
    ]
