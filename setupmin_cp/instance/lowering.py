"""From a problem's rules to primitives and checked rules, over the operations in use."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from .._util import limits
from .._util.text import quote, show
from ..errors import InputError, PluginError, attributed_to
from ..extension import registry
from ..model import fields, values
from ..model.line import LineData
from ..model.parts import Operation, Rule
from ..model.primitives import Allowed, AtMost, Distinct, Load, Notice, Order, Primitive, Together
from ..model.time_primitives import ExtraTime, SequenceTime, Simultaneous, TimePrimitive, with_times
from ..model.values import Faults
from .contracts import CheckedRule
from .cycles import check_heads, is_acyclic

Indexed = tuple[Primitive[int], ...]


@dataclass(frozen=True)
class Lowered:
    primitives: tuple[Primitive[str], ...]
    time_primitives: tuple[TimePrimitive[str], ...]
    checked: tuple[tuple[str, CheckedRule], ...]
    notices: tuple[str, ...]
    links: int
    """The pairs that the rules put in order, as the user stated them."""

    def indexed(self, make: Callable[[], Indexed]) -> Indexed:
        """The primitives over indices, which all the problems that share this one share too."""
        store = vars(self)
        if "_indexed" not in store:
            store["_indexed"] = make()
        found: Indexed = store["_indexed"]
        return found


def with_typed_fields(rules: Iterable[Rule], faults: Faults) -> dict[int, Rule]:
    """By index, each rule whose fields have the types that its plugin declares, in normal form."""

    def typed(rule: Rule) -> Rule:
        plugin = registry.load("rule", rule.name)
        _check_lists(rule)
        return Rule(rule.name, **fields.parse(plugin, rule.fields))

    taken = ((index, faults.take(typed, rule, "rules", index)) for index, rule in enumerate(rules))
    return {index: rule for index, rule in taken if rule is not None}


def lower(
    problem: LineData,
    rules: Mapping[int, Rule],
    operations: Mapping[str, Operation],
    faults: Faults,
) -> Lowered:
    """Validate the typed rules and lower those that can be. What is wrong goes to `faults`."""
    unused = {name for name, operation in operations.items() if not operation.types}
    primitives: list[Primitive[str]] = []
    timed: list[TimePrimitive[str]] = []
    checked: list[tuple[str, CheckedRule]] = []
    notices: list[str] = []

    def add(rule: Rule) -> None:
        plugin = registry.load("rule", rule.name)
        notices.extend(registry.remarks("rule", rule.name))
        check_names(rule.fields, operations)
        with attributed_to(f"the rule plugin {quote(rule.name)}"):
            built = fields.build(plugin, rule.fields)
            if hasattr(built, "lower"):
                for primitive in lowered_by(built, problem, notices):
                    if isinstance(primitive, (ExtraTime, Simultaneous, SequenceTime)):
                        timed.append(_validated_time(primitive, rule.name, operations))
                    else:
                        plain = _plain_order(primitive, rule.name, operations)
                        primitives.append(plain or _validated(primitive, rule.name, operations))
                    _check_amount(len(primitives) + len(timed))
            elif (kept := _without(rule.fields, unused)) is not None:
                checked.append((rule.name, fields.build(plugin, kept)))

    for index, rule in rules.items():
        faults.take(add, rule, "rules", index)
    orders = [primitive for primitive in primitives if isinstance(primitive, Order)]
    place = {name: index for index, name in enumerate(operations)}
    may_loop = any(place[order.before] >= place[order.after] for order in orders)
    if may_loop and not faults.take(is_acyclic, orders, "rules"):
        primitives = []
    if unused:
        primitives = faults.take(partial(_leave_out, unused), primitives, "rules") or []
    primitives = [primitive for primitive in primitives if primitive.operations]
    timed = [primitive for primitive in timed if primitive.operations]
    if heads := [primitive for primitive in timed if isinstance(primitive, Simultaneous)]:
        faults.take(partial(check_heads, heads), primitives, "rules")
    links = len({(order.before, order.after) for order in orders})
    said = tuple(dict.fromkeys(notices))
    return Lowered(tuple(primitives), tuple(timed), tuple(checked), said, links)


def read_from(problem: LineData) -> list[list[object]]:
    """What each rule that looks at the problem lowers to. The others need only their fields."""
    found = []
    for rule in problem.rules:
        with attributed_to(f"the rule plugin {quote(rule.name)}"):
            built = fields.build(registry.load("rule", rule.name), rule.fields)
            if hasattr(built, "lower") and _takes_the_problem(built):
                found.append(list(lowered_by(built, problem, [])))
    return found


def _takes_the_problem(plugin: Any) -> bool:
    try:
        inspect.signature(plugin.lower).bind()
    except TypeError:
        return True
    return False


def lowered_by(plugin: Any, problem: LineData, notices: list[str]) -> Iterable[object]:
    """What a plugin's `lower` yields. It gets the problem if it cannot do without an argument."""
    found = plugin.lower(problem) if _takes_the_problem(plugin) else plugin.lower()
    for item in found if isinstance(found, Iterable) else [found]:
        if isinstance(item, Notice):
            notices.append(str(item.message))
        else:
            yield item


