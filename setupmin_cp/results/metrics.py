"""The figures of a plan that every output shows. `evaluation.measuring` computes them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from .._util.exact import Exact, rounded
from ..model.plan import Plan, Station, as_entry

_IF_SET = {"if_set": True}
"""Marks a field that the JSON has only on the lines that it applies to."""


@dataclass(frozen=True, kw_only=True)
class StationMetrics:
    """The figures of one entry of a plan.

    Attributes:
        station: The number of its first station.
        repeat: How many identical stations it stands for.
        size: What each of them uses of the capacity.
        setup_cost: What each of them pays.
        part_types: The part types that are set up there.
        load: For each of those that has a cycle time, the time that the station takes for a part.
        idle: For the same part types, the time that fits less the load. An overload is negative.
            Under "batch", it is measured from the type's slowest station.
        name: What outputs call it, where that is not its number.
        mean_load: Under "mix", the share-weighted load.
        mean_idle: Under "mix", the time that fits less that.
    """

    station: int
    repeat: int
    size: int
    setup_cost: Exact
    part_types: tuple[str, ...]
    load: Mapping[str, Exact]
    idle: Mapping[str, Exact]
    name: str | None = field(default=None, metadata=_IF_SET)
    mean_load: Exact | None = field(default=None, metadata=_IF_SET)
    mean_idle: Exact | None = field(default=None, metadata=_IF_SET)

    @property
    def label(self) -> str:
        """The station numbers, as in "3" or "4-9"."""
        last = f"-{self.station + self.repeat - 1}" if self.repeat > 1 else ""
        return self.name or f"{self.station}{last}"


@dataclass(frozen=True, kw_only=True)
class PartTypeMetrics:
    """The figures of one part type in a plan.

    Attributes:
        name: The part type's name.
        setups: The stations on which it is set up.
        cost: What it pays for them.
        fewest_setups: A number of setups that no plan can go below.
        least_cost: What so many would cost.
        cycle_time: What the OEE leaves of the cycle time that applies to it, if any.
        longest_load: Its greatest load on any station, if it has a cycle time.
        efficiency: Its operations' total time, divided by the staffed machines times its cycle
            time. Under "batch", that is its longest load.
        bottleneck: Under "batch", the station that sets its speed.
        own_cycle: Under "batch", the time between two of its parts, losses included.
        time_share: Under "batch", the share of the line's time that it takes.
        time_taken: Under "batch", how much of the available time that is, if that is known.
        changeover_time: How much of that goes on its changeovers.
    """

    name: str
    setups: int
    cost: Exact
    fewest_setups: int
    least_cost: Exact
    cycle_time: Exact | None
    longest_load: Exact | None
    efficiency: float | None
    bottleneck: int | None = field(default=None, metadata=_IF_SET)
    own_cycle: Exact | None = field(default=None, metadata=_IF_SET)
    time_share: float | None = field(default=None, metadata=_IF_SET)
    time_taken: Exact | None = field(default=None, metadata=_IF_SET)
    changeover_time: Exact | None = field(default=None, metadata=_IF_SET)


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """How well a plan is balanced.

    Attributes:
        staffed: The stations that hold something.
        efficiency: The mean of the part types' efficiencies, weighted by demand where that is
            given. Without a cycle time, it is the share of the staffed stations' capacity in use.
        bottleneck: The first station whose load is the largest share of its limit.
        longest_load: The greatest load of any part type on any station. None without a cycle time.
        smoothness_index: The root of the sum, over staffed stations, of the squared difference
            between the longest load and the station's own. It is a mean over part types too.
        stations: The figures of each entry of the plan, up to the first 10,000.
        part_types: The figures of each part type.
        machines: Where a station may have several, or an operation is parallel, those that work.
        pace: The shortest cycle time, one for all part types, that the line can really keep.
        is_overloaded: Whether some load does not fit, so that the line cannot make the takt.
    """

    staffed: int
    efficiency: float | None
    bottleneck: int | None
    longest_load: Exact | None
    smoothness_index: float
    stations: tuple[StationMetrics, ...]
    part_types: tuple[PartTypeMetrics, ...]
    machines: int | None = field(default=None, metadata=_IF_SET)
    pace: Exact | None = field(default=None, metadata=_IF_SET)
    is_overloaded: bool | None = field(default=None, metadata=_IF_SET)


@dataclass(frozen=True)
class BillItem:
    """One thing that a plan pays for.

    Attributes:
        item: What it is, such as a machine, a part type's setup or a tool.
        number: How many of it.
        price: What each costs.
        cost: What they cost together.
    """

    item: str
    number: int
    price: Exact
    cost: Exact


@dataclass(frozen=True)
class BillPart:
    """What a plan pays for one part of the objective.

    Attributes:
        name: That part's name, such as "investment" or "setup-cost".
        subtotal: Its value.
        items: What makes it up. An objective that does not lower has none.
    """

    name: str
    subtotal: Exact
    items: tuple[BillItem, ...]


@dataclass(frozen=True)
class Move:
    """An operation that must be taken from one station to another.

    Attributes:
        operation: Its name.
        source: Its station today, or None for a new operation, which is no move in the count.
        target: Its station in the plan, or None if the plan lacks it.
        units: How many of it.
    """

    operation: str
    source: int | None
    target: int | None
    units: int = 1


@dataclass(frozen=True, kw_only=True)
class Today:
    """Today's line, beside a plan.

    Attributes:
        plan: Today's stations.
        stations: The number of today's last station.
        setup_cost: Today's setup cost.
        metrics: Today's figures, against the limits of the problem.
        violations: What today's line breaks. New operations do not count as that.
        moves: What leads from today's line to the plan, new operations included.
    """

    plan: Plan
    stations: int
    setup_cost: Exact
    metrics: Metrics
    violations: tuple[str, ...]
    moves: tuple[Move, ...]

    @property
    def moved(self) -> int:
        """The number of units that leave their station."""
        return sum(move.units for move in self.moves if move.source is not None)


_PLAIN = frozenset((str, int, Decimal))


def plain(value: Any) -> Any:
    """Figures in the shape of JSON, with a fraction rounded down and a plan as a list."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Station):
        return as_entry(value)
    if hasattr(value, "__dataclass_fields__"):
        known = value.__dataclass_fields__
        stated = vars(value).items()
        return {
            k: v if type(v) in _PLAIN else plain(v)
            for k, v in stated
            if v is not None or not known[k].metadata
        }
    if isinstance(value, (dict, Mapping)):
        return {key: v if type(v) in _PLAIN else plain(v) for key, v in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return round(value, 6)
    return rounded(value, ROUND_FLOOR) if isinstance(value, Exact) else value
