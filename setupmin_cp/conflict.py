"""Shrink an impossible set of rules and limits until each one is needed, and put it in words."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from . import clashes, verify
from .blocks import contract
from .clashes import Item
from .instance import Instance, restricted
from .text import listing, plural, quote, show

Oracle = Callable[[Instance, int | None], bool | None]
"""Whether an instance has a plan within a station budget; None if that was not settled."""


class Conflict:
    """`items` cannot all hold. That stays true at every moment while `minimise` runs."""

    def __init__(self, instance: Instance, budget: int | None, items: list[Item]) -> None:
        self.instance = instance
        self.budget = budget
        self.items = items
        self.is_minimal = False

    def minimise(self, has_plan: Oracle, stopped: Callable[[], bool]) -> None:
        """Drop runs of items while the rest stays impossible, halving the run down to one."""
        run = len(self.items)
        while True:
            run = (run + 1) // 2
            settled, position = True, 0
            while position < len(self.items):
                rest = self.items[:position] + self.items[position + run :]
                if rest and stopped():
                    return
                possible = self._is_possible(rest, has_plan)
                if possible is False:
                    self.items = rest
                else:
                    settled = settled and possible is True
                    position += run
            if run <= 1:
                self.is_minimal = settled
                return

    def sentences(self) -> tuple[str, ...]:
        items = self.items
        relaxed, _ = self._keeping(items)
        singles = ((op,) for op in relaxed.operations)
        culprits: dict[Item, Sequence[int]] = {}
        for groups in (singles, contract(relaxed).members if relaxed.together else ()):
            for item, group in clashes.exceeded(relaxed, groups):
                culprits.setdefault(item, group)
        return tuple(self._sentence(item, relaxed, culprits.get(item, ())) for item in items)

    def _is_possible(self, items: list[Item], has_plan: Oracle) -> bool | None:
        relaxed, budget = self._keeping(items)
        if clashes.find(relaxed, budget) is not None:
            return False
        if not clashes.needs_search(relaxed, budget):
            return True
        return has_plan(relaxed, budget)

    def _keeping(self, items: list[Item]) -> tuple[Instance, int | None]:
        """The instance with no other rules and limits than these."""
        whole, kept = self.instance, set(items)
        budget = self.budget if Item("budget") in kept else None
        timed = set(_indices(items, "cycle time"))
        relaxed = replace(
            whole,
            setup_times=tuple(
                time * (part in timed) for part, time in enumerate(whole.setup_times)
            ),
            times=_only_for(timed, whole),
            capacity=whole.capacity if Item("capacity") in kept else None,
            cycle_times=tuple(
                cycle if part in timed else None for part, cycle in enumerate(whole.cycle_times)
            ),
            primitives=tuple(whole.primitives[i] for i in _indices(items, "primitive")),
            checked_rules=tuple(whole.checked_rules[i] for i in _indices(items, "checked rule")),
        )
        if relaxed.primitives and not relaxed.checked_rules and budget is None:
            # The operations that no rule names fit alone, so they can go at the end of the line.
            named = {op for primitive in relaxed.primitives for op in primitive.operations}
            relaxed = restricted(relaxed, named)
        return relaxed, budget

    def _sentence(self, item: Item, relaxed: Instance, culprits: Sequence[int]) -> str:
        match item.kind:
            case "primitive":
                return verify.sentence(self.instance, self.instance.primitives[item.index])
            case "checked rule":
                name, rule = self.instance.checked_rules[item.index]
                given = getattr(rule, "__dict__", {})
                return (
                    f"{name}: {listing(f'{k} is {_spelt(v)}' for k, v in given.items()) or 'holds'}"
                )
            case "budget":
                return f"station budget: the line has {plural(self.budget or 0, 'station')}"
        return _limit_sentence(item, relaxed, culprits)


def _only_for(timed: set[int], instance: Instance) -> tuple[tuple[int, ...], ...]:
    """The times of an instance in which only these part types keep their cycle time."""
    if not instance.has_cycle_time:
        return instance.times
    return tuple(
        tuple(time * (part in timed) for part, time in zip(types, times, strict=True))
        for types, times in zip(instance.types, instance.times, strict=True)
    )


def _indices(items: list[Item], kind: str) -> Iterator[int]:
    return (item.index for item in items if item.kind == kind)


def _spelt(value: object) -> str:
    return f"[{', '.join(map(_spelt, value))}]" if isinstance(value, tuple) else show(value)


def _limit_sentence(item: Item, instance: Instance, culprits: Sequence[int]) -> str:
    held = dict.fromkeys(culprits, 1)
    if item.kind == "capacity":
        limit = f"capacity: a station holds a size of at most {instance.capacity:,}"
        need = f"{instance.size_of(held):,}"
    else:
        part, setup = item.index, instance.setup_times[item.index]
        cycle = verify.time_text(instance, instance.cycle_times[part] or 0)
        limit = (
            f"cycle time: a station has {cycle} for {quote(instance.problem.part_types[part].name)}"
        )
        if setup:
            limit += f", of which its setup takes {verify.time_text(instance, setup)}"
        need = verify.time_text(instance, instance.busy_times(held).get(part, setup) - setup)
    if not culprits:
        return limit
    names = listing(quote(instance.names[op]) for op in culprits)
    return f"{limit}, but {names} {'needs' if len(culprits) == 1 else 'together need'} {need}"