def check_names(
    parsed: Mapping[str, Any], operations: Mapping[str, Operation], any_count: bool = False
) -> None:
    named = set(fields.all_of(fields.OperationName, tuple(parsed.values())))
    if named <= operations.keys() and (any_count or all(operations[n].count == 1 for n in named)):
        return
    faults = Faults()
    for key, value in parsed.items():
        for name, path in fields.named_operations(value, key):
            if name not in operations:
                faults.add_unknown(f"there is no operation {quote(name)}", name, operations, *path)
            elif operations[name].count > 1 and not any_count:
                faults.add(
                    f"a rule cannot name {quote(name)}, whose count is above 1; "
                    "list those operations one by one",
                    *path,
                )
    faults.raise_any()


def unknown_operation(named: Iterable[str], operations: Mapping[str, Operation]) -> str | None:
    """What to tell a plugin's author if it has lowered to an operation that does not exist."""
    for name in named:
        if name not in operations:
            remedy = "give a field that names one the type OperationName, and users are told so"
            return f"there is no operation {show(name)}; {remedy}"
    return None


def _check_lists(rule: Rule) -> None:
    """Counting is quick, so it comes before any item is looked at."""
    for key, value in rule.fields.items():
        if isinstance(value, list | tuple) and len(value) > limits.RULE_ITEMS:
            raise InputError(
                f"{quote(key)} lists {len(value):,} items, above the limit of "
                f"{limits.RULE_ITEMS:,}; leave out those that change nothing, or split the line"
            )


def _check_amount(primitives: int) -> None:
    if primitives > limits.PRIMITIVES:
        raise InputError(
            f"the rules make more than {limits.PRIMITIVES:,} constraints, which is the limit; "
            "remove those that others imply"
        )


def _plain_order(
    primitive: object, rule: str, operations: Mapping[str, Operation]
) -> Order[str] | None:
    """A quick way through `_validated`, for nearly all the primitives of a large line."""
    if type(primitive) is Order and type(primitive.gap) is int and not primitive.gap:
        before, after = operations.get(primitive.before), operations.get(primitive.after)
        if before and after and before.count == after.count == 1:
            return Order(before.name, after.name, rule=rule)
    return None


def _validated(primitive: object, rule: str, operations: Mapping[str, Operation]) -> Primitive[str]:
    """A plugin's primitive, held to its contract and labelled with the rule's name."""
    if not isinstance(primitive, (Order, Together, AtMost, Allowed, Load, Distinct)):
        raise _breach(rule, primitive, "that is not a primitive")
    if unknown := unknown_operation(primitive.operations, operations):
        raise _breach(rule, primitive, unknown)
    if isinstance(primitive, (Load, Distinct)):
        return replace(_in_normal_form(primitive), rule=rule)
    if any(operations[op].count > 1 for op in primitive.operations):
        raise _breach(rule, primitive, "it may name only operations whose count is 1")
    match primitive:
        case Order(gap=gap) if not isinstance(gap, int) or gap < 0:
            raise _breach(rule, primitive, "a gap is a whole number of 0 or more")
        case AtMost(limit=limit) if not isinstance(limit, int) or limit < 1:
            raise _breach(rule, primitive, "a limit is a whole number of 1 or more")
        case AtMost(operations=named) if len(set(named)) < len(named):
            raise _breach(rule, primitive, "it may name an operation only once")
        case Order(gap=gap) if gap:
            _check_station(gap)
        case Allowed(stations=stations):
            if not stations:
                raise InputError("no station is allowed; list at least one")
            _check_station(min(stations))
            _check_station(max(stations))
    return primitive.renamed(str, rule)


