"""Moves and swaps of operations, judged only by the objective's and the rules' own methods."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from random import Random

from setupmin_cp.plugin import Layout, Request, RuleChecker, Station, contract, violations, windows

Shift = tuple[int, int, int, int]
"""So many of a block, from one slot to another: (block, count, source, target)."""

# Without rules, two copies of a repeated station are enough to exchange with.
_COPIES = 2


class Exchange:
    """A valid plan under change. Each slot is one station; the other copies stay as they are."""

    def __init__(self, request: Request, layout: Layout, random: Random) -> None:
        self.instance = request.instance
        self.objective = request.objective
        self.separable = request.is_lowered or getattr(request.objective, "separable", False)
        """Whether a move can be priced by the two stations that it changes."""
        self.blocks = contract(self.instance)
        self.windows = windows(self.instance) if self.instance.orders else None
        self.random = random

        self.slots: list[dict[int, int]] = []
        self.spare: list[int] = []
        """For each slot, the fixed copies of its first content that follow it."""
        for station in self.blocks.compress(layout):
            is_free = not self.instance.has_rules and not self.instance.has_stays
            copies = min(station.repeat, _COPIES) if is_free else station.repeat
            self.slots += [dict(station.operations) for _ in range(copies)]
            self.spare += [0] * (copies - 1) + [station.repeat - copies]
        self.original = [dict(held) for held in self.slots]
        self.operations = sum(map(len, self.slots))
        self.slot_of = {block: slot for slot, held in enumerate(self.slots) for block in held}
        self.used: list[dict[int, int]] = [{} for _ in self.slots]
        for slot, held in enumerate(self.slots):
            for block, count in held.items():
                self._load(slot, block, count)
        self.checker = RuleChecker(self.instance, layout if self.instance.checked_rules else ())
        self.may_shorten = request.budget is None

        self.values = [self._slot_value(slot) for slot in range(len(self.slots))]
        self.value = self._total(self.values)
        ceilings, whole = self.blocks.instance.ceilings, self._block_layout(self.slots)
        self.leeways = [ceiling.most - ceiling.terms.value(whole) for ceiling in ceilings]
        self.history: deque[int] = deque([self.value])
        self.record = self.value
        self.since_record: list[Shift] = []

    def run(self, moves: int, stopped: Callable[[], bool], memory: int) -> bool:
        """Accept a move that is no worse than now, or than `memory` moves ago.

        Returns whether there is a new record.
        """
        record = self.record
        if not self.separable:
            moves = moves * 50 // max(50, self.operations)  # Each then prices the whole line.
        for move in range(moves if len(self.slots) > 1 else 0):
            if move % 32 == 0 and stopped():
                break
            if shifts := self._propose():
                self._attempt(shifts, max(self.value, self.history[0]))
                self.history.append(self.value)
                if len(self.history) > memory:
                    self.history.popleft()
        return self.record < record

    def best_layout(self) -> Layout:
        """The record. Its empty stations are closed if no rule needs them."""
        slots = [dict(held) for held in self.slots]
        for block, count, source, target in reversed(self.since_record):
            _move(slots, block, count, target, source)
        layout = self._layout(slots)
        if self.may_shorten and not all(slots):
            shorter = [station for station in layout if station.operations]
            if not any(violations(self.instance, shorter)):
                return shorter
        return layout

    def _propose(self) -> list[Shift]:
        random = self.random
        source = random.randrange(len(self.slots))
        if not self.slots[source]:
            return []
        block = random.choice(list(self.slots[source]))
        target = random.randint(*self._window(block))
        if target == source:
            return []
        count = self.slots[source][block]
        if count > 1 and random.random() < 0.5:
            count = random.randint(1, count)
        if not self.slots[target] or (
            self._has_room(target, block, count) and random.random() < 0.7
        ):
            return [(block, count, source, target)]
        other = random.choice(list(self.slots[target]))
        count = min(count, self.slots[target][other])
        return (
            []
            if other == block
            else [(block, count, source, target), (other, count, target, source)]
        )

    def _attempt(self, shifts: list[Shift], threshold: int) -> None:
        before = self._under_ceilings(shifts[0][2:])
        for shift in shifts:
            self._shift(*shift)
        if all(self._is_valid(block, target) for block, _, _, target in shifts):
            changed = {slot: self._slot_value(slot) for slot in shifts[0][2:]}
            if self.separable:
                value = self.value + sum(new - self.values[slot] for slot, new in changed.items())
            else:
                value = self._total(self.values)
            after = self._under_ceilings(shifts[0][2:])
            leeways = [
                n + old - new for n, old, new in zip(self.leeways, before, after, strict=True)
            ]
            is_kept = value <= threshold and min(leeways, default=0) >= 0
            if is_kept and not any(self.checker.violations()):
                self.value, self.leeways = value, leeways
                for slot, new in changed.items():
                    self.values[slot] = new
                self.since_record += shifts
                if value <= self.record:
                    self.record = value
                    self.since_record.clear()
                return
        for block, count, source, target in reversed(shifts):
            self._shift(block, count, target, source)

    def _window(self, block: int) -> tuple[int, int]:
        first, last = 0, len(self.slots) - 1
        if self.windows:
            for before, gap in self.windows.predecessors[block]:
                first = max(first, self.slot_of[before] + gap)
            for after, gap in self.windows.successors[block]:
                last = min(last, self.slot_of[after] - gap)
        return first, last

    def _has_room(self, slot: int, block: int, count: int) -> bool:
        limits, used = self.blocks.instance.limits, self.used[slot]
        demand = self.blocks.instance.demands[block]
        return all(used.get(i, 0) + amount * count <= limits[i] for i, amount in demand)

    def _is_valid(self, block: int, slot: int) -> bool:
        first, last = self._window(block)
        allowed = self.blocks.instance.allowed.get(block)
        placed = first <= slot <= last and (allowed is None or slot + 1 in allowed)
        distinct = self.blocks.instance.distinct
        is_varied = any(rule.used(self.slots[slot]) > rule.limit for rule in distinct)
        return placed and not is_varied and self._has_room(slot, block, 0)

    def _under_ceilings(self, slots: tuple[int, int]) -> list[int]:
        """By ceiling, what two slots add to it, but for a constant."""
        ceilings = self.blocks.instance.ceilings
        alone = [self._alone(slot, self.slots[slot]) for slot in slots if ceilings]
        return [sum(map(ceiling.terms.value, alone)) for ceiling in ceilings]

    def _alone(self, slot: int, held: dict[int, int]) -> Layout:
        """What the stays of the other stations add is the same before and after a move."""
        before = [Station[int]({}, slot)] if slot and self.instance.has_stays else []
        return [*before, Station(held)]

    def _shift(self, block: int, count: int, source: int, target: int) -> None:
        _move(self.slots, block, count, source, target)
        self.slot_of[block] = target
        self._load(source, block, -count)
        self._load(target, block, count)
        if self.instance.checked_rules:
            for op in self.blocks.members[block]:
                self.checker.place(op, source + 1, -count)
                self.checker.place(op, target + 1, count)

    def _load(self, slot: int, block: int, count: int) -> None:
        used = self.used[slot]
        for limit, amount in self.blocks.instance.demands[block]:
            used[limit] = used.get(limit, 0) + amount * count

    def _slot_value(self, slot: int) -> int:
        if not self.separable:
            return 0
        members = self.blocks.members
        held = {op: count for block, count in self.slots[slot].items() for op in members[block]}
        return self.objective.evaluate(self.instance, self._alone(slot, held))

    def _total(self, values: list[int]) -> int:
        if self.separable:
            return sum(values)
        return self.objective.evaluate(self.instance, self._layout(self.slots))

    def _layout(self, slots: list[dict[int, int]]) -> Layout:
        return self.blocks.expand(self._block_layout(slots))

    def _block_layout(self, slots: list[dict[int, int]]) -> Layout:
        layout = []
        for held, original, spare in zip(slots, self.original, self.spare, strict=True):
            layout += [Station(held), Station(original, spare)] if spare else [Station(held)]
        return layout


def _move(slots: list[dict[int, int]], block: int, count: int, source: int, target: int) -> None:
    slots[source][block] -= count
    if not slots[source][block]:
        del slots[source][block]
    slots[target][block] = slots[target].get(block, 0) + count
