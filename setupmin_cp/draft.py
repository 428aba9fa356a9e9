"""A problem as a reader found it, and its way to a validated Problem and back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import Any

from . import values
from .errors import Fault, InputError, KeyPath, spell
from .frozen import FrozenDict
from .parts import Operation, PartType, Rule
from .problem import Problem
from .text import quote, show
from .values import Faults, Number

FORMAT_VERSION = 1

_KEYS = ("format_version", "name", "capacity", "cycle_time", "part_types", "operations", "rules")
_REQUIRED: dict[type, dict[str, Any]] = {
    PartType: {"name": ""},
    Operation: {"name": "", "types": ()},
}


@dataclass(frozen=True)
class Overrides:
    """Values that replace the file's own."""

    capacity: int | None = None
    cycle_time: Decimal | None = None
    setup_costs: Mapping[str, Decimal] = FrozenDict()

    @staticmethod
    def parse(
        capacity: int | None, cycle_time: Number | None, setup_costs: Mapping[str, Number]
    ) -> Overrides:
        faults = Faults()
        overrides = Overrides(
            faults.take(values.optional(values.positive), capacity, "--capacity"),
            faults.take(values.optional(values.amount), cycle_time, "--cycle-time"),
            FrozenDict(
                (name, faults.take(values.amount, cost, f"--setup-cost {quote(name)}"))
                for name, cost in setup_costs.items()
            ),
        )
        faults.raise_any()
        return overrides

    def recorded(self) -> Mapping[str, Any]:
        """Those that are set, as a result records them."""
        return FrozenDict((k, v) for k, v in vars(self).items() if v is not None and v != {})


@dataclass
class Draft:
    """What a format plugin read, not yet validated.

    `data` has the shape of the JSON format. `places` says where in the file a path of `data`
    came from, as in `{("operations", 3): "row 7"}`; a fault gets the place of its longest
    prefix. `faults` are the reader's own, reported together with those of validation.
    """

    data: Any
    places: dict[KeyPath, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)


def check_version(data: Mapping[str, Any]) -> None:
    """Refuse a stored file that a later release wrote."""
    faults = Faults()
    version = faults.take(values.positive, data.get("format_version", 1), "format_version")
    faults.raise_any()
    if version > FORMAT_VERSION:
        raise InputError(
            f"this file has format version {version}, from a newer setupmin; "
            f"this one reads up to version {FORMAT_VERSION}, so upgrade setupmin"
        )


def to_problem(draft: Draft, overrides: Overrides) -> Problem:
    """Apply the overrides and validate. Raises InputError with every fault, each in its place."""
    data = values.mapping(draft.data)
    check_version(data)
    faults = Faults()
    faults.check_keys(data, _KEYS, ("part_types", "operations"))
    problem: Problem = faults.take(partial(_assemble, data, overrides), faults)
    if draft.faults or faults:
        raise InputError(*draft.faults, *(_placed(fault, draft) for fault in faults))
    vars(problem).update(
        warnings=(*draft.warnings, *problem.warnings), overrides=overrides.recorded()
    )
    return problem


def to_data(problem: Problem) -> dict[str, Any]:
    """The JSON form of a problem, without the values that are defaults."""

    def stated(item: object, keys: tuple[str, ...], **defaults: object) -> dict[str, Any]:
        given = {key: getattr(item, key) for key in (*keys, *defaults)}
        return {k: v for k, v in given.items() if k not in defaults or v != defaults[k]}

    data = {
        "format_version": FORMAT_VERSION,
        **stated(problem, (), name="", capacity=None, cycle_time=None),
        "part_types": [
            stated(part, ("name", "setup_cost"), setup_time=0, cycle_time=None)
            for part in problem.part_types
        ],
        "operations": [
            stated(operation, ("name", "types"), size=1, count=1, time=0, description="")
            for operation in problem.operations
        ],
    }
    if problem.rules:
        data["rules"] = [{"rule": rule.name, **rule.fields} for rule in problem.rules]
    return data


def _assemble(data: Mapping[str, Any], overrides: Overrides, faults: Faults) -> Problem:
    """Build the problem even from faulty parts, so that later faults are found too."""
    lists = {
        key: faults.take(values.sequence, data.get(key, ()), key)
        for key in ("part_types", "operations", "rules")
    }
    part_types = _mended(PartType, lists["part_types"] or (), "part_types", faults)
    operations = _mended(Operation, lists["operations"] or (), "operations", faults)
    rules = [faults.take(_rule, rule, "rules", i) for i, rule in enumerate(lists["rules"] or ())]
    if None in (*lists.values(), *part_types, *operations, *rules) or (faults and not operations):
        raise InputError  # Further faults would only be echoes of those already noted.
    return Problem(
        _overridden(part_types, overrides, faults),
        operations,
        capacity=overrides.capacity or data.get("capacity"),
        cycle_time=data.get("cycle_time") if overrides.cycle_time is None else overrides.cycle_time,
        rules=rules,
        name=data.get("name", ""),
    )


def _mended(kind: type, items: tuple[Any, ...], key: str, faults: Faults) -> list[Any]:
    """Each item as a `kind`, less its faulty fields; None for one that has no usable name."""
    known, required = vars(kind)["__slots__"], _REQUIRED[kind]
    built: list[Any] = []
    for index, item in enumerate(items):
        first_fault = len(faults)
        given = faults.take(values.mapping, item, key, index)
        if given is None:
            built.append(None)
            continue
        faults.check_keys(given, known, required, key, index)
        usable = {name: value for name, value in given.items() if name in known}
        made = None
        if required.keys() <= usable.keys():
            made = faults.take(lambda fields: kind(**fields), usable, key, index)
        if made is None:
            faulty = {part for fault in faults[first_fault:] for part in fault.path[2:3]}
            usable = {name: value for name, value in usable.items() if name not in faulty}
            made = Faults().take(lambda fields: kind(**fields), required | usable)
        built.append(made)
    return built


def _rule(item: object) -> Rule:
    given = dict(values.mapping(item))
    if "rule" not in given:
        raise InputError('the key "rule" is missing; add it, as in "rule": "precedence"')
    return Rule(given.pop("rule"), **given)


def _overridden(part_types: list[PartType], overrides: Overrides, faults: Faults) -> list[PartType]:
    names = [part.name for part in part_types]
    for name in overrides.setup_costs:
        if name not in names:
            faults.add_unknown(f"there is no part type {quote(name)}", name, names, "--setup-cost")
    return [
        replace(
            part,
            setup_cost=overrides.setup_costs.get(part.name, part.setup_cost),
            cycle_time=part.cycle_time if overrides.cycle_time is None else None,
        )
        for part in part_types
    ]


def _placed(fault: Fault, draft: Draft) -> Fault:
    for length in range(len(fault.path), 0, -1):
        if place := draft.places.get(fault.path[:length]):
            return replace(fault, place=place)
    match fault.path:
        case ("part_types" | "operations") as key, int(index), *_:
            item = draft.data[key][index]
            if isinstance(item, Mapping) and isinstance(item.get("name"), str):
                return replace(fault, place=f"{spell(fault.path)} ({show(item['name'])})")
    return fault