def _breach(rule: str, primitive: object, fault: str) -> PluginError:
    return PluginError(f"the rule plugin {quote(rule)} lowered to {primitive!r:.100}, but {fault}")


def _validated_time(
    primitive: TimePrimitive[str], rule: str, operations: Mapping[str, Operation]
) -> TimePrimitive[str]:
    if unknown := unknown_operation(primitive.operations, operations):
        raise _breach(rule, primitive, unknown)
    in_use = primitive.renamed(lambda name: name if operations[name].types else None, rule)
    return with_times(in_use, lru_cache(maxsize=None, typed=True)(values.amount))


def _in_normal_form(primitive: Load[str] | Distinct[str]) -> Load[str] | Distinct[str]:
    """Its numbers are mostly the user's own, so a wrong one is the user's to mend."""
    faults = Faults()
    if isinstance(primitive, Distinct):
        primitive = replace(primitive, limit=faults.take(values.positive, primitive.limit, "limit"))
    else:
        weights = {
            op: faults.take(values.amount, weight, f"the {quote(primitive.of)} of {quote(op)}")
            for op, weight in primitive.weights.items()
        }
        limit = faults.take(values.amount, primitive.limit, "limit")
        primitive = replace(primitive, weights=weights, limit=limit)
    if faults:
        raise InputError(*map(str, faults))
    return primitive


def _check_station(number: int) -> None:
    if not 1 <= number <= limits.STATION_NUMBER:
        raise InputError(f"station {number} is out of range; use 1 to {limits.STATION_NUMBER:,}")


def _without(parsed: Mapping[str, Any], unused: Set[str]) -> dict[str, Any] | None:
    """A checked rule's fields less the unused operations, or None if it cannot do without."""

    def in_use(value: object) -> bool:
        return unused.isdisjoint(fields.all_of(fields.OperationName, value))

    kept = {
        key: tuple(filter(in_use, value)) if isinstance(value, tuple) else value
        for key, value in parsed.items()
    }
    return kept if all(map(in_use, kept.values())) else None


def _leave_out(unused: Set[str], primitives: list[Primitive[str]]) -> list[Primitive[str]]:
    kept: list[Primitive[str]] = []
    for primitive in primitives:
        remaining = tuple(op for op in primitive.operations if op not in unused)
        if len(remaining) == len(primitive.operations):
            kept.append(primitive)
        elif isinstance(primitive, Load | Distinct):
            kept.append(primitive.renamed(lambda op: None if op in unused else op))
        elif isinstance(primitive, Together | AtMost):
            needed = primitive.limit + 1 if isinstance(primitive, AtMost) else 2
            if len(remaining) >= needed:
                kept.append(replace(primitive, operations=remaining))
    for implied in _implied_orders([p for p in primitives if isinstance(p, Order)], unused):
        kept.append(implied)
        _check_amount(len(kept))
    return kept


def _implied_orders(orders: list[Order[str]], unused: Set[str]) -> Iterator[Order[str]]:
    """The orders that hold through unused operations, each with the widest gap on its way."""
    leaving: dict[str, list[Order[str]]] = {}
    for order in orders:
        if order.before in unused or order.after in unused:
            leaving.setdefault(order.before, []).append(order)
    for source in [name for name in leaving if name not in unused]:
        reached: dict[str, Order[str]] = {}
        pending = list(leaving[source])
        while pending:
            way = pending.pop()
            if way.after in reached and reached[way.after].gap >= way.gap:
                continue
            reached[way.after] = way
            if way.after in unused:
                for link in leaving.get(way.after, ()):
                    pending.append(replace(way, after=link.after, gap=max(way.gap, link.gap)))
        yield from (way for way in reached.values() if way.after not in unused)
