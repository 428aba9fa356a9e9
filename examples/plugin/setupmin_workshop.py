"""Two rules and an objective for setupmin. docs/plugins.md builds them step by step."""

from collections.abc import Iterator
from dataclasses import dataclass

from setupmin_cp.plugin import Instance, Layout, OperationName, Order, PartialPlan


@dataclass(frozen=True)
class Cooling:
    """After a hot operation, a part passes some stations before it is measured."""

    hot: OperationName
    measured: tuple[OperationName, ...]
    stations: int = 1

    def __post_init__(self) -> None:
        if self.stations < 0:
            raise ValueError("stations cannot be negative; use 0 or more")

    def lower(self) -> Iterator[Order[str]]:
        for operation in self.measured:
            yield Order(self.hot, operation, gap=self.stations + 1)


@dataclass(frozen=True)
class Near:
    """The operations are at most `distance` stations apart, so one worker can tend them."""

    operations: tuple[OperationName, ...]
    distance: int = 1

    ignores_empty_stations = True

    def violations(self, plan: PartialPlan) -> Iterator[str]:
        placed = [plan.station_of[name] for name in self.operations if name in plan.station_of]
        if placed and max(placed) - min(placed) > self.distance:
            yield f"{', '.join(self.operations)} span stations {min(placed)} to {max(placed)}"

    def minizinc(self, instance: Instance) -> str:
        numbers = [instance.index[name] + 1 for name in self.operations]
        return f"constraint forall(a, b in {numbers})(station[a] - station[b] <= {self.distance});"


class Variety:
    """The most part types that any one station is set up for."""

    def evaluate(self, instance: Instance, layout: Layout) -> int:
        return max(
            len({part for op in station.operations for part in instance.types[op]})
            for station in layout
        )

    def minizinc(self, instance: Instance) -> str:
        return "constraint objective = max(s in STATION)(sum(t in PART_TYPE)(set_up[s, t]));"
