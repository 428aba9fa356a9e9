"""The immutable, validated problem, in the user's own names and numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from . import limits, values
from .errors import InputError
from .frozen import FrozenDict
from .lowering import Lowered, lower
from .parts import Operation, PartType, Rule, assign
from .text import listing, quote, show
from .values import Faults, Number

if TYPE_CHECKING:
    from .instance import Instance

Named = TypeVar("Named", PartType, Operation)


@dataclass(frozen=True, init=False)
class Problem:
    """A line to balance. It needs a `capacity`, a cycle time, or both.

    `warnings` says what was assumed or left out, and `overrides` what replaced the file's values.
    """

    part_types: tuple[PartType, ...]
    operations: tuple[Operation, ...]
    capacity: int | None
    cycle_time: Decimal | None
    rules: tuple[Rule, ...]
    name: str
    warnings: tuple[str, ...] = field(init=False, compare=False, repr=False)
    overrides: Mapping[str, Any] = field(init=False, compare=False, repr=False)
    _lowered: Lowered = field(init=False, compare=False, repr=False)

    def __init__(
        self,
        part_types: Iterable[PartType],
        operations: Iterable[Operation],
        *,
        capacity: int | None = None,
        cycle_time: Number | None = None,
        rules: Iterable[Rule] = (),
        name: str = "",
    ) -> None:
        faults = Faults()
        assign(
            self,
            faults,
            part_types=(partial(_all_of, PartType), part_types),
            operations=(partial(_all_of, Operation), operations),
            rules=(partial(_all_of, Rule), rules),
        )
        faults.raise_any()
        assign(
            self,
            faults,
            capacity=(values.optional(values.positive), capacity),
            cycle_time=(values.optional(values.amount), cycle_time),
            name=(values.text, name),
        )
        own_cycle_time = any(part.cycle_time is not None for part in self.part_types)
        if capacity is None and cycle_time is None and not own_cycle_time:
            faults.add(
                "nothing limits a station; give a capacity or a cycle time, "
                "in the file or with --capacity or --cycle-time"
            )
        _check_size(self)
        _check_types(self, faults)
        lowered = lower(self.rules, _by_name(self.operations, "operations", faults), faults)
        faults.raise_any()
        vars(self).update(
            rules=lowered.rules, _lowered=lowered, warnings=_unused(self), overrides=FrozenDict()
        )

    def cycle_time_of(self, part_type: PartType) -> Decimal | None:
        """The cycle time that applies to a part type, if any does."""
        return self.cycle_time if part_type.cycle_time is None else part_type.cycle_time

    @cached_property
    def instance(self) -> Instance:
        """The problem in integers and indices, as plugins see it."""
        from .scaling import scale

        return scale(self, self._lowered)


def _all_of(kind: type, items: object) -> tuple[Any, ...]:
    def check(item: object) -> object:
        if not isinstance(item, kind):
            raise InputError(f"expected a {kind.__name__}, not {show(item)}")
        return item

    return values.each(check, items)


def _by_name(items: tuple[Named, ...], key: str, faults: Faults) -> dict[str, Named]:
    named: dict[str, Named] = {}
    for index, item in enumerate(items):
        if item.name in named:
            faults.add(f"the name {quote(item.name)} is used twice; rename one", key, index, "name")
        named[item.name] = item
    return named


def _check_size(problem: Problem) -> None:
    under_rules = sum(op.count for op in problem.operations) if problem.rules else 0
    for found, limit, what in (
        (len(problem.part_types), limits.PART_TYPES, "part types"),
        (len(problem.operations), limits.LISTED_OPERATIONS, "listed operations"),
        (under_rules, limits.OPERATIONS_UNDER_RULES, "operations, counts included, under rules"),
    ):
        if found > limit:
            raise InputError(f"{found:,} {what} are above the limit of {limit:,}; split the line")


def _check_types(problem: Problem, faults: Faults) -> None:
    part_types = _by_name(problem.part_types, "part_types", faults)
    for index, operation in enumerate(problem.operations):
        for name in operation.types:
            if name not in part_types:
                message = f"{quote(operation.name)} names the unknown part type {quote(name)}"
                faults.add_unknown(message, name, part_types, "operations", index, "types")
    if not any(operation.types for operation in problem.operations):
        faults.add("no part type needs any operation; list at least one with its part types")


def _unused(problem: Problem) -> tuple[str, ...]:
    names = [quote(operation.name) for operation in problem.operations if not operation.types]
    if not names:
        return ()
    return (f"no part type needs {listing(names)}: left out of the plan",)
